//! A short text on which a step fails as it did on a longer one.

use std::slice::from_ref;

use anyhow::Result;
use huffman_cli::terminal::{hex, printable};
use huffman_core::format::bit_string;
use huffman_core::{Code, Counts, EOF};
use huffman_judge::{Assignment, CauseSet, Edition, Step};

use super::attempt::{Attempt, Tried};
use super::cases::Case;
use super::score::Scorer;
use super::shrink::shrink;
use crate::result::{FailureKind, Findings, SmallCase};

/// A longer case is not small.
const MAX_SHOWN_BYTES: usize = 400;

/// `first` is the attempt that failed on `case`, and `attempt` makes another.
pub fn find(
    (case, first, first_findings): (&Case, &Attempt, &Findings),
    scorer: Scorer<'_>,
    refuted: CauseSet,
    mut attempt: impl FnMut(&Case) -> Tried,
) -> Option<SmallCase> {
    let is_worth_no_wait = first.dependency_timed_out || !scorer.is_scored(case);
    if !first.has_run() || (first.has_timed_out() && is_worth_no_wait) {
        return None;
    }
    let (assignment, step) = (scorer.task.assignment, scorer.step);
    let (mut smallest, mut has_timed_out) = (None, false);
    shrink(&case.text, |text| {
        if has_timed_out {
            return None;
        }
        let small = Case::of(text.into(), assignment.has_eof);
        let tried = attempt(&small);
        let findings = scorer.findings(from_ref(&small), from_ref(&tried), refuted).remove(0);
        has_timed_out = tried.as_ref().is_ok_and(Attempt::has_timed_out);
        let alike =
            if fail_alike(first_findings, &findings, assignment) { tried.ok() } else { None };
        Some(alike.map(|attempt| smallest = Some((small, attempt))).is_some())
    });
    let (small, attempt) =
        smallest.as_ref().map_or((case, first), |(small, attempt)| (small, attempt));
    if small.text.len() > MAX_SHOWN_BYTES {
        return None;
    }
    let expected = match (step, Edition::accepted(assignment, &scorer.rules).first()) {
        (Step::MakeCode, _) => Some(small.code_file()),
        (Step::Encode, Some(Edition::BitString)) => {
            Some(right_bits(&scorer.right_code(small, attempt), small, attempt).ok()?.into())
        }
        (Step::Encode, edition) => edition.and_then(|it| it.file(small.code(), &small.text).ok()),
        (Step::Decode, _) => Some(small.text.clone()),
    };
    let is_binary = step == Step::Encode && !assignment.decodes_from_counts();
    let shown = |bytes: &[u8]| abridged(bytes, if is_binary { hex } else { printable });
    Some(SmallCase {
        input: printable(&small.text),
        expected: expected.as_deref().map(shown),
        got: match expected {
            Some(_) => attempt.output.bytes.as_deref().map(shown),
            // With no right file to set beside it, its bytes would say nothing.
            None => Some(attempt.file.judgement.detail.clone()),
        },
        failure: attempt.output.failure.clone(),
        is_in_words: expected.is_none(),
        is_shrunk: smallest.is_some(),
        picture: scorer.picture(small, attempt, first_findings.details.explanation.causes),
    })
}

/// The text under `code`. Its EOF is written unless the student's string is seen to end without one.
fn right_bits(code: &Code, case: &Case, theirs: &Attempt) -> Result<String> {
    let length = theirs.output.bytes.as_ref().map(|bits| bits.len() as u128);
    let their_code = theirs.file.code.as_ref();
    let ends_with_the_text =
        their_code.is_some_and(|it| it.cost(&Counts::of(&case.text)) == length);
    let eof = if ends_with_the_text { None } else { code.get(EOF).map(|_| EOF) };
    Ok(bit_string::compress(code, eof, &case.text)?)
}

fn fail_alike(first: &Findings, other: &Findings, assignment: &'static Assignment) -> bool {
    // There a file that is too long and one that does not decode have nothing in common.
    let has_other_verdict = !assignment.has_known_format()
        && other.details.judgement.verdict != first.details.judgement.verdict;
    if other.details.skipped_after.is_some() || has_other_verdict {
        return false;
    }
    // A small tree seldom proves a cause, so only a decoder's are compared.
    let causes_of = |findings: &Findings| match findings.step {
        Some(Step::Decode) => findings.details.explanation.causes,
        _ => CauseSet::empty(),
    };
    let (causes, kind) = (causes_of(first), first.failure_kind());
    let place = |findings: &Findings| findings.facts.failure.as_ref().map(|it| it.place.clone());
    let same_kind = other.failure_kind() == kind && place(other) == place(first);
    let same_causes = causes_of(other) == causes;
    // A proved cause is the problem, whichever way the program ends after it.
    let has_the_same_proved_cause = same_causes && !causes.is_empty();
    let hangs_too = same_kind && kind == Some(FailureKind::TimeOut);
    other.mark().failed() && (has_the_same_proved_cause || hangs_too || (same_kind && same_causes))
}

fn abridged(bytes: &[u8], show: fn(&[u8]) -> String) -> String {
    match bytes.get(..MAX_SHOWN_BYTES).filter(|start| start.len() < bytes.len()) {
        Some(start) => format!("{}... ({} bytes in all)", show(start), bytes.len()),
        None => show(bytes),
    }
}
