//! Systems for which there is no sandbox.

use std::convert::Infallible;
use std::io;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail};

use super::protocol::{Confinement, JobDir, JobSpec};

pub fn start_broker(_confinement: &Confinement, _spec: &JobSpec, _job_dir: &JobDir) -> bool {
    false
}

pub fn confine(_confinement: &Confinement, _stdin: &Path, _writable: &[&Path]) -> Result<()> {
    bail!("there is a sandbox only for Linux")
}

pub fn become_command(_command: &mut Command) -> io::Result<Infallible> {
    Err(io::ErrorKind::Unsupported.into())
}
