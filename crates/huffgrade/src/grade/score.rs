//! From the attempts of one step to its rows: explain, and then score.

use huffman_judge::decoded::Parting;
use huffman_judge::{
    Cause, CauseSet, Explanation, Rules, Ruling, Step, decoding, rule_on, rule_on_all,
};

use super::attempt::{Attempt, Tried};
use super::cases::Case;
use crate::result::failure::{FailureKind, Setback};
use crate::result::mark::Worth;
use crate::result::outcome::Outcome;
use crate::result::picture::Picture;
use crate::result::results::Row;
use crate::run::task::Task;

#[derive(Clone, Copy)]
pub struct Scorer<'a> {
    pub task: &'a Task,
    pub step: Step,
    pub rules: Rules,
    /// What a text that is scored is worth.
    pub worth: Worth,
    /// Whether unusual texts are scored.
    pub strict: bool,
}

impl Scorer<'_> {
    pub fn is_scored(&self, case: &Case) -> bool {
        !case.trips_driver(self.task) && (self.strict || !case.is_unusual)
    }

    pub fn worth_of(&self, case: &Case) -> Worth {
        if self.is_scored(case) { self.worth } else { Worth::Nothing }
    }

    /// The causes that a decoder's texts together rule out.
    pub fn refuted(&self, cases: &[Case], attempts: &[Tried]) -> CauseSet {
        if self.step != Step::Decode {
            return CauseSet::empty();
        }
        let outputs = judged(cases, attempts).map(|(case, attempt)| attempt.as_decoding(case));
        decoding::refuted_by(&Vec::from_iter(outputs))
    }

    pub fn rows(&self, cases: &[Case], attempts: &[Tried], refuted: CauseSet) -> Vec<Row> {
        let mut rulings = self.rulings(cases, attempts, refuted).into_iter();
        let row = |(case, tried): (&Case, &Tried)| {
            let (name, worth) =
                (case.file_name(self.task.assignment, self.step), self.worth_of(case));
            match tried {
                Ok(attempt) => {
                    let ruling = rulings.next().expect("one for each that was judged");
                    self.with_the_run(Row::ruled(name, worth, &attempt.file, ruling), case, attempt)
                }
                Err(reason) => Row::step_not_graded(name, worth, self.step, reason.clone()),
            }
        };
        cases.iter().zip(attempts).map(row).collect()
    }

    fn rulings(&self, cases: &[Case], attempts: &[Tried], refuted: CauseSet) -> Vec<Ruling> {
        if self.step != Step::Decode {
            let files =
                judged(cases, attempts).map(|(case, attempt)| (&attempt.file, &case.search));
            return rule_on_all(&self.rules, &Vec::from_iter(files));
        }
        let ruling = |(case, attempt): (&Case, &Attempt)| {
            let explanation = if attempt.reads_other_order {
                Explanation::of(Cause::OtherBitOrder.into())
            } else if !self.task.assignment.has_known_format() {
                // Either half may be at fault, so a decoder's usual mistakes prove nothing.
                Explanation::default()
            } else {
                attempt.as_decoding(case).explained(refuted)
            };
            rule_on(&self.rules, &attempt.file, explanation)
        };
        judged(cases, attempts).map(ruling).collect()
    }

    fn with_the_run(&self, mut row: Row, case: &Case, attempt: &Attempt) -> Row {
        let failure = &attempt.output.failure;
        // No allowed cause excuses a program that had to be stopped.
        if let Some(stopped) = failure.as_ref().filter(|failure| failure.kind != FailureKind::Crash)
        {
            row.mark.outcome = Outcome::of_failure(stopped);
        }
        row.step = Some(self.step);
        row.has_figures = !self.task.assignment.has_known_format() && self.step == Step::Encode;
        row.setback = failure.clone().map(Setback::from);
        row.skipped_after = attempt.skipped_after.clone();
        if row.mark.failed() {
            row.printed = attempt.output.printed.clone();
            row.picture = self
                .is_scored(case)
                .then(|| self.picture(case, attempt, row.explanation.causes))
                .flatten();
            if case.trips_driver(self.task) {
                row.notes
                    .push("This assignment scores no empty text, and none with byte 255.".into());
            }
        }
        row
    }

    /// What a page can draw of a wrong result.
    pub fn picture(&self, case: &Case, attempt: &Attempt, causes: CauseSet) -> Option<Picture> {
        if self.step == Step::Decode {
            let got = attempt.output.bytes.as_ref().filter(|got| !got.is_empty())?;
            return Parting::of(got, &case.text).map(Picture::Texts);
        }
        let (kind, reference) =
            (self.task.assignment.kind(self.step, case.code()), &case.search.reference);
        Picture::of_code(
            &attempt.file,
            causes,
            self.rules.right_code(kind, reference),
            &case.search,
        )
    }
}

fn judged<'a>(
    cases: &'a [Case],
    attempts: &'a [Tried],
) -> impl Iterator<Item = (&'a Case, &'a Attempt)> {
    cases.iter().zip(attempts).filter_map(|(case, tried)| Some((case, tried.as_ref().ok()?)))
}
