//! From the attempts of one step to its findings.

use huffman_core::Code;
use huffman_judge::decoded::Parting;
use huffman_judge::{
    Cause, CauseSet, Explanation, Rules, Ruling, Step, code_to_compare, decoding, explain, rule_on,
};

use super::attempt::{Attempt, Blame, Tried};
use super::cases::Case;
use crate::result::{Failure, FailureKind, Findings, Picture, Searched, Worth};
use crate::run::Task;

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

    /// The findings for a text before anything is known.
    fn blank(&self, case: &Case) -> Findings {
        let worth = if self.is_scored(case) { self.worth } else { Worth::Nothing };
        let name = case.file_name(self.task.assignment, self.step);
        Findings { step: Some(self.step), ..Findings::of(name, worth) }
    }

    /// The causes that a decoder's texts together rule out.
    pub fn refuted(&self, cases: &[Case], attempts: &[Tried]) -> CauseSet {
        if self.step != Step::Decode {
            return CauseSet::empty();
        }
        let telling = judged(cases, attempts).filter(|(_, it)| it.blame == Blame::ThisStep);
        let outputs = telling.map(|(case, attempt)| attempt.as_decoding(case));
        decoding::refuted_by(&Vec::from_iter(outputs))
    }

    pub fn findings(&self, cases: &[Case], attempts: &[Tried], refuted: CauseSet) -> Vec<Findings> {
        let mut rulings = self.rulings(cases, attempts, refuted).into_iter();
        let findings = |(case, tried): (&Case, &Tried)| match tried {
            Ok(attempt) => {
                self.of_attempt(case, attempt, rulings.next().expect("one for each attempt"))
            }
            Err(reason) => self.blank(case).unjudged(reason.clone()),
        };
        cases.iter().zip(attempts).map(findings).collect()
    }

    /// For a submission that has no program.
    pub fn not_found(&self, case: &Case, search: &Searched, detail: &str) -> Findings {
        let mut findings = self.blank(case).not_found(search.clone(), detail);
        let failure = |absence| Failure::new(absence, FailureKind::NotFound, detail);
        findings.facts.failure = findings.facts.absence.map(failure);
        findings
    }

    fn rulings(&self, cases: &[Case], attempts: &[Tried], refuted: CauseSet) -> Vec<Ruling> {
        let is_explained_together =
            |attempt: &Attempt| self.step != Step::Decode && attempt.blame == Blame::ThisStep;
        let files = judged(cases, attempts).filter(|(_, attempt)| is_explained_together(attempt));
        let files = Vec::from_iter(files.map(|(case, attempt)| (&attempt.file, &case.search)));
        let mut explained_together = explain(&files).into_iter();
        let is_own_format = !self.task.assignment.has_known_format();
        let ruling = |(case, attempt): (&Case, &Attempt)| {
            let explanation = match attempt.blame {
                _ if is_explained_together(attempt) => {
                    explained_together.next().expect("one for each file")
                }
                Blame::ThisStep if is_own_format && has_decoded_padding(case, attempt) => {
                    Explanation::of(Cause::PastEof.into())
                }
                Blame::ThisStep => attempt.as_decoding(case).explained(refuted),
                Blame::Shown(cause) => Explanation::of(cause.into()),
                Blame::ShownAmongOthers(causes) => Explanation { causes, ..Explanation::default() },
                // Only this cause is as true of an encoder as of a decoder.
                Blame::EitherHalf => Some(attempt.decoding.clone())
                    .filter(|it| it.causes == Cause::CrLost && is_own_format)
                    .unwrap_or_default(),
            };
            rule_on(&self.rules, &attempt.file, explanation)
        };
        judged(cases, attempts).map(ruling).collect()
    }

    fn of_attempt(&self, case: &Case, attempt: &Attempt, ruling: Ruling) -> Findings {
        let (assignment, output) = (self.task.assignment, &attempt.output);
        let mut findings = self.blank(case).ruled(self.rules, &attempt.file, ruling);
        findings.facts.failure = output.failure.clone();
        findings.facts.absence =
            if findings.facts.judged.is_empty() { output.absence } else { None };

        let (has_failed, details) = (findings.mark().failed(), &mut findings.details);
        details.has_figures = !assignment.has_known_format() && self.step == Step::Encode;
        details.either_half_may_be_at_fault = attempt.blame == Blame::EitherHalf;
        details.skipped_after = attempt.skipped_after.clone();
        if has_failed {
            details.printed = output.printed.clone();
            if self.is_scored(case) {
                details.picture = self.picture(case, attempt, details.explanation.causes);
            }
            if case.trips_driver(self.task) {
                let note = "This assignment scores no empty text, and none with byte 255.";
                findings.notes.push(note.into());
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
        Picture::of_code(&attempt.file, causes, self.right_code(case, attempt), &case.search)
    }

    pub fn right_code(&self, case: &Case, attempt: &Attempt) -> Code {
        let kind = self.task.assignment.kind(self.step, case.code());
        code_to_compare(kind, &self.rules, &case.search, &attempt.file)
    }
}

/// Whether a few of the text's symbols follow the text. Which ones the padding gives depends on the
/// course's code, which we do not know. A newline has a cause of its own.
fn has_decoded_padding(case: &Case, attempt: &Attempt) -> bool {
    let rest = attempt.output.bytes.as_ref().and_then(|got| got.strip_prefix(&case.text[..]));
    rest.is_some_and(|rest| {
        (1..8).contains(&rest.len())
            && rest != b"\n"
            && rest.iter().all(|byte| case.text.contains(byte))
    })
}

fn judged<'a>(
    cases: &'a [Case],
    attempts: &'a [Tried],
) -> impl Iterator<Item = (&'a Case, &'a Attempt)> {
    cases.iter().zip(attempts).filter_map(|(case, tried)| Some((case, tried.as_ref().ok()?)))
}
