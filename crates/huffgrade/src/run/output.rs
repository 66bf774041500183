//! What a job gave, and what tells one failure from another.

use std::slice;
use std::time::Duration;

use huffgrade_sandbox::Job;

use crate::result::{Evidence, Failure, FailureKind};

/// What a build or a step gave.
#[derive(Clone, Default)]
pub struct JobOutput {
    pub bytes: Option<Vec<u8>>,
    /// There if a step wrote no file or an empty one.
    pub absence: Option<Evidence>,
    pub failure: Option<Failure>,
    /// The last that it printed, if it wrote nothing or crashed.
    pub printed: Vec<String>,
    /// Whether it could not find a file that its own source names.
    pub opens_a_fixed_path: bool,
    pub elapsed: Duration,
}

/// What tells one failure of a submission from another.
#[derive(PartialEq, Eq, Hash)]
pub struct Symptom {
    job: &'static str,
    /// None if it only wrote no file. All limits are one kind, since a loop may reach any first.
    pub kind: Option<FailureKind>,
    pub has_output: bool,
    /// A build's first error, or how and where a step crashed. Its other words depend on the text.
    marks: Vec<String>,
}

impl JobOutput {
    /// Of a step that did not run.
    pub fn after(failure: Failure) -> JobOutput {
        JobOutput { failure: Some(failure), ..JobOutput::default() }
    }

    pub fn failure_kind(&self) -> Option<FailureKind> {
        self.failure.as_ref().map(|failure| failure.kind)
    }

    /// Whether it wrote no file, or an empty one.
    pub fn is_empty(&self) -> bool {
        self.bytes.as_ref().is_none_or(Vec::is_empty)
    }

    /// None if there is nothing to confirm.
    pub fn symptom(&self, name: &'static str, job: &Job<'_>) -> Option<Symptom> {
        let is_rightly_empty = self.bytes.is_some() && job.input_bytes == Some(0);
        if self.failure.is_none() && (self.absence.is_none() || is_rightly_empty) {
            return None;
        }
        let kind =
            self.failure_kind().map(|it| if it.is_a_limit() { FailureKind::Limit } else { it });
        let marks = match &self.failure {
            Some(failure) if failure.kind == FailureKind::CompileError => {
                vec![failure.headline().into()]
            }
            Some(Failure { place, .. }) => [slice::from_ref(&place.ending), &place.frames].concat(),
            None => Vec::new(),
        };
        Some(Symptom { job: name, kind, has_output: !self.is_empty(), marks })
    }
}
