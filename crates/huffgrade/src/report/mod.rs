//! The results, and the forms they are written in. Every string in them is already printable.

mod machine;
mod readable;

use anyhow::Result;
use serde::{Serialize, Serializer};

use crate::grade::Grade;
use crate::short::ShortCheck;
use crate::verdict::Policy;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A table and the explanations
    Text,
    /// Everything, for other programs
    Json,
    /// A row for each submission and file
    Csv,
    /// The results.json of a Gradescope autograder, for one submission
    Gradescope,
}

#[derive(Serialize)]
pub struct Report {
    pub results: Vec<Row>,
    /// About the references, for the grader alone.
    pub warnings: Vec<String>,
}

/// One submission against one reference.
#[derive(Serialize)]
pub struct Row {
    pub submission: String,
    /// The reference's name.
    pub file: String,
    /// The file that was graded, within the submission.
    pub path: Option<String>,
    pub passed: bool,
    pub score: Points,
    pub max_score: Points,
    #[serde(flatten)]
    pub grade: Grade,
    pub short: Option<ShortCheck>,
    pub secret_message: Option<String>,
    pub notes: Vec<String>,
}

/// Written without a fraction when it has none.
#[derive(Clone, Copy)]
pub struct Points(pub f64);

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.0 as u32;
        if f64::from(whole) == self.0 {
            serializer.serialize_u32(whole)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

impl Row {
    pub fn new(
        submission: String,
        file: String,
        grade: Grade,
        short: Option<ShortCheck>,
        policy: &Policy,
    ) -> Row {
        let passed =
            grade.verdict <= policy.accept && short.as_ref().is_none_or(|short| short.passed);
        let (score, max_score) =
            (Points(if passed { policy.points } else { 0.0 }), Points(policy.points));
        Row {
            submission,
            file,
            path: None,
            passed,
            score,
            max_score,
            grade,
            short,
            secret_message: None,
            notes: Vec::new(),
        }
    }
}

impl Report {
    pub fn new(warnings: Vec<String>) -> Report {
        Report { results: Vec::new(), warnings }
    }

    pub fn render(&self, format: Format, on_terminal: bool) -> Result<Vec<u8>> {
        match format {
            Format::Text => Ok(readable::report(&self.results, on_terminal).into_bytes()),
            Format::Json => machine::json(self),
            Format::Csv => machine::csv(&self.results),
            Format::Gradescope => machine::gradescope(&self.results),
        }
    }
}
