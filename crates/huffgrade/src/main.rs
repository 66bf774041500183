//! `huffgrade`: grades `.code` files and says why they differ. It never runs a student's program.

mod cause;
mod class;
mod form;
mod grade;
mod mistakes;
mod reference;
mod report;
mod short;
mod submission;
mod text;
mod verdict;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use huffman_cli::{Content, Failed, Output, Progress, Protected, Target, terminal};

use crate::report::{Format, Report};
use crate::verdict::Policy;

/// Grades .code files against a reference, and says why they differ.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  huffgrade mine.code --text hamlet.txt            grade one file against makecode's code
  huffgrade class/ --reference key/                grade each subfolder against each .code in key/
  huffgrade class/ --reference key/ --format csv -o grades.csv

Exits with 0 if all pass, 1 if any does not, and 2 if grading could not be done."
)]
#[command(group = clap::ArgGroup::new("key").required(true).multiple(true))]
struct Args {
    /// A .code file, one submission's folder, or a folder with a subfolder for each submission
    submission: PathBuf,
    /// The right .code file, or a folder of them. A .txt of the same stem beside one is its text
    #[arg(long, value_name = "REF", group = "key")]
    reference: Option<PathBuf>,
    /// The text that the code is for. Without --reference, the right code is makecode's
    #[arg(long, value_name = "TXT", group = "key")]
    text: Option<PathBuf>,
    /// The assignment has no EOF symbol [default: as the reference has it, or else with one]
    #[arg(long)]
    no_eof: bool,
    /// Take the folder as one submission, whatever subfolders it has
    #[arg(long)]
    single: bool,
    /// The kind of report
    #[arg(long, default_value = "text")]
    format: Format,
    /// Write the report to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    policy: Policy,
    /// Show how much was graded, and how fast
    #[arg(short, long)]
    verbose: bool,
}

fn main() -> ExitCode {
    huffman_cli::run_failing_with(2, huffgrade)
}

fn huffgrade(args: Args) -> Result<()> {
    let start = std::time::Instant::now();
    let references = reference::load(args.reference.as_deref(), args.text.as_deref(), args.no_eof)?;
    let mut report =
        Report::new(references.iter().filter_map(|reference| reference.warning.clone()).collect());
    let mut inputs: Vec<_> =
        references.iter().flat_map(|reference| reference.paths.clone()).collect();
    let (submissions, mut progress) =
        (class::submissions(&args, &references)?, Progress::of_items());
    let total = submissions.len() as u64;
    for (submission, done) in submissions.into_iter().zip(0..) {
        progress.update("grading", done, Some(total));
        report.results.extend(submission.grade(&references, &args.policy));
        inputs.extend(submission.into_paths());
    }
    drop(progress);
    report.warnings.iter().for_each(|warning| terminal::note(format_args!("warning: {warning}")));

    let target = args.output.map_or(Target::Stdout, Target::named);
    let output = Output::create(
        &target,
        Content::Report,
        false,
        &Protected::files(inputs.iter().map(PathBuf::as_path)),
    )?;
    let rendered = report.render(args.format, output.is_terminal())?;
    // The verdict stands even if nobody read the report to its end.
    output
        .finish_with(&rendered)
        .or_else(|error| if huffman_cli::is_closed_pipe(&error) { Ok(()) } else { Err(error) })?;
    if args.verbose {
        terminal::note(format_args!(
            "graded {} files in {:.1?}",
            report.results.len(),
            start.elapsed()
        ));
    }
    if report.results.iter().all(|result| result.passed) { Ok(()) } else { Err(Failed.into()) }
}
