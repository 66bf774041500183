//! The two steps in a format of the student's own. Nothing but the round trip shows that a file holds
//! its text, so each step needs the other.

use anyhow::Result;
use huffman_judge::{FileKind, JudgedFile, Judgement, Step, Verdict, judge, measured_texts};

use super::attempt::{Attempt, Blame, Tried};
use super::cases::Case;
use super::step_runner::StepRunner;
use crate::result::{FailureKind, Reason};
use crate::run::JobOutput;

/// What an encoder wrote if that decodes, and otherwise its attempt.
pub type Encoded = Result<JobOutput, Box<Attempt>>;

pub fn attempt(runner: &mut StepRunner<'_>, step: Step, case: &Case) -> Tried {
    let assignment = runner.assignment();
    let after = |other: &Attempt, its_step, detail| Attempt {
        skipped_after: Some(case.file_name(assignment, its_step)),
        ..Attempt::failed_because_of(other, detail)
    };
    let encoded = runner.output(Step::Encode, case, &[])?;
    let Some(decoding) = decoding(runner, case, &encoded) else {
        let encoding = without_a_file(encoded)?;
        let detail = "There is nothing to decode, since encode gives no file.";
        let is_skipped = step == Step::Decode && encoding.has_run();
        return Ok(if is_skipped { after(&encoding, Step::Encode, detail) } else { encoding });
    };
    match decoding? {
        decoding if step == Step::Decode => Ok(decoding),
        decoding if decoding.is_exact() => measure(runner, case, round_trip),
        decoding => {
            let detail =
                "The decoder does not give the text from this file, so its size earns nothing.";
            Ok(after(&decoding, Step::Decode, detail))
        }
    }
}

/// Judges the size of what `encode` writes, for a text that has come back whole.
pub fn measure(
    runner: &mut StepRunner<'_>,
    case: &Case,
    encode: impl Fn(&mut StepRunner<'_>, &Case) -> Result<Encoded, Reason>,
) -> Tried {
    let mut outputs = Vec::new();
    for text in measured_texts(&case.text) {
        let why = format!("To measure the file, the text was repeated to {} bytes. ", text.len());
        match encode(runner, &Case::of(text, false))? {
            Ok(output) => outputs.push(output),
            Err(mut failed) => {
                failed.file.judgement.detail.insert_str(0, &why);
                return Ok(*failed);
            }
        }
    }
    let first_size = outputs[0].bytes.as_ref().map(|file| file.len() as u64);
    let kind = FileKind::Own { first_size };
    Attempt::of(Ok(outputs.remove(1)), |file| judge(kind, &runner.rules, &case.search, file))
}

fn round_trip(runner: &mut StepRunner<'_>, case: &Case) -> Result<Encoded, Reason> {
    let encoded = runner.output(Step::Encode, case, &[])?;
    let failed = match decoding(runner, case, &encoded).transpose()? {
        None => without_a_file(encoded)?,
        Some(decoding) if decoding.is_exact() => return Ok(Ok(encoded)),
        Some(decoding) => {
            let detail = "The decoder does not give that back, so the size earns nothing.";
            let detail = format!("{detail} {}", decoding.file.judgement.detail);
            Attempt { blame: Blame::EitherHalf, ..Attempt::failed_because_of(&decoding, &detail) }
        }
    };
    Ok(Err(failed.into()))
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

/// None if there is no file to decode.
fn decoding(runner: &mut StepRunner<'_>, case: &Case, encoded: &JobOutput) -> Option<Tried> {
    let tried = runner.attempt(Step::Decode, case, file_in(encoded, case)?);
    // Not even an encoder's failure settles which half is wrong, since some always end with the status 1.
    let doubt = String::from_iter(encoded.failure.iter().map(|failure| {
        format!("When it encoded: {} {}", failure.sentence, failure.lines.join(" "))
    }));
    Some(tried.map(|decoding| decoding.with_either_half_at_fault(&doubt)))
}
