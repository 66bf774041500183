//! The flags of `--run`.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use huffman_judge::Step;

use crate::run::java::family::{FAMILIES, Family};

#[derive(clap::Args)]
#[command(next_help_heading = "Running programs")]
pub struct RunArgs {
    /// Build and run each student's program: java, or a TOML file for any language
    #[arg(long, value_name = "RECIPE", group = "key", conflicts_with = "require_short")]
    pub run: Option<PathBuf>,
    /// Add the files in this folder to each submission, in place of the student's of the same name
    #[arg(long, value_name = "DIR", requires = "run")]
    pub support: Option<PathBuf>,
    /// The assignment, for --run java [default: whichever each submission's classes show]
    #[arg(long, value_name = "NAME", value_parser = family(), requires = "run")]
    pub family: Option<&'static Family>,
    /// Grade only these steps, with commas between them
    #[arg(long, value_name = "STEPS", value_parser = step(), value_delimiter = ',', requires = "run")]
    steps: Vec<Step>,
    /// Grade the staff's own solution first, and stop unless it gets full marks
    #[arg(long, value_name = "DIR", requires = "run")]
    pub solution: Option<PathBuf>,
    /// Make the built-in texts of an earlier run again [default: a new seed, which the report gives]
    #[arg(long, value_name = "N", requires = "run")]
    pub seed: Option<u64>,
    /// Score the unusual texts too: empty, one symbol, NUL, bytes above 127, and an array of 128 counts
    #[arg(long, requires = "run")]
    pub strict: bool,
    /// Stop a program after this much processor time on one text
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, requires = "run")]
    pub timeout: Duration,
    /// Copy each submission's built folder into this new folder, and print the commands to try it by hand
    #[arg(long, value_name = "DIR", requires = "run")]
    pub keep: Option<PathBuf>,
    /// Run students' programs with all your rights. Needed where there is no sandbox
    #[arg(long, requires = "run")]
    pub no_sandbox: bool,
}

impl RunArgs {
    pub fn steps(&self) -> Vec<Step> {
        if self.steps.is_empty() { Step::ALL.into() } else { self.steps.clone() }
    }
}

fn family() -> impl TypedValueParser<Value = &'static Family> {
    PossibleValuesParser::new(FAMILIES.iter().map(|family| family.name))
        .try_map(|name| Family::named(&name).ok_or("no such family"))
}

fn step() -> impl TypedValueParser<Value = Step> {
    PossibleValuesParser::new(Step::ALL.map(Step::name))
        .try_map(|name| Step::named(&name).ok_or("no such step"))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.01..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected seconds, from 0.01 to 86400")
}
