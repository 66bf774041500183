//! Grading a student's program: every step on every text.

use anyhow::Result;
use huffman_judge::{Cause, Explanation, explain};

use super::attempt::Attempt;
use super::cases::{Case, Suite};
use super::examiner::Examiner;
use super::policy::Policy;
use super::small_case;
use crate::results::{Points, Row};
use crate::run::failure::{Failure, FailureKind};
use crate::run::guard::runner::Runner;
use crate::run::program::Program;
use crate::run::task::{Step, Task};

pub struct ProgramGrader<'a> {
    pub suite: &'a Suite,
    pub runner: &'a Runner,
    pub policy: &'a Policy,
    /// Whether unusual texts are scored.
    pub strict: bool,
}

impl ProgramGrader<'_> {
    pub fn grade(&self, program: &Program) -> Result<Vec<Row>> {
        let (task, cases) = (&program.task, self.suite.cases(program.task.format));
        let (mut examiner, mut all_rows) = (Examiner::new(program, self.runner), Vec::new());
        for &step in &task.steps {
            let attempts = examiner.attempt_all(step, cases)?;
            let mut rows = self.rows(task, step, cases, &attempts);
            let failed =
                (0..cases.len()).filter(|&at| !rows[at].passed && !cases[at].trips_driver(task));
            if let Some(at) = failed.min_by_key(|&at| !rows[at].required) {
                let passes = |case: &Case, attempt: &Attempt| {
                    self.rows(task, step, std::slice::from_ref(case), std::slice::from_ref(attempt))
                        [0]
                    .passed
                };
                let failing = (&cases[at], &attempts[at]);
                rows[at].small_case =
                    small_case::find(&mut examiner, task.format, step, failing, passes)?;
            }
            all_rows.append(&mut rows);
        }
        all_rows[0].notes.extend(program.notes.iter().cloned());
        Ok(all_rows)
    }

    /// The rows of a student who has no program to run.
    pub fn fail(&self, task: &Task, failure: &Failure) -> Vec<Row> {
        let cases = self.suite.cases(task.format);
        let attempts: Vec<_> = cases.iter().map(|_| Attempt::failed(failure.clone())).collect();
        task.steps.iter().flat_map(|&step| self.rows(task, step, cases, &attempts)).collect()
    }

    fn rows(&self, task: &Task, step: Step, cases: &[Case], attempts: &[Attempt]) -> Vec<Row> {
        let explanations = if step == Step::Decode {
            attempts.iter().map(|attempt| attempt.explanation.clone()).collect()
        } else {
            let files =
                attempts.iter().zip(cases).map(|(attempt, case)| (&attempt.file, &case.search));
            explain(&Vec::from_iter(files))
        };
        let mut policy = self.policy.clone();
        policy.allow.extend(task.has_faulty_driver.then_some(Cause::FinalNewlineUncounted));

        let row = |((case, attempt), explanation): ((&Case, &Attempt), Explanation)| {
            let name = format!("{}.{}", case.name, task.format.extension(step));
            let judgement = attempt.file.judgement.clone();
            let mut row = policy.row(name, judgement, explanation, task.format.has_free_ties());
            row.step = Some(step);
            row.failure = attempt.output.failure.clone();
            row.printed = if row.passed { Vec::new() } else { attempt.output.printed.clone() };
            if case.trips_driver(task) || (case.is_unusual && !self.strict) {
                (row.max_score, row.required) = (Points(0.0), false);
            }
            if case.trips_driver(task) && !row.passed {
                row.notes.push(
                    "The course's driver crashes on such a text, so it is not scored.".into(),
                );
            }
            let kind = attempt.output.failure_kind();
            row.graded = !matches!(kind, Some(FailureKind::SetUp | FailureKind::Unreadable));
            // No allowed cause excuses a program that had to be stopped.
            row.set_passed(row.passed && matches!(kind, None | Some(FailureKind::Crash)));
            row.exhibit =
                (row.required && !row.passed).then(|| attempt.exhibit(step, case)).flatten();
            row
        };
        cases.iter().zip(attempts).zip(explanations).map(row).collect()
    }
}
