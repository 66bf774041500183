//! From the command line to an exit code.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::{Usage, command_line, generate, platform, terminal};

/// A failure that the user has already been told of. Exits with 1.
#[derive(Debug, thiserror::Error)]
#[error("failed")]
pub struct Failed;

/// Parses the arguments and calls `tool`. Exits with 0, with 1 on failure, or 2 for wrong usage.
pub fn run<Args: Parser>(tool: impl FnOnce(Args) -> Result<()>) -> ExitCode {
    run_failing_with(1, tool)
}

/// As [`run`], for a tool that keeps 1 for [`Failed`] and gives other errors another status.
pub fn run_failing_with<Args: Parser>(
    status: u8,
    tool: impl FnOnce(Args) -> Result<()>,
) -> ExitCode {
    let command = generate::with_flag(Args::command());
    command_line::remember(&command);
    platform::survive_file_size_limit();
    let result = generate::if_asked(&command).unwrap_or_else(|| {
        // Windows shells leave wildcards to the program.
        let matches = command.try_get_matches_from(wild::args_os());
        match matches.and_then(|mut matches| Args::from_arg_matches_mut(&mut matches)) {
            Ok(args) => tool(args),
            Err(error) => show_help_or_usage(&error),
        }
    });
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) if error.is::<Failed>() => ExitCode::FAILURE,
        Err(error) if error.is::<Misparsed>() => ExitCode::from(2),
        Err(error) => {
            report(&error);
            ExitCode::from(if error.is::<Usage>() { 2 } else { status })
        }
    }
}

/// Prints an error with its causes.
pub fn report(error: &anyhow::Error) {
    terminal::note(in_words(error));
}

/// An error and its causes in one line.
pub fn in_words(error: &anyhow::Error) -> String {
    let causes = Vec::from_iter(causes(error).map(ToString::to_string));
    terminal::without_error_numbers(&causes.join(": "))
}

/// An error and its causes. The library's errors already tell of theirs, so those are left out.
fn causes(error: &anyhow::Error) -> impl Iterator<Item = &(dyn std::error::Error + 'static)> {
    let told = error.chain().position(|cause| cause.is::<huffman_core::Error>());
    error.chain().take(told.map_or(usize::MAX, |last| last + 1))
}

/// Whether the reader of standard output has gone, as `head` does when it has enough.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = causes(error).filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// Wrong usage that clap has already explained.
#[derive(Debug, thiserror::Error)]
#[error("wrong usage")]
struct Misparsed;

fn show_help_or_usage(error: &clap::Error) -> Result<()> {
    if !error.use_stderr() {
        return Ok(error.print()?);
    }
    // clap echoes the argument that it refuses, so its colours go with any other control codes.
    let message = error.render().to_string();
    let clean =
        std::env::args_os().all(|argument| !argument.to_string_lossy().contains(char::is_control));
    if clean && io::stderr().is_terminal() {
        let _ = error.print();
    } else {
        message.lines().for_each(terminal::line_to_stderr);
    }
    Err(Misparsed.into())
}
