//! Running one step of a program, and having its output judged.

use std::collections::HashMap;
use std::time::Duration;

use huffman_judge::{Assignment, Rules, Step, judge};

use super::attempt::{Attempt, Tried};
use super::cases::Case;
use crate::result::{Evidence, Failure, FailureKind};
use crate::run::{Inputs, Jobs, Program, StepResult};

/// After this many, a step is not run on further texts.
pub const MAX_TIME_OUTS: usize = 2;

/// A text that is not scored gets this many times the longest run on one that is, and at least this.
const UNSCORED_TIME: (u32, Duration) = (3, Duration::from_millis(500));

pub struct StepRunner<'a> {
    pub program: &'a Program,
    pub rules: Rules,
    pub jobs: &'a Jobs<'a>,
    pub staff_jobs: Jobs<'a>,
    /// Whether the text in hand is scored.
    pub is_scored: bool,
    longest_scored_run: Option<Duration>,
    /// What each step did with each text and encoded file, so that nothing is run twice.
    done: HashMap<Request, StepResult>,
    /// Likewise, so that nothing is judged twice.
    judged: HashMap<Request, Tried>,
}

/// A step, its text and its encoded file.
type Request = (Step, Vec<u8>, Vec<u8>);

impl<'a> StepRunner<'a> {
    pub fn new(program: &'a Program, jobs: &'a Jobs<'a>, rules: Rules) -> Self {
        StepRunner {
            program,
            rules,
            jobs,
            staff_jobs: jobs.of_the_staff(),
            is_scored: true,
            longest_scored_run: None,
            done: HashMap::new(),
            judged: HashMap::new(),
        }
    }

    pub fn assignment(&self) -> &'static Assignment {
        self.program.task.assignment
    }

    /// Only a decoder is given an `encoded` file.
    pub fn attempt(&mut self, step: Step, case: &Case, encoded: &[u8]) -> Tried {
        let request = (step, case.text.clone(), encoded.to_vec());
        if !self.judged.contains_key(&request) {
            let result = self.output(step, case, encoded);
            self.judged.insert(request.clone(), self.judge(step, case, result));
        }
        self.judged[&request].clone()
    }

    pub fn judge(&self, step: Step, case: &Case, result: StepResult) -> Tried {
        let kind = self.assignment().kind(step, case.code());
        let attempt = Attempt::of(result, |file| judge(kind, &self.rules, &case.search, file))?;
        Ok(if step == Step::Decode { attempt.with_decoding_explained(case) } else { attempt })
    }

    /// What a step does, before it is judged.
    pub fn output(&mut self, step: Step, case: &Case, encoded: &[u8]) -> StepResult {
        let key = (step, case.text.clone(), encoded.to_vec());
        if !self.done.contains_key(&key) {
            self.done.insert(key.clone(), self.run(step, case, encoded));
        }
        let result = self.done[&key].clone();
        if let (Ok(output), true) = (&result, self.is_scored) {
            self.longest_scored_run = self.longest_scored_run.max(Some(output.elapsed));
        }
        result
    }

    /// Runs a step even if it has had these inputs before.
    pub fn run(&self, step: Step, case: &Case, encoded: &[u8]) -> StepResult {
        let inputs = Inputs {
            text: &case.text,
            code: &case.code_file(),
            encoded,
            array_length: None,
            time_limit: self.time_limit(),
        };
        self.program.run(self.jobs, step, &inputs)
    }

    pub fn time_limit(&self) -> Option<Duration> {
        let (factor, least) = UNSCORED_TIME;
        let longest = if self.is_scored { None } else { self.longest_scored_run }?;
        let tenths_of_a_second = (factor * longest).as_millis().div_ceil(100) as u64;
        Some(Duration::from_millis(100 * tenths_of_a_second).max(least))
    }

    /// Whether there is an encoder, and it has run on this text or has not timed out too often.
    pub fn can_encode(&self, case: &Case) -> bool {
        let has_run = self.done.contains_key(&(Step::Encode, case.text.clone(), Vec::new()));
        self.program.invocations.contains_key(&Step::Encode)
            && (has_run || self.encoder_time_outs().count() < MAX_TIME_OUTS)
    }

    /// What shows that the encoder gives no usable file for this text.
    pub fn evidence_against_encoder(&mut self, case: &Case) -> Option<Evidence> {
        if !self.can_encode(case) {
            return self.encoder_time_outs().next().map(|failure| failure.evidence);
        }
        self.attempt(Step::Encode, case, &[]).ok()?.evidence()
    }

    fn encoder_time_outs(&self) -> impl Iterator<Item = &Failure> {
        let encodings = self.done.iter().filter(|((step, ..), _)| *step == Step::Encode);
        let failures = encodings.filter_map(|(_, result)| result.as_ref().ok()?.failure.as_ref());
        failures.filter(|failure| failure.kind == FailureKind::TimeOut)
    }
}

/// One step on every text, until it has timed out too often.
pub fn on_every_text(
    cases: &[Case],
    (assignment, step): (&'static Assignment, Step),
    mut attempt: impl FnMut(&Case) -> Tried,
) -> Vec<Tried> {
    let (mut attempts, mut timed_out) = (Vec::new(), Vec::<(&Case, _)>::new());
    for case in cases {
        if timed_out.len() >= MAX_TIME_OUTS {
            let (first, evidence) = timed_out[0];
            let why = "This was not run, after the time-outs on other texts.";
            let after = first.file_name(assignment, step);
            attempts.push(Attempt::skipped(evidence, FailureKind::TimeOut, why, after));
            continue;
        }
        let tried = attempt(case);
        let too_slow = tried.as_ref().ok().filter(|attempt| attempt.has_timed_out());
        timed_out.extend(too_slow.map(|attempt| (case, attempt.evidence())));
        attempts.push(tried);
    }
    attempts
}
