//! The process that confines itself, and then executes the command.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};

use super::protocol::{ChildStatus, JobDir, retry_while_busy};
use super::sandbox;

pub fn enter(job_dir: &JobDir) -> ExitCode {
    let Err(error) = confine_and_start(job_dir) else { return ExitCode::SUCCESS };
    let _ = writeln!(io::stderr(), "{error:#}");
    ExitCode::FAILURE
}

fn confine_and_start(job_dir: &JobDir) -> Result<()> {
    let spec = job_dir.read_spec()?;
    let confinement = spec.confinement.as_ref().context("the spec has no sandbox")?;
    // Starting the command closes this file.
    let child_status = File::create(job_dir.child_status())?;
    let (stdin, stdout, stderr) = (job_dir.stdin(), job_dir.stdout(), job_dir.stderr());
    let writable =
        [Path::new(&spec.folder), spec.tmp.as_ref(), &stdout, &stderr, "/dev/null".as_ref()];
    sandbox::confine(confinement, &stdin, &writable)?;
    serde_json::to_writer(&child_status, &ChildStatus::Confined)?;
    if spec.command.is_empty() {
        return Ok(());
    }
    let mut command = spec.to_command();
    let Err(error) = retry_while_busy(|| sandbox::become_command(&mut command));
    serde_json::to_writer(&child_status, &ChildStatus::NotStarted(error.to_string()))?;
    Err(error.into())
}
