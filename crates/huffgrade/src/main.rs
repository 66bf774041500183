//! `huffgrade`: grades `.code` files and the programs that make them, and says why they are wrong.
//!
//! Work goes one way: `find` the submissions, `run` their programs if asked to, have `huffman_judge`
//! judge the files against the `key`, and `report` the `results`. `grade` takes each submission down
//! that path.

mod args;
mod exhibit;
mod find;
mod grade;
mod key;
mod report;
mod results;
mod run;
mod saved;
mod session;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, ensure};
use huffman_cli::{Content, Failed, Output, Protected, Target, terminal};

use crate::args::Args;
use crate::session::Session;

fn main() -> ExitCode {
    run::guard::if_asked().unwrap_or_else(|| huffman_cli::run_failing_with(2, huffgrade))
}

fn huffgrade(args: Args) -> Result<()> {
    let start = Instant::now();
    let mut session = Session::new(&args);
    let outcome = session.grade();
    let Session { mut results, inputs, .. } = session;
    results.warnings.iter().for_each(|warning| terminal::note(format_args!("warning: {warning}")));

    let target = args.output.clone().map_or(Target::Stdout, Target::named);
    let protected = Protected::files(inputs.iter().map(PathBuf::as_path));
    let create = || Output::create(&target, Content::Report, false, &protected);
    if let Err(error) = outcome {
        let written =
            args.style.render_failure(&error).map(|result| create()?.finish_with(&result));
        written.and_then(Result::err).inspect(huffman_cli::report);
        return Err(error);
    }
    if args.style.hide_expected {
        results.hide_expected();
    }
    let output = create()?;
    let rendered = args.style.render(&results, output.is_terminal())?;
    // The verdict stands even if nobody read the report to its end.
    output
        .finish_with(&rendered)
        .or_else(|error| if huffman_cli::is_closed_pipe(&error) { Ok(()) } else { Err(error) })?;
    if args.verbose {
        terminal::note(format_args!(
            "graded {} files in {:.1?}",
            results.rows.len(),
            start.elapsed()
        ));
    }
    ensure!(
        !results.has_set_up_fault,
        "not everyone could be graded; mend the set-up, and grade again"
    );
    if results.all_passed() { Ok(()) } else { Err(Failed.into()) }
}
