//! The forms that results are written in.

pub mod class;
pub mod digest;
mod gradescope;
mod json;
mod mistake;
pub mod pages;
mod paint;
mod problem;
mod readable;
pub mod rubric;
mod spreadsheet;
mod summary;
mod words;

use std::path::PathBuf;

use anyhow::Result;
use itertools::Itertools;
use serde::Serialize;

use self::gradescope::Visibility;
use self::paint::Painter;
use crate::result::Results;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum ReportFormat {
    /// A table and the explanations
    Text,
    /// Everything, for other programs
    Json,
    /// A row for each student and file
    Csv,
    /// The results.json of a Gradescope autograder, for one submission
    Gradescope,
    /// For a spreadsheet: a row for each student, a column for each file, and the total
    Gradebook,
    /// A line for each student and the class's mistakes, or one student's mistakes in full
    Summary,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Report")]
pub struct ReportArgs {
    /// The kind of report [default: summary on a terminal, and else text]
    #[arg(long)]
    pub format: Option<ReportFormat>,
    /// Keep the key's codes out of the report and the pages, as the gradescope format always does
    #[arg(long)]
    pub hide_expected: bool,
    /// When Gradescope shows the results to the student
    #[arg(long, value_name = "WHEN")]
    visibility: Option<Visibility>,
    /// Write a page for each student into this folder, and an index.html for staff
    #[arg(long, value_name = "DIR")]
    pub feedback: Option<PathBuf>,
    /// Write to OUT the upload that puts the grades into this sheet from the course site. The report is printed
    #[arg(long, value_name = "SHEET.csv", requires = "output")]
    pub fill: Option<PathBuf>,
    /// The sheet's column to fill: its heading, or its first words [default: Moodle's grade]
    #[arg(long, value_name = "NAME", requires = "fill")]
    pub column: Option<String>,
    /// Match students to the sheet by their whole names, where the two share no ID, as on Brightspace
    #[arg(long, requires = "fill")]
    pub match_names: bool,
    /// Replace the grades that the sheet has already
    #[arg(long, requires = "fill")]
    pub regrade: bool,
    /// The worksheet's word for "No" in "Grade can be changed", if it is not in English
    #[arg(long, value_name = "WORD", requires = "fill")]
    pub locked: Option<String>,
    /// Write the students' pages into this zip file, for Moodle's "Upload multiple feedback files"
    #[arg(long, value_name = "FILE")]
    pub feedback_zip: Option<PathBuf>,
}

impl ReportArgs {
    pub fn format(&self, on_terminal: bool) -> ReportFormat {
        self.format.unwrap_or(if on_terminal { ReportFormat::Summary } else { ReportFormat::Text })
    }

    pub fn render(&self, results: &Results, on_terminal: bool) -> Result<Vec<u8>> {
        let painter = Painter::new(on_terminal);
        match self.format(on_terminal) {
            ReportFormat::Summary => Ok(summary::report(results, painter).into_bytes()),
            ReportFormat::Text => Ok(readable::report(results, painter).into_bytes()),
            ReportFormat::Json => json(&json::report(results)),
            ReportFormat::Csv => spreadsheet::csv(results),
            ReportFormat::Gradescope => json(&gradescope::results(results, self.visibility)),
            ReportFormat::Gradebook => spreadsheet::gradebook(results),
        }
    }

    /// The report of a failure to grade, in the one format that must always have one.
    pub fn render_failure(&self, error: &anyhow::Error) -> Option<Vec<u8>> {
        (self.format? == ReportFormat::Gradescope)
            .then(|| json(&gradescope::failure(error)).ok())?
    }
}

/// Whether a file begins as one of our reports does.
pub fn is_a_report(file: &[u8]) -> bool {
    let text = String::from_utf8_lossy(file);
    let first = text.lines().next().unwrap_or_default().trim_start_matches('\u{FEFF}');
    let headings = [
        "submission file verdict result",
        "submission,file,verdict,",
        "student,student_id,late,",
        "student score what is wrong",
    ];
    let words = first.split_whitespace().join(" ");
    let is_a_score = |end: &str| {
        end.split_once('/')
            .is_some_and(|(part, whole)| [part, whole].iter().all(|it| it.parse::<f64>().is_ok()))
    };
    let is_ours =
        |json: serde_json::Value| ["tests", "output"].iter().any(|key| json.get(key).is_some());
    headings.iter().any(|heading| words.starts_with(heading))
        || first.rsplit_once(": ").is_some_and(|(_, end)| end == "not graded" || is_a_score(end))
        || text.starts_with("{\n  \"results\": [")
        || serde_json::from_slice(file).is_ok_and(is_ours)
}

fn json(value: &impl Serialize) -> Result<Vec<u8>> {
    let mut text = serde_json::to_vec_pretty(value)?;
    text.push(b'\n');
    Ok(text)
}
