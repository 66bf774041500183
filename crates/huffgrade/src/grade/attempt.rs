//! One step of one program on one text, with its verdict.

use huffman_judge::decoded::Parting;
use huffman_judge::{Explanation, JudgedFile, Judgement, Verdict};

use super::cases::Case;
use crate::exhibit::Exhibit;
use crate::run::failure::{Failure, FailureKind};
use crate::run::program::StepOutput;
use crate::run::task::Step;

pub struct Attempt {
    pub file: JudgedFile,
    /// A decoder's. A file with a code in it is explained later, with the student's others.
    pub explanation: Explanation,
    pub output: StepOutput,
}

impl Attempt {
    /// A step that did not run.
    pub fn failed(failure: Failure) -> Attempt {
        Attempt::of(StepOutput::failed(failure), |_| unreachable!("there is no output"))
    }

    /// The output counts, and not the exit status.
    pub fn of(output: StepOutput, judge: impl FnOnce(&[u8]) -> JudgedFile) -> Attempt {
        let absent = |verdict, detail: &str| JudgedFile::absent(Judgement::new(verdict, detail));
        let mut file = match (&output.bytes, output.failure_kind()) {
            (Some(bytes), _) => judge(bytes),
            (None, None) => absent(Verdict::Missing, "The program wrote no file."),
            (None, Some(FailureKind::NotFound)) => absent(Verdict::Missing, ""),
            (None, Some(_)) => absent(Verdict::Invalid, ""),
        };
        if let Some(failure) = &output.failure {
            let was_stopped = failure.kind != FailureKind::Crash;
            // A crash leaves an empty file as readily as an empty text does.
            let proves_nothing = was_stopped || output.is_empty();
            if proves_nothing && file.judgement.verdict <= Verdict::Optimal {
                file = absent(Verdict::Invalid, "");
            }
            let detail = format!("{} {}", failure.sentence, file.judgement.detail);
            file.judgement.detail = detail.trim_end().into();
        }
        Attempt { file, explanation: Explanation::default(), output }
    }

    /// What a page can draw of a wrong result.
    pub fn exhibit(&self, step: Step, case: &Case) -> Option<Exhibit> {
        if step == Step::Decode {
            let got = self.output.bytes.as_ref().filter(|got| !got.is_empty())?;
            return Parting::of(got, &case.text).map(Exhibit::Texts);
        }
        Exhibit::of_code(&self.file, &case.search.reference)
    }

    pub fn is_exact(&self) -> bool {
        self.file.judgement.verdict == Verdict::Identical
    }

    /// Whether a decoder wrote the text, or the text with a mistake that has a name.
    pub fn is_nearly_right(&self) -> bool {
        self.is_exact() || (!self.explanation.causes.is_empty() && !self.output.is_empty())
    }
}
