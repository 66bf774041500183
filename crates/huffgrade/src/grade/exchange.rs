//! `exchange = true`: the course fixes the bytes of its format, so each half of a student's program is
//! tried with the other half of the staff's.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use huffman_judge::{Cause, CauseSet, FileKind, Step, causes_of_copy, judge};

use super::attempt::{Attempt, Blame, Tried};
use super::cases::Case;
use super::own_format::{Encoded, file_in, measure, without_a_file};
use super::step_runner::StepRunner;
use crate::result::{FailureKind, Reason, ReasonKind};
use crate::run::{Inputs, JobOutput, Program, StepResult};

pub struct Solution {
    program: Program,
    /// By its text: each of its files that its own decoder has read back.
    files: Mutex<HashMap<Vec<u8>, Vec<u8>>>,
}

impl Solution {
    pub fn new(program: Program) -> Solution {
        Solution { program, files: Mutex::default() }
    }

    pub fn attempt(&self, runner: &mut StepRunner<'_>, step: Step, case: &Case) -> Tried {
        if step == Step::Decode {
            return runner.attempt(step, case, &self.file_for(runner, case)?);
        }
        match self.encode(runner, case)? {
            Ok(_) => measure(runner, case, |runner, case| self.encode(runner, case)),
            Err(failed) => Ok(*failed),
        }
    }

    /// The student's encoder, checked with the staff's decoder.
    fn encode(&self, runner: &mut StepRunner<'_>, case: &Case) -> Result<Encoded, Reason> {
        let ours = self.file_for(runner, case)?;
        let encoded = runner.output(Step::Encode, case, &[])?;
        let failed = match file_in(&encoded, case) {
            None => without_a_file(encoded)?,
            Some(file) if file == ours => return Ok(Ok(encoded)),
            Some(file) => match self.run(runner, Step::Decode, case, file)? {
                decoded if is_the_text(&decoded, case) => return Ok(Ok(encoded)),
                decoded => rejected(runner, case, encoded, decoded)?,
            },
        };
        Ok(Err(failed.into()))
    }

    /// A text that the solution itself cannot code says nothing about a student.
    fn file_for(&self, runner: &StepRunner<'_>, case: &Case) -> Result<Vec<u8>, Reason> {
        let files = || self.files.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(file) = files().get(&case.text) {
            return Ok(file.clone());
        }
        if let Ok(encoded) = self.run(runner, Step::Encode, case, &[])
            && let Some(file) = file_in(&encoded, case)
            && self.run(runner, Step::Decode, case, file).is_ok_and(|it| is_the_text(&it, case))
        {
            files().insert(case.text.clone(), file.into());
            return Ok(file.into());
        }
        Err(Reason::new(ReasonKind::Undecided, "The staff's own program fails on this text."))
    }

    fn run(&self, runner: &StepRunner<'_>, step: Step, case: &Case, encoded: &[u8]) -> StepResult {
        let inputs = Inputs { text: &case.text, encoded, ..Inputs::default() };
        self.program.run(&runner.staff_jobs, step, &inputs)
    }
}

fn is_the_text(decoded: &JobOutput, case: &Case) -> bool {
    let has_ended = decoded.failure_kind().is_none_or(|kind| !kind.is_a_limit());
    // A crash leaves an empty file as readily as an empty text does.
    let is_proof =
        !case.text.is_empty() || decoded.failure.as_ref().is_none_or(|it| it.is_just_a_status);
    has_ended && is_proof && decoded.bytes.as_ref() == Some(&case.text)
}

/// Nothing that the staff's program printed is shown, since it could quote their source.
fn rejected(runner: &StepRunner<'_>, case: &Case, encoded: JobOutput, decoded: JobOutput) -> Tried {
    const UNREADABLE: &str = "The staff's decoder cannot read this file.";
    if let Some(kind) = decoded.failure_kind().filter(|kind| kind.is_a_limit()) {
        let how = if kind == FailureKind::TimeOut { "timed out" } else { "passed a limit" };
        let detail = format!("The staff's decoder {how} on this file.");
        let stopped = runner.judge(Step::Decode, case, Ok(JobOutput { bytes: None, ..decoded }))?;
        let failed = Attempt::failed_because_of(&stopped, &detail);
        return Ok(Attempt { dependency_timed_out: true, ..failed });
    }
    let got = decoded.bytes.clone().unwrap_or_default();
    if got == case.text {
        let crashed = runner.judge(Step::Decode, case, Ok(decoded))?;
        return Ok(Attempt::failed_because_of(&crashed, UNREADABLE));
    }
    let causes = decoded.failure.is_none().then(|| causes_of(&got, case));
    let has_output = !got.is_empty();
    let mut judged = judge(FileKind::Decoded, &runner.rules, &case.search, got)?;
    let other_text = "The staff's decoder gives another text from this file.";
    let detail = &mut judged.judgement.detail;
    *detail = if has_output { format!("{other_text} {detail}") } else { UNREADABLE.into() };
    if let Some(failure) = &encoded.failure {
        detail.insert_str(0, &format!("{} ", failure.sentence));
    }
    Ok(Attempt::new(judged, encoded, Blame::ShownAmongOthers(causes.unwrap_or_default())))
}

/// The mistakes in reading the text with which an encoder stores `got`.
fn causes_of(got: &[u8], case: &Case) -> CauseSet {
    if got.iter().eq(case.text.iter().filter(|&&byte| byte != b'\r')) {
        return Cause::CrLost.into();
    }
    let known = case.search.reference.text.as_ref();
    known.and_then(|known| causes_of_copy(&known.text, got)).unwrap_or_default()
}
