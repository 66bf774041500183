//! `--run`: from each submission's files to its program's rows.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use huffman_cli::terminal::shown;

use super::programs::ProgramGrader;
use crate::find::contents::{Assignment, Contents};
use crate::find::node::Node;
use crate::find::submission::Upload;
use crate::results::{Points, Row};
use crate::run::failure::{Failure, FailureKind};
use crate::run::java::jdk::{self, Jdk};
use crate::run::recipe::Recipe;
use crate::run::task::Task;

#[derive(clap::Args)]
#[command(next_help_heading = "Running programs")]
pub struct RunArgs {
    /// Build and run each student's program: java, or a TOML file for any language
    #[arg(long, value_name = "RECIPE", group = "key", conflicts_with_all = ["bonus", "require_short"])]
    pub run: Option<PathBuf>,
    /// Add the files in this folder to each submission, in place of the student's of the same name
    #[arg(long, value_name = "DIR", requires = "run")]
    pub support: Option<PathBuf>,
    /// Score the unusual texts too: empty, one symbol, NUL, and bytes above 127
    #[arg(long, requires = "run")]
    pub strict: bool,
    /// Stop a program after this long on one text
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, requires = "run")]
    pub timeout: Duration,
    /// Run students' programs with all your rights. Needed where there is no sandbox
    #[arg(long, requires = "run")]
    pub no_sandbox: bool,
}

/// How the programs of a class are built.
pub enum Course {
    Java(Jdk),
    Recipe(Recipe, Vec<Upload>),
}

/// One submission's result. Without a program, its rows depend on what the rest of the class was asked for.
pub struct Outcome {
    graded: Result<(Task, Vec<Row>), Failure>,
    notes: Vec<String>,
}

impl Course {
    pub fn new(recipe: &Path, support: Option<&Path>, no_eof: bool) -> Result<Course> {
        let support = support.map(support_files).transpose()?.unwrap_or_default();
        Ok(match recipe.as_os_str() == "java" {
            true => Course::Java(Jdk::find(&support, no_eof)?),
            false => Course::Recipe(Recipe::read(recipe)?, support),
        })
    }

    pub fn is_asked_for(&self, path: &Path) -> bool {
        match self {
            Course::Java(_) => jdk::is_asked_for(path),
            Course::Recipe(recipe, _) => recipe.is_asked_for(path),
        }
    }

    pub fn is_work(&self, path: &Path) -> bool {
        match self {
            Course::Java(_) => jdk::is_source(path),
            Course::Recipe(recipe, _) => recipe.is_work(path),
        }
    }

    pub fn grade(&self, contents: &Contents, grader: &ProgramGrader<'_>) -> Result<Outcome> {
        let programs = match self {
            Course::Java(jdk) => jdk.build(grader.runner, &contents.files)?,
            Course::Recipe(..) if contents.files.is_empty() => Vec::new(),
            Course::Recipe(recipe, support) => {
                vec![recipe.build(grader.runner, &contents.files, support)?]
            }
        };
        let graded =
            programs.iter().map(|program| Ok((program.task.clone(), grader.grade(program)?)));
        let graded = graded.collect::<Result<Vec<_>>>()?.into_iter();
        let worst = graded
            .min_by(|one, other| Points::total(&one.1).0.total_cmp(&Points::total(&other.1).0));
        let mut notes = contents.notes.clone();
        let graded = worst.ok_or_else(|| match (&contents.damage, self) {
            (Some(damage), _) => Failure::new(FailureKind::Unreadable, damage),
            (None, Course::Recipe(..)) => {
                Failure::new(FailureKind::NotFound, "No file was handed in.")
            }
            (None, Course::Java(_)) => {
                notes.extend(contents.nearest_names("makecode.java"));
                let classes = "MakeCode and Decode, HuffmanCompressor, or Huff and Puff";
                Failure::new(
                    FailureKind::NotFound,
                    format!(
                        "No program was found. It needs {classes}, which --support can supply."
                    ),
                )
            }
        });
        Ok(Outcome { graded, notes })
    }

    /// Each outcome's rows.
    pub fn finish(&self, outcomes: Vec<Outcome>, grader: &ProgramGrader<'_>) -> Vec<Vec<Row>> {
        let tasks = || outcomes.iter().filter_map(|outcome| Some(&outcome.graded.as_ref().ok()?.0));
        let mut tally: HashMap<_, usize> = HashMap::new();
        tasks().for_each(|task| *tally.entry(task).or_default() += 1);
        let usual = tasks().max_by_key(|task| tally[task]).cloned().unwrap_or_else(|| match self {
            Course::Java(jdk) => jdk.likely_task(),
            Course::Recipe(recipe, _) => recipe.task(),
        });
        let rows = |Outcome { graded, notes }| {
            let mut rows =
                graded.map_or_else(|failure| grader.fail(&usual, &failure), |(_, rows)| rows);
            rows[0].notes.extend(notes);
            rows
        };
        outcomes.into_iter().map(rows).collect()
    }
}

fn support_files(folder: &Path) -> Result<Vec<Upload>> {
    ensure!(folder.is_dir(), "{}: --support takes a folder", shown(folder));
    let assignment = Assignment { is_asked_for: &|_| true, is_work: &|_| true, staff: Vec::new() };
    let contents = Contents::within(&Node::at(folder), &assignment);
    ensure!(contents.notes.is_empty(), "{}: {}", shown(folder), contents.notes.join(" "));
    Ok(contents.files)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.01..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected seconds, from 0.01 to 86400")
}
