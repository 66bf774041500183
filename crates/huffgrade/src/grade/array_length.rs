//! Washington's rule that a class must not depend on 256. A text is run with 256 counts and then with
//! 128. If only the second run fails, the length is the cause, in whatever way it fails.

use huffman_core::format::short::BIT_ORDER;
use huffman_judge::{Cause, Edition, Judgement, Step, Verdict};

use super::attempt::{Attempt, Blame, Tried};
use super::cases::Case;
use super::step_runner::StepRunner;
use crate::run::Inputs;

const SHORT_LENGTH: &str = "128";
const USUAL_LENGTH: &str = "256";

/// `usual` is the attempt with 256 counts. It stands if it fails already.
pub fn attempt(runner: &StepRunner<'_>, step: Step, case: &Case, usual: Attempt) -> Tried {
    let works = |attempt: &Attempt| attempt.file.judgement.verdict <= Verdict::Suboptimal;
    if !works(&usual) {
        return Ok(usual);
    }
    let inputs = Inputs {
        text: &case.text,
        code: &with_eofs_swapped(&case.code_file()),
        encoded: &Edition::Short(BIT_ORDER).file(case.code(), &case.text)?,
        array_length: Some(SHORT_LENGTH),
        time_limit: runner.time_limit(),
    };
    let mut output = runner.program.run(runner.jobs, step, &inputs)?;
    if step == Step::MakeCode {
        output.bytes = output.bytes.as_deref().map(with_eofs_swapped);
    }
    let mut attempt = runner.judge(step, case, Ok(output))?;
    if !works(&attempt) {
        // The judge's own words would be about the swapped file.
        let ending = attempt.output.failure.iter().map(|failure| failure.sentence.clone() + " ");
        let detail = String::from_iter(ending)
            + "This text works with 256 counts. It fails with 128, where the EOF is 128.";
        attempt.file.judgement = Judgement::new(attempt.file.judgement.verdict, detail);
        (attempt.file.code, attempt.blame) = (None, Blame::Shown(Cause::Fixed256));
    }
    Ok(attempt)
}

/// Turns a `.code` file for one length into that for the other.
fn with_eofs_swapped(file: &[u8]) -> Vec<u8> {
    let file = String::from_utf8_lossy(file);
    let swapped = file.split_inclusive('\n').map(|line| match line.trim() {
        SHORT_LENGTH => line.replace(SHORT_LENGTH, USUAL_LENGTH),
        USUAL_LENGTH => line.replace(USUAL_LENGTH, SHORT_LENGTH),
        _ => line.into(),
    });
    String::from_iter(swapped).into()
}
