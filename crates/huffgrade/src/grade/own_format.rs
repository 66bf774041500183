//! The two steps in a format of the student's own. Nothing but the round trip shows that a file holds
//! its text, so each step needs the other.

use anyhow::Result;
use huffman_judge::{FileKind, JudgedFile, Judgement, Step, Verdict, judge, measured_texts};

use super::attempt::{Attempt, Blame, Tried};
use super::cases::Case;
use super::step_runner::StepRunner;
use crate::result::{FailureKind, Reason};
use crate::run::JobOutput;

/// How far a text came.
enum RoundTrip {
    /// With the encoder's attempt.
    NoFile(Attempt),
    Decoded {
        encoded: JobOutput,
        decoding: Attempt,
    },
}

pub fn attempt(runner: &mut StepRunner<'_>, step: Step, case: &Case) -> Result<Tried> {
    let trip = match round_trip(runner, case)? {
        Ok(trip) => trip,
        Err(reason) => return Ok(Err(reason)),
    };
    let assignment = runner.assignment();
    let after = |other: &Attempt, its_step, detail| Attempt {
        skipped_after: Some(case.file_name(assignment, its_step)),
        ..Attempt::failed_because_of(other, detail)
    };
    Ok(Ok(match (step, trip) {
        (Step::Decode, RoundTrip::Decoded { decoding, .. }) => decoding,
        (Step::Decode, RoundTrip::NoFile(encoding)) if encoding.has_run() => after(
            &encoding,
            Step::Encode,
            "There is nothing to decode, since encode gives no file.",
        ),
        (_, RoundTrip::NoFile(encoding)) => encoding,
        (_, RoundTrip::Decoded { decoding, .. }) if !decoding.is_exact() => after(
            &decoding,
            Step::Decode,
            "The decoder does not give the text from this file, so its size earns nothing.",
        ),
        _ => return measure(runner, case),
    }))
}

/// For a text that has come back whole.
fn measure(runner: &mut StepRunner<'_>, case: &Case) -> Result<Tried> {
    let mut outputs = Vec::new();
    for text in measured_texts(&case.text) {
        let occasion = why_repeated(&text);
        match round_trip(runner, &Case::of(text, false))? {
            Err(reason) => return Ok(Err(reason)),
            Ok(RoundTrip::NoFile(mut encoding)) => {
                encoding.file.judgement.detail.insert_str(0, &format!("{occasion} "));
                return Ok(Ok(encoding));
            }
            Ok(RoundTrip::Decoded { decoding, .. }) if !decoding.is_exact() => {
                let detail = format!(
                    "{occasion} The decoder does not give that back, so the size earns nothing. {}",
                    decoding.file.judgement.detail
                );
                let failed = Attempt::failed_because_of(&decoding, &detail);
                return Ok(Ok(Attempt { blame: Blame::EitherHalf, ..failed }));
            }
            Ok(RoundTrip::Decoded { encoded, .. }) => outputs.push(encoded),
        }
    }
    Ok(judge_size(runner, case, outputs))
}

pub fn why_repeated(text: &[u8]) -> String {
    format!("To measure the file, the text was repeated to {} bytes.", text.len())
}

/// `outputs` are the encoder's for the two measured texts, and both decode.
pub fn judge_size(runner: &StepRunner<'_>, case: &Case, mut outputs: Vec<JobOutput>) -> Tried {
    let kind =
        FileKind::Own { first_size: outputs[0].bytes.as_ref().map(|file| file.len() as u64) };
    Attempt::of(Ok(outputs.remove(1)), |file| judge(kind, &runner.rules, &case.search, file))
}

/// The file that an encoder wrote. A program may crash once its file is whole.
pub fn file_in<'a>(encoded: &'a JobOutput, case: &Case) -> Option<&'a [u8]> {
    let has_ended = encoded.failure_kind().is_none_or(|kind| kind == FailureKind::Crash);
    encoded.bytes.as_deref().filter(|file| has_ended && (!file.is_empty() || case.text.is_empty()))
}

/// The attempt of an encoder that gave no file.
pub fn without_a_file(encoded: JobOutput) -> Tried {
    Attempt::of(Ok(encoded), |file| {
        let detail = if file.is_empty() { "The file is empty." } else { "" };
        Ok(JudgedFile::absent(Judgement::new(Verdict::Invalid, detail)))
    })
}

fn round_trip(runner: &mut StepRunner<'_>, case: &Case) -> Result<Result<RoundTrip, Reason>> {
    let encoded = match runner.output(Step::Encode, case, &[])? {
        Ok(encoded) => encoded,
        Err(reason) => return Ok(Err(reason)),
    };
    let Some(file) = file_in(&encoded, case) else {
        return Ok(without_a_file(encoded).map(RoundTrip::NoFile));
    };
    Ok(runner.attempt(Step::Decode, case, file)?.map(|decoding| {
        let decoding = decoding.with_either_half_at_fault(&doubt_about(&encoded));
        RoundTrip::Decoded { encoded, decoding }
    }))
}

/// Not even an encoder's failure settles which half is wrong, since some always end with the status 1.
fn doubt_about(encoded: &JobOutput) -> String {
    let failure = encoded.failure.iter().map(|failure| {
        format!("When it encoded: {} {}", failure.sentence, failure.lines.join(" "))
    });
    failure.collect()
}
