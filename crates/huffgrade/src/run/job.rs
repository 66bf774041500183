//! Running one command in the sandbox, where nothing but a fair run can count against a student.

use std::io;
use std::path::Path;

use anyhow::Result;
use huffgrade_sandbox::{Folder, Job, Run, Runner};

use crate::result::reason::{Reason, ReasonKind};

/// The job's folder and how it ended. `fill` copies its files into the folder.
///
/// A full disk stops the class. Whatever else keeps us from copying stops one student.
pub fn run(
    runner: &Runner,
    job: &Job<'_>,
    fill: impl Fn(&Path) -> Result<()>,
) -> Result<Result<(Folder, Run), Reason>> {
    match runner.run(job, |folder| fill(folder).map_err(|error| error.context(Copying))) {
        Ok(Ok(ended)) => Ok(Ok(ended)),
        Ok(Err(fault)) => {
            let sentence = format!("The program had no fair run: {fault}.");
            Ok(Err(Reason::new(ReasonKind::Undecided, sentence).with_remedy("Grade it again.")))
        }
        Err(error) if error.is::<Copying>() => of_copying(error).map(Err),
        Err(error) => Err(error),
    }
}

pub fn of_copying(error: anyhow::Error) -> Result<Reason> {
    let kind = error.downcast_ref().map(io::Error::kind);
    if matches!(kind, Some(io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)) {
        return Err(error.context(huffgrade_sandbox::NO_ROOM));
    }
    let sentence = format!("The files cannot be copied: {}.", error.root_cause());
    Ok(Reason::new(ReasonKind::Unreadable, sentence))
}

/// Marks the errors of `fill`.
#[derive(Debug)]
struct Copying;

impl std::fmt::Display for Copying {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("cannot copy a program's files")
    }
}
