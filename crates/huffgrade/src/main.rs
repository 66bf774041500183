//! `huffgrade`: grades `.code` files and the programs that make them, and says why they are wrong.
//!
//! Work goes one way: have `huffgrade_sites` find the submissions, `run` their programs if asked to, have `huffman_judge`
//! judge the files against the `key`, and `report` each `result`. `grade` takes each submission down
//! that path.

mod args;
#[cfg(forgery)]
#[path = "../tests/forgery/attempts.rs"]
mod forgery;
mod grade;
mod hand_back;
mod key;
mod limited;
mod outputs;
mod parallel;
mod report;
mod result;
mod run;
mod session;
mod wanted;

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, ensure};
use huffman_cli::{Failed, Protected, terminal};

use crate::args::Args;
use crate::hand_back::HandBack;
use crate::outputs::{OutputKind, create};
use crate::report::ReportFormat;
use crate::result::Results;
use crate::session::Session;

fn main() -> ExitCode {
    huffgrade_sandbox::if_asked(huffman_cli::remove_all)
        .unwrap_or_else(|| huffman_cli::run_failing_with(2, huffgrade))
}

fn huffgrade(args: Args) -> Result<()> {
    let start = Instant::now();
    args.policy.check()?;
    let mut session = Session::new(&args, HandBack::new(&args)?);
    let outcome = session.grade();
    let Session { mut results, inputs, hand_back, .. } = session;
    let protected = Protected::files(inputs);

    if let Err(error) = outcome {
        warn_of(&results);
        if let Some(report) = args.style.render_failure(&error) {
            let written = create(&args.report_target(), OutputKind::Report, &protected)
                .and_then(|output| output.finish_with(&report));
            written.unwrap_or_else(|error| huffman_cli::report(&error));
        }
        return Err(error);
    }
    if args.style.hide_expected {
        results.hide_expected();
    }
    let handed_back = hand_back.write(&mut results, &protected);
    // Students read this report, and may hand in again as often as they like.
    if args.style.format == Some(ReportFormat::Gradescope) {
        results.hide_expected();
    }
    write_report(&results, &args, &protected)?;
    handed_back?;

    if args.verbose {
        terminal::note(format!("graded {} files in {:.1?}", results.rows.len(), start.elapsed()));
    }
    let is_set_up = results.rows.iter().all(|row| row.set_up_fault().is_none());
    ensure!(is_set_up, "not everyone could be graded; mend the set-up, and grade again");
    if results.all_passed() { Ok(()) } else { Err(Failed.into()) }
}

fn write_report(results: &Results, args: &Args, protected: &Protected) -> Result<()> {
    let output = create(&args.report_target(), OutputKind::Report, protected)
        .inspect_err(|_| warn_of(results))?;
    // The summary has the warnings, and one screen need not show them twice.
    let is_summary = args.style.format(output.is_terminal()) == ReportFormat::Summary;
    if !(is_summary && output.is_terminal() && io::stderr().is_terminal()) {
        warn_of(results);
    }
    let report = args.style.render(results, output.is_terminal())?;
    match output.finish_with(&report) {
        // The verdict stands even if nobody read the report to its end.
        Err(error) if huffman_cli::is_closed_pipe(&error) => Ok(()),
        result => result,
    }
}

fn warn_of(results: &Results) {
    results.warnings.iter().for_each(|warning| terminal::note(format_args!("warning: {warning}")));
}
