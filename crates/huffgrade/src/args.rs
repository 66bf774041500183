//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use huffgrade_sites::Expect;
use huffman_cli::Target;

use crate::grade::policy::Policy;
use crate::report::{ReportArgs, ReportFormat};
use crate::run::RunArgs;

/// Grades Huffman files, or the programs that make them, and says why they are wrong.
#[derive(clap::Parser)]
#[command(
    version,
    after_help = "Examples:
  huffgrade mine.code --text hamlet.txt            grade one file against makecode's code
  huffgrade class/ --reference key/                grade each subfolder against each .code in key/
  huffgrade my-project/ --run java                 check a program on the built-in texts
  huffgrade submissions.zip --run java --feedback pages/ --fill sheet.csv --column HW8 -o filled.csv

Exits with 0 if all pass, 1 if any does not, and 2 if grading could not be done."
)]
#[command(group = clap::ArgGroup::new("key").required(true).multiple(true))]
pub struct Args {
    /// One file, or a folder or archive: one student's, a class of subfolders, or a download from
    /// Canvas, Moodle, Gradescope, Blackboard or Brightspace
    #[arg(value_name = "SUBMISSIONS")]
    pub submission: PathBuf,
    /// The right .code, .zip or .hzip file, or a folder of them. A .txt of the same stem beside one is its text
    #[arg(long, value_name = "REF", group = "key")]
    pub reference: Option<PathBuf>,
    /// The text that the code is for. Without --reference, the right code is makecode's
    #[arg(long, value_name = "TXT", group = "key")]
    pub text: Option<PathBuf>,
    /// The assignment has no EOF symbol [default: as the reference has it, or else with one]
    #[arg(long)]
    pub no_eof: bool,
    /// Take the folder as one submission, whatever subfolders it has
    #[arg(long)]
    single: bool,
    /// Write the report to this file, or with --fill the sheet
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Grade N submissions at a time [default: the cores available]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print a line as each student is done, and the time taken
    #[arg(short, long)]
    pub verbose: bool,
    #[command(flatten)]
    pub running: RunArgs,
    #[command(flatten)]
    pub policy: Policy,
    #[command(flatten)]
    pub style: ReportArgs,
}

impl Args {
    pub fn expect(&self) -> Expect {
        match self.style.format {
            _ if self.single => Expect::Single,
            Some(ReportFormat::Gradescope) => Expect::One,
            _ => Expect::Any,
        }
    }

    pub fn output_target(&self) -> Target {
        self.output.clone().map_or(Target::Stdout, Target::named)
    }

    /// With `--fill`, the sheet takes the report's place.
    pub fn report_target(&self) -> Target {
        if self.style.fill.is_some() { Target::Stdout } else { self.output_target() }
    }

    pub fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}
