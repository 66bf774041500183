//! A short text on which a step fails as it did on a longer one.

use anyhow::Result;
use huffman_cli::terminal::printable;
use huffman_core::TieRule;
use huffman_core::format::short::BIT_ORDER;

use super::attempt::Attempt;
use super::cases::Case;
use super::examiner::Examiner;
use super::shrink::{Answer, shrink};
use crate::results::SmallCase;
use crate::run::failure::FailureKind;
use crate::run::task::{FileFormat, Step};

/// A longer case is not small.
const MAX_SHOWN_BYTES: usize = 400;

pub fn find(
    examiner: &mut Examiner<'_>,
    format: FileFormat,
    step: Step,
    (case, first): (&Case, &Attempt),
    passes: impl Fn(&Case, &Attempt) -> bool,
) -> Result<Option<SmallCase>> {
    if first.output.failure_kind().is_some_and(FailureKind::is_before_running) {
        return Ok(None);
    }
    let (mut smallest, mut has_timed_out) = (None, false);
    shrink(&case.text, |text| {
        if has_timed_out {
            return Ok(Answer::Stop);
        }
        let small = Case::of(text.into(), format.has_eof());
        let attempt = examiner.attempt(step, &small)?;
        has_timed_out = attempt.output.failure_kind() == Some(FailureKind::TimeOut);
        if !fail_alike(first, &attempt) || passes(&small, &attempt) {
            return Ok(Answer::Otherwise);
        }
        smallest = Some((small, attempt));
        Ok(Answer::FailsAlike)
    })?;

    let (small, attempt) =
        smallest.as_ref().map_or((case, first), |(small, attempt)| (small, attempt));
    if small.text.len() > MAX_SHOWN_BYTES {
        return Ok(None);
    }
    let expected = match step {
        Step::MakeCode => small.code_file(),
        Step::Encode => small.encoded(format, BIT_ORDER, TieRule::Fifo)?,
        Step::Decode => small.text.clone(),
    };
    let is_binary = step == Step::Encode && format != FileFormat::BitString;
    let shown = |bytes: &[u8]| abridged(bytes, if is_binary { hexadecimal } else { printable });
    Ok(Some(SmallCase {
        input: printable(&small.text),
        expected: Some(shown(&expected)),
        got: attempt.output.bytes.as_deref().map(shown),
        failure: attempt.output.failure.clone(),
        is_shrunk: smallest.is_some(),
        exhibit: attempt.exhibit(step, small),
    }))
}

fn fail_alike(first: &Attempt, other: &Attempt) -> bool {
    let (causes, kind) = (first.explanation.causes, first.output.failure_kind());
    let (same_causes, same_kind) =
        (other.explanation.causes == causes, other.output.failure_kind() == kind);
    // A proved cause is the fault, whichever way the program ends after it.
    let has_the_same_proved_cause = same_causes && !causes.is_empty();
    let hangs_too = same_kind && kind == Some(FailureKind::TimeOut);
    has_the_same_proved_cause || hangs_too || (same_kind && same_causes)
}

fn hexadecimal(bytes: &[u8]) -> String {
    Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02X}"))).join(" ")
}

fn abridged(bytes: &[u8], show: fn(&[u8]) -> String) -> String {
    match bytes.get(..MAX_SHOWN_BYTES).filter(|start| start.len() < bytes.len()) {
        Some(start) => format!("{}... ({} bytes in all)", show(start), bytes.len()),
        None => show(bytes),
    }
}
