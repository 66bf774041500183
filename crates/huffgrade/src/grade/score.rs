//! From the attempts of one step to its findings.

use huffgrade_sites::CompleteSearch;
use huffman_judge::decoded::Parting;
use huffman_judge::{
    Cause, CauseSet, Explanation, Rules, Ruling, Step, decoding, rule_on, rule_on_all,
};

use super::attempt::{Attempt, Tried};
use super::cases::Case;
use crate::result::evidence::Evidence;
use crate::result::failure::{Failure, FailureKind};
use crate::result::mark::Worth;
use crate::result::picture::Picture;
use crate::result::reason::Reason;
use crate::result::row::Findings;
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

    pub fn findings(&self, cases: &[Case], attempts: &[Tried], refuted: CauseSet) -> Vec<Findings> {
        let mut rulings = self.rulings(cases, attempts, refuted).into_iter();
        let findings = |(case, tried): (&Case, &Tried)| match tried {
            Ok(attempt) => {
                self.of_attempt(case, attempt, rulings.next().expect("one for each attempt"))
            }
            Err(reason) => self.unjudged(case, reason.clone()),
        };
        cases.iter().zip(attempts).map(findings).collect()
    }

    pub fn unjudged(&self, case: &Case, reason: Reason) -> Findings {
        let name = case.file_name(self.task.assignment, self.step);
        Findings { step: Some(self.step), ..Findings::unjudged(name, self.worth_of(case), reason) }
    }

    /// For a submission that has no program.
    pub fn not_found(&self, case: &Case, search: CompleteSearch, detail: &str) -> Findings {
        let name = case.file_name(self.task.assignment, self.step);
        let mut findings = Findings::not_found(name, self.worth_of(case), Ok(search), detail);
        findings.facts.failure =
            Some(Failure::new(Evidence::Search(search), FailureKind::NotFound, detail));
        Findings { step: Some(self.step), ..findings }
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

    fn of_attempt(&self, case: &Case, attempt: &Attempt, ruling: Ruling) -> Findings {
        let (assignment, output) = (self.task.assignment, &attempt.output);
        let name = case.file_name(assignment, self.step);
        let mut findings =
            Findings::ruled(name, self.worth_of(case), self.rules, &attempt.file, ruling);
        findings.step = Some(self.step);
        findings.facts.failure = output.failure.clone();
        findings.facts.absence = output.absence.filter(|_| findings.facts.judged.is_empty());

        let (has_failed, details) = (findings.mark().failed(), &mut findings.details);
        details.has_figures = !assignment.has_known_format() && self.step == Step::Encode;
        details.skipped_after = attempt.skipped_after.clone();
        if has_failed {
            details.printed = output.printed.clone();
            if self.is_scored(case) {
                details.picture = self.picture(case, attempt, details.explanation.causes);
            }
            if case.trips_driver(self.task) {
                findings
                    .notes
                    .push("This assignment scores no empty text, and none with byte 255.".into());
            }
        }
        findings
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
