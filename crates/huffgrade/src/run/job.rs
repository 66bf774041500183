//! Running one command in the sandbox, where nothing but a fair run can count against a student.

use std::io;
use std::path::Path;

use anyhow::Result;
use huffgrade_sandbox::{Ending, Folder, Job, Run, Runner};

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
        Ok(Ok((folder, run))) => Ok(match run.how_it_ended() {
            Ending::NotStarted(why) if run.missing_program().is_none() => {
                Err(no_fair_run(format_args!("it could not be started ({why})")))
            }
            _ => Ok((folder, run)),
        }),
        Ok(Err(fault)) => Ok(Err(no_fair_run(fault))),
        Err(error) if error.is::<Copying>() => of_copying(error).map(Err),
        Err(error) => Err(error),
    }
}

pub fn no_fair_run(why: impl std::fmt::Display) -> Reason {
    let sentence = format!("The program had no fair run: {why}.");
    Reason::new(ReasonKind::Undecided, sentence).with_remedy("Grade it again.")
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
