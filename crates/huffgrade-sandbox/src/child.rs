//! The process that confines itself, and then becomes the command.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};

use super::protocol::{CellNews, Desk, once_not_busy};
use super::sandbox;

pub fn enter(desk: &Desk) -> ExitCode {
    let Err(error) = confine_and_start(desk) else { return ExitCode::SUCCESS };
    let _ = writeln!(io::stderr(), "{error:#}");
    ExitCode::FAILURE
}

fn confine_and_start(desk: &Desk) -> Result<()> {
    let order = desk.read_order()?;
    let confinement = order.confinement.as_ref().context("the order has no sandbox")?;
    // Starting the command closes this file.
    let news = File::create(desk.news())?;
    let (stdin, stdout, stderr) = (desk.stdin(), desk.stdout(), desk.stderr());
    let writable = [Path::new(&order.folder), &stdout, &stderr, Path::new("/dev/null")];
    sandbox::confine(confinement, &stdin, &writable)?;
    serde_json::to_writer(&news, &CellNews::Confined)?;
    if order.command.is_empty() {
        return Ok(());
    }
    let mut command = order.to_command();
    let Err(error) = once_not_busy(|| sandbox::become_command(&mut command));
    serde_json::to_writer(&news, &CellNews::NotStarted(error.to_string()))?;
    Err(error.into())
}
