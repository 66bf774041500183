//! Running one submission's commands in the sandbox.
//!
//! A failure with no right output may be a fault of our copy, our sandbox or the machine. So it counts
//! only if it happens again when the job runs alone, in a fresh folder.

use std::cell::RefCell;
use std::collections::HashSet;
use std::io;
use std::path::Path;

use anyhow::Result;
use huffgrade_sandbox::{Ending, Folder, Job, Run, Runner};

use super::keep::Keeper;
use super::output::{JobOutput, Symptom};
use crate::result::{Failure, FailureKind, Reason, ReasonKind};

pub struct Jobs<'a> {
    pub runner: &'a Runner,
    pub keeper: Option<RefCell<Keeper>>,
    /// The failures that have happened twice, so that each is confirmed once and not for every text.
    confirmed: RefCell<HashSet<Symptom>>,
}

pub struct Ended {
    pub folder: Folder,
    pub run: Run,
    pub output: JobOutput,
}

impl<'a> Jobs<'a> {
    pub fn new(runner: &'a Runner, keeper: Option<Keeper>) -> Jobs<'a> {
        Jobs { runner, keeper: keeper.map(RefCell::new), confirmed: RefCell::default() }
    }

    pub fn build(
        &self,
        job: &Job<'_>,
        fill: impl Fn(&Path) -> Result<()>,
    ) -> Result<Result<Ended, Reason>> {
        self.run("build", job, fill, |_, run| {
            Ok(JobOutput { failure: Failure::of_build(run), ..JobOutput::default() })
        })
    }

    /// `fill` copies the job's files into its folder, and `read` takes its output from there.
    ///
    /// A full disk stops the class. Any other trouble of ours leaves one result not graded.
    pub fn run(
        &self,
        name: &'static str,
        job: &Job<'_>,
        fill: impl Fn(&Path) -> Result<()>,
        read: impl Fn(&Path, &Run) -> io::Result<JobOutput>,
    ) -> Result<Result<Ended, Reason>> {
        let result =
            self.run_and_confirm(name, job, |is_alone| self.run_once(job, is_alone, &fill, &read))?;
        if let Some(keeper) = &self.keeper {
            let has_failed =
                !result.as_ref().is_ok_and(|ended| ended.output.symptom(name, job).is_none());
            keeper.borrow_mut().keep(name, job, has_failed, &fill)?;
        }
        Ok(result)
    }

    fn run_and_confirm(
        &self,
        name: &'static str,
        job: &Job<'_>,
        run: impl Fn(bool) -> Result<Result<Ended, Reason>>,
    ) -> Result<Result<Ended, Reason>> {
        // A first run that the machine spoiled does not count as one of the two.
        let first = match run(false)? {
            Err(_) => run(true)?,
            fair => fair,
        };
        let first = match first {
            Ok(ended) => {
                // Waiting may be the fault of the jobs beside it, each time anew.
                let has_waited = *ended.run.how_it_ended() == Ending::WaitedTooLong;
                match ended.output.symptom(name, job) {
                    Some(symptom) if has_waited || !self.confirmed.borrow().contains(&symptom) => {
                        symptom
                    }
                    _ => return Ok(Ok(ended)),
                }
            }
            Err(reason) => return Ok(Err(reason)),
        };
        let ended = match run(true)? {
            Ok(ended) => ended,
            Err(reason) => return Ok(Err(reason)),
        };
        Ok(match ended.output.symptom(name, job) {
            Some(second) if (first.kind, first.has_output) == (second.kind, second.has_output) => {
                self.confirmed.borrow_mut().insert(second);
                Ok(ended)
            }
            None | Some(Symptom { kind: Some(FailureKind::Crash), has_output: true, .. }) => {
                Ok(ended)
            }
            Some(_) => Err(no_fair_run("it failed in one way, and in another when it ran alone")),
        })
    }

    fn run_once(
        &self,
        job: &Job<'_>,
        is_alone: bool,
        fill: impl Fn(&Path) -> Result<()>,
        read: impl Fn(&Path, &Run) -> io::Result<JobOutput>,
    ) -> Result<Result<Ended, Reason>> {
        let fill = |folder: &Path| fill(folder).map_err(|error| error.context(Copying));
        let result =
            if is_alone { self.runner.run_alone(job, fill) } else { self.runner.run(job, fill) };
        let (folder, run) = match result {
            Ok(Ok(ended)) => ended,
            Ok(Err(fault)) => return Ok(Err(no_fair_run(fault))),
            Err(error) if error.is::<Copying>() => return of_copying(error).map(Err),
            Err(error) => return Err(error),
        };
        if let (Ending::NotStarted(why), None) = (run.how_it_ended(), run.missing_program()) {
            return Ok(Err(no_fair_run(format_args!("it could not be started ({why})"))));
        }
        Ok(match read(folder.path(), &run) {
            Ok(output) => Ok(Ended { folder, run, output }),
            Err(error) => {
                Err(no_fair_run(format_args!("its output cannot be read ({})", error.kind())))
            }
        })
    }
}

fn no_fair_run(why: impl std::fmt::Display) -> Reason {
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
