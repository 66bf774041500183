//! Grading a student's program: every step on every text.

use anyhow::Result;
use huffman_cli::terminal::printable;
use huffman_core::TieRule;
use huffman_core::format::short::BIT_ORDER;
use huffman_judge::{Cause, CauseSet, explain};

use super::cases::{Case, Suite};
use super::examiner::{Attempt, Examiner};
use super::policy::Policy;
use super::shrink::{Answer, shrink};
use crate::results::{Points, Row, SmallCase};
use crate::run::failure::{Failure, FailureKind};
use crate::run::guard::runner::Runner;
use crate::run::program::Program;
use crate::run::task::{FileFormat, Step, Task};

/// A longer case is not small.
const MAX_SHOWN_BYTES: usize = 400;

pub struct ProgramGrader<'a> {
    pub suite: &'a Suite,
    pub runner: &'a Runner,
    pub policy: &'a Policy,
    /// Whether unusual texts are scored.
    pub strict: bool,
}

impl ProgramGrader<'_> {
    pub fn grade(&self, program: &Program) -> Result<Vec<Row>> {
        let (task, mut examiner, mut rows) =
            (&program.task, Examiner::new(program, self.runner), Vec::new());
        let cases = self.suite.cases(task);
        for &step in &task.steps {
            let mut attempts = Vec::new();
            for case in cases {
                attempts.push(match examiner.has_given_up(step) {
                    true => Attempt::failed(Failure::new(
                        FailureKind::TimeOut,
                        "This was not run, after the time-outs on other texts.",
                    )),
                    false => examiner.attempt(step, case)?,
                });
            }
            let mut graded = self.rows(task, step, cases, &attempts);
            let failed =
                (0..cases.len()).filter(|&at| !graded[at].passed && !cases[at].trips_driver(task));
            if let Some(at) = failed.min_by_key(|&at| !graded[at].required) {
                graded[at].small_case =
                    self.small_case(&mut examiner, task, step, &cases[at], &attempts[at])?;
            }
            rows.append(&mut graded);
        }
        rows[0].notes.extend(program.notes.iter().cloned());
        Ok(rows)
    }

    /// The rows of a student who has no program to run.
    pub fn fail(&self, task: &Task, failure: &Failure) -> Vec<Row> {
        let cases = self.suite.cases(task);
        let attempts: Vec<_> = cases.iter().map(|_| Attempt::failed(failure.clone())).collect();
        task.steps.iter().flat_map(|&step| self.rows(task, step, cases, &attempts)).collect()
    }

    fn rows(&self, task: &Task, step: Step, cases: &[Case], attempts: &[Attempt]) -> Vec<Row> {
        let explanations = match step {
            Step::MakeCode => explain(&Vec::from_iter(
                attempts.iter().zip(cases).map(|(attempt, case)| (&attempt.file, &case.search)),
            )),
            _ => attempts.iter().map(|attempt| attempt.explanation.clone()).collect(),
        };
        let mut policy = self.policy.clone();
        policy.allow.extend(task.has_faulty_driver.then_some(Cause::FinalNewlineUncounted));
        let all = cases.iter().zip(attempts).zip(explanations);
        let rows = all.map(|((case, attempt), explanation)| {
            let name = format!("{}.{}", case.name, task.format.extension(step));
            let mut row = policy.row(name, attempt.file.judgement.clone(), explanation);
            (row.step, row.failure) = (Some(step), attempt.failure.clone());
            if case.trips_driver(task) || (case.is_unusual && !self.strict) {
                (row.max_score, row.required) = (Points(0.0), false);
            }
            if case.trips_driver(task) && !row.passed {
                row.notes.push(
                    "The course's driver crashes on such a text, so it is not scored.".into(),
                );
            }
            // No allowed cause excuses a program that had to be stopped.
            row.set_passed(
                row.passed
                    && attempt
                        .failure
                        .as_ref()
                        .is_none_or(|failure| failure.kind == FailureKind::Crash),
            );
            row
        });
        rows.collect()
    }

    fn small_case(
        &self,
        examiner: &mut Examiner<'_>,
        task: &Task,
        step: Step,
        case: &Case,
        first: &Attempt,
    ) -> Result<Option<SmallCase>> {
        let kind = |attempt: &Attempt| attempt.failure.as_ref().map(|failure| failure.kind);
        if matches!(kind(first), Some(FailureKind::CompileError | FailureKind::NotFound)) {
            return Ok(None);
        }
        let (mut smallest, mut is_costly) = (None, false);
        shrink(&case.text, |text| {
            if is_costly {
                return Ok(Answer::Stop);
            }
            let small = Case::of(text.into(), task.format == FileFormat::Short);
            let attempt = examiner.attempt(step, &small)?;
            is_costly = kind(&attempt) == Some(FailureKind::TimeOut);
            let same_causes = attempt.explanation.causes == first.explanation.causes;
            // A proved cause is the fault, whichever way the program ends after it.
            let is_alike = (same_causes && first.explanation.causes != CauseSet::empty())
                || (kind(&attempt) == kind(first) && (same_causes || is_costly));
            if !is_alike
                || self.rows(
                    task,
                    step,
                    std::slice::from_ref(&small),
                    std::slice::from_ref(&attempt),
                )[0]
                .passed
            {
                return Ok(Answer::Otherwise);
            }
            smallest = Some((small, attempt));
            Ok(Answer::FailsAlike)
        })?;
        let (small, attempt) =
            smallest.as_ref().map_or((case, first), |(small, attempt)| (small, attempt));
        let expected = match step {
            Step::MakeCode => small.code_file(),
            Step::Encode => small.encoded(task.format, BIT_ORDER, TieRule::Fifo)?,
            Step::Decode => small.text.clone(),
        };
        let shown = |bytes: &[u8]| match step {
            Step::Encode => abridged(bytes, |bytes| {
                Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02X}"))).join(" ")
            }),
            _ => abridged(bytes, printable),
        };
        Ok((small.text.len() <= MAX_SHOWN_BYTES).then(|| SmallCase {
            input: printable(&small.text),
            expected: Some(shown(&expected)),
            got: attempt.output.as_deref().map(shown),
            failure: attempt.failure.clone(),
            is_shrunk: smallest.is_some(),
        }))
    }
}

fn abridged(bytes: &[u8], show: impl Fn(&[u8]) -> String) -> String {
    match bytes.get(..MAX_SHOWN_BYTES).filter(|start| start.len() < bytes.len()) {
        Some(start) => format!("{}... ({} bytes in all)", show(start), bytes.len()),
        None => show(bytes),
    }
}
