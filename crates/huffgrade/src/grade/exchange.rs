//! `exchange = true`: the course fixes the bytes of its format, so each half of a student's program is
//! tried with the other half of the staff's.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use huffman_judge::{Cause, CauseSet, FileKind, Step, copies_of, judge, measured_texts};

use super::attempt::{Attempt, Blame, Tried};
use super::cases::Case;
use super::own_format::{file_in, judge_size, why_repeated, without_a_file};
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

    pub fn attempt(&self, runner: &mut StepRunner<'_>, step: Step, case: &Case) -> Result<Tried> {
        if step == Step::Decode {
            return match self.file_for(runner, case)? {
                Ok(file) => runner.attempt(step, case, &file),
                Err(reason) => Ok(Err(reason)),
            };
        }
        if let Err(failed) = self.encode(runner, case)? {
            return Ok(*failed);
        }
        let mut outputs = Vec::new();
        for text in measured_texts(&case.text) {
            let occasion = why_repeated(&text) + " ";
            match self.encode(runner, &Case::of(text, false))? {
                Ok(output) => outputs.push(output),
                Err(mut failed) => {
                    failed
                        .iter_mut()
                        .for_each(|it| it.file.judgement.detail.insert_str(0, &occasion));
                    return Ok(*failed);
                }
            }
        }
        Ok(judge_size(runner, case, outputs))
    }

    /// What the student's encoder writes, if the staff's decoder gives the text from it.
    fn encode(
        &self,
        runner: &mut StepRunner<'_>,
        case: &Case,
    ) -> Result<Result<JobOutput, Box<Tried>>> {
        let (ours, encoded) =
            match (self.file_for(runner, case)?, runner.output(Step::Encode, case, &[])?) {
                (Ok(ours), Ok(encoded)) => (ours, encoded),
                (Err(reason), _) | (_, Err(reason)) => return Ok(Err(Box::new(Err(reason)))),
            };
        let decoded = match file_in(&encoded, case) {
            None => return Ok(Err(Box::new(without_a_file(encoded)))),
            Some(file) if file == ours => return Ok(Ok(encoded)),
            Some(file) => self.run(runner, Step::Decode, case, file)?,
        };
        Ok(match decoded {
            Ok(decoded) if is_the_text(&decoded, case) => Ok(encoded),
            Ok(decoded) => Err(Box::new(rejected(runner, case, encoded, decoded))),
            Err(reason) => Err(Box::new(Err(reason))),
        })
    }

    /// A text that the solution itself cannot code says nothing about a student.
    fn file_for(&self, runner: &StepRunner<'_>, case: &Case) -> Result<Result<Vec<u8>, Reason>> {
        let files = || self.files.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(file) = files().get(&case.text) {
            return Ok(Ok(file.clone()));
        }
        if let Ok(encoded) = self.run(runner, Step::Encode, case, &[])?
            && let Some(file) = file_in(&encoded, case)
            && self.run(runner, Step::Decode, case, file)?.is_ok_and(|it| is_the_text(&it, case))
        {
            files().insert(case.text.clone(), file.into());
            return Ok(Ok(file.into()));
        }
        Ok(Err(Reason::new(ReasonKind::Undecided, "The staff's own program fails on this text.")))
    }

    fn run(
        &self,
        runner: &StepRunner<'_>,
        step: Step,
        case: &Case,
        encoded: &[u8],
    ) -> Result<StepResult> {
        let inputs =
            Inputs { text: &case.text, code: &[], encoded, array_length: None, time_limit: None };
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
        return Ok(Attempt {
            dependency_timed_out: true,
            ..Attempt::failed_because_of(&stopped, &detail)
        });
    }
    let got = decoded.bytes.clone().unwrap_or_default();
    if got == case.text {
        return Ok(Attempt::failed_because_of(
            &runner.judge(Step::Decode, case, Ok(decoded))?,
            UNREADABLE,
        ));
    }
    let causes = decoded.failure.is_none().then(|| causes_of(&got, case));
    let has_output = !got.is_empty();
    let mut judged = judge(FileKind::Decoded, &runner.rules, &case.search, got)?;
    judged.judgement.detail = match has_output {
        true => format!(
            "The staff's decoder gives another text from this file. {}",
            judged.judgement.detail
        ),
        false => UNREADABLE.into(),
    };
    if let Some(failure) = &encoded.failure {
        judged.judgement.detail.insert_str(0, &format!("{} ", failure.sentence));
    }
    Ok(Attempt::new(judged, encoded, Blame::ShownAmongOthers(causes.unwrap_or_default())))
}

/// The mistakes in reading the text with which an encoder stores `got`.
fn causes_of(got: &[u8], case: &Case) -> CauseSet {
    if got.iter().eq(case.text.iter().filter(|&&byte| byte != b'\r')) {
        return Cause::CrLost.into();
    }
    let text = case.search.reference.text.as_ref().map(|known| &known.text);
    let copies = text.into_iter().flat_map(|text| copies_of(text, CauseSet::all()));
    let equal = copies.filter(|(_, copy)| copy.to_vec() == got);
    equal.map(|(causes, _)| causes).min_by_key(CauseSet::len).unwrap_or_default()
}
