//! Running one submission's commands in the sandbox.
//!
//! A failure with no right output may be a fault of our copy, our sandbox or the machine. So it counts
//! only if it happens again when the job runs alone, in a fresh folder.

use std::cell::{OnceCell, RefCell};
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
    keeper: Option<RefCell<Keeper>>,
    /// The failures that have happened twice, so that each is confirmed once and not for every text.
    confirmed: RefCell<HashSet<Symptom>>,
    /// A fault that would hit every student, such as a full disk. No job runs after one.
    fault: &'a OnceCell<anyhow::Error>,
}

pub struct Ended {
    pub folder: Folder,
    pub run: Run,
    pub output: JobOutput,
}

/// Lets `work` run jobs. Fails if one of them met a fault that has to stop the class.
pub fn with_jobs<T>(
    runner: &Runner,
    keeper: Option<Keeper>,
    work: impl FnOnce(&Jobs<'_>) -> T,
) -> Result<T> {
    let (keeper, fault) = (keeper.map(RefCell::new), OnceCell::new());
    let jobs = Jobs { runner, keeper, confirmed: RefCell::default(), fault: &fault };
    let done = work(&jobs);
    jobs.keeper.inspect(|keeper| keeper.borrow().print_commands());
    fault.into_inner().map_or(Ok(done), Err)
}

impl<'a> Jobs<'a> {
    /// For the staff's solution, which must stay out of a student's `--keep` folder.
    pub fn of_the_staff(&self) -> Jobs<'a> {
        Jobs { keeper: None, confirmed: RefCell::default(), ..*self }
    }

    /// Makes an error stop the class.
    pub fn or_stop<T>(&self, result: Result<T>) -> Result<T, Reason> {
        result.map_err(|error| no_fair_run(self.fault.get_or_init(|| error)))
    }

    /// A new folder, into which `fill` has copied its files.
    pub fn folder(&self, fill: impl Fn(&Path) -> Result<()>) -> Result<Folder, Reason> {
        if let Some(fault) = self.fault.get() {
            return Err(no_fair_run(fault));
        }
        let folder = self.or_stop(self.runner.new_folder())?;
        let Err(error) = fill(folder.path()) else { return Ok(folder) };
        let kind = error.downcast_ref().map(io::Error::kind);
        if matches!(kind, Some(io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)) {
            return self.or_stop(Err(error.context(huffgrade_sandbox::NO_ROOM)));
        }
        let sentence = format!("The files cannot be copied: {}.", error.root_cause());
        Err(Reason::new(ReasonKind::Unreadable, sentence))
    }

    pub fn build(&self, job: &Job, fill: impl Fn(&Path) -> Result<()>) -> Result<Ended, Reason> {
        self.run("build", job, fill, |_, run| {
            Ok(JobOutput { failure: Failure::of_build(run), ..JobOutput::default() })
        })
    }

    /// `read` takes the job's output from its folder.
    pub fn run(
        &self,
        name: &'static str,
        job: &Job<'_>,
        fill: impl Fn(&Path) -> Result<()>,
        read: impl Fn(&Path, &Run) -> io::Result<JobOutput>,
    ) -> Result<Ended, Reason> {
        let run_once = |is_alone| {
            let folder = self.folder(&fill)?;
            let run = if is_alone { Runner::run_alone } else { Runner::run };
            let run = self.or_stop(run(self.runner, job, &folder))?.map_err(no_fair_run)?;
            if let (Ending::NotStarted(why), None) = (run.how_it_ended(), run.missing_program()) {
                return Err(no_fair_run(format!("it could not be started ({why})")));
            }
            let output = read(folder.path(), &run).map_err(|error| {
                no_fair_run(format!("its output cannot be read ({})", error.kind()))
            })?;
            Ok(Ended { folder, run, output })
        };
        let symptom = |ended: &Ended| ended.output.symptom(name, job);
        let result = self.run_and_confirm(run_once, symptom);
        if let Some(keeper) = &self.keeper {
            let has_failed = !result.as_ref().is_ok_and(|ended| symptom(ended).is_none());
            self.or_stop(keeper.borrow_mut().keep(name, job, has_failed, &fill))?;
        }
        result
    }

    /// `run` is told whether to run alone.
    fn run_and_confirm(
        &self,
        run: impl Fn(bool) -> Result<Ended, Reason>,
        symptom: impl Fn(&Ended) -> Option<Symptom>,
    ) -> Result<Ended, Reason> {
        // A first run that the machine spoiled does not count as one of the two.
        let ended = run(false).or_else(|_| run(true))?;
        // Waiting may be the fault of the jobs beside it, each time anew.
        let has_waited = *ended.run.how_it_ended() == Ending::WaitedTooLong;
        let is_new = |symptom: &Symptom| has_waited || !self.confirmed.borrow().contains(symptom);
        let Some(first) = symptom(&ended).filter(is_new) else { return Ok(ended) };
        drop(ended);
        let ended = run(true)?;
        match symptom(&ended) {
            Some(second) if (first.kind, first.has_output) == (second.kind, second.has_output) => {
                self.confirmed.borrow_mut().insert(second);
            }
            None | Some(Symptom { kind: Some(FailureKind::Crash), has_output: true, .. }) => {}
            _ => return Err(no_fair_run("it failed in one way, and in another when it ran alone")),
        }
        Ok(ended)
    }
}

fn no_fair_run(why: impl std::fmt::Display) -> Reason {
    let sentence = format!("The program had no fair run: {why}.");
    Reason::new(ReasonKind::Undecided, sentence).with_remedy("Grade it again.")
}
