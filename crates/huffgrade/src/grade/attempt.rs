//! One step of one program on one text, with its verdict.

use huffman_judge::decoding::{self, DecoderOutput};
use huffman_judge::{
    CannotJudge, Cause, CauseSet, Explanation, JudgedFile, Judgement, Rules, Verdict, rule_on,
};

use super::cases::Case;
use crate::result::{Evidence, Failure, FailureKind, Reason, ReasonKind};
use crate::run::{JobOutput, StepResult};

#[derive(Clone)]
pub struct Attempt {
    pub file: JudgedFile,
    pub output: JobOutput,
    /// If the step was not run or not judged, the file whose failure is the reason.
    pub skipped_after: Option<String>,
    pub blame: Blame,
    /// Whether the other step, which this one needs, ran out of time.
    pub dependency_timed_out: bool,
    /// What a decoder's output shows by itself.
    pub decoding: Explanation,
}

/// What is known of why an attempt fails, before the judge looks for causes in its output.
#[derive(Clone, Copy, PartialEq)]
pub enum Blame {
    /// Its input was right, so the step itself is at fault.
    ThisStep,
    /// The same, and another run or an error message has shown why.
    Shown(Cause),
    /// These causes show, and others could hide behind them, so they excuse nothing.
    ShownAmongOthers(CauseSet),
    /// A decoder's input came from the student's encoder, and may be wrong.
    EitherHalf,
}

pub type Tried = Result<Attempt, Reason>;

impl Attempt {
    /// The output counts, and not the exit status.
    pub fn of(
        result: StepResult,
        judge: impl FnOnce(Vec<u8>) -> Result<JudgedFile, CannotJudge>,
    ) -> Tried {
        let output = result?;
        let mut file = match output.bytes.clone() {
            Some(bytes) => judge(bytes)?,
            None if output.failure.is_none() => {
                absent(Verdict::Missing, "The program wrote no file.")
            }
            None => absent(Verdict::Invalid, ""),
        };
        if let Some(failure) = &output.failure {
            // A crash leaves an empty file as readily as an empty text does.
            let proves_nothing = failure.kind != FailureKind::Crash || output.is_empty();
            if proves_nothing && file.judgement.verdict <= Verdict::Optimal {
                file = absent(Verdict::Invalid, "");
            }
            if failure.kind == FailureKind::NotFound {
                file.judgement.verdict = Verdict::Missing;
            }
            let detail = format!("{} {}", failure.sentence, file.judgement.detail);
            file.judgement.detail = detail.trim_end().into();
        }
        let has_fixed_path = output.opens_a_fixed_path && file.judgement.verdict > Verdict::Optimal;
        let blame = if has_fixed_path { Blame::Shown(Cause::FixedPath) } else { Blame::ThisStep };
        Ok(Attempt::new(file, output, blame))
    }

    pub fn new(file: JudgedFile, output: JobOutput, blame: Blame) -> Attempt {
        let decoding = Explanation::default();
        Attempt { file, output, skipped_after: None, blame, dependency_timed_out: false, decoding }
    }

    /// For a decoder's attempt at `case`.
    pub fn with_decoding_explained(self, case: &Case) -> Attempt {
        let explain = |got| decoding::explain(got, &case.text, case.code(), CauseSet::empty());
        Attempt { decoding: self.decoded().map(explain).unwrap_or_default(), ..self }
    }

    /// A step that was not run, because the file `after` failed with this `evidence`.
    pub fn skipped(
        evidence: Option<Evidence>,
        kind: FailureKind,
        why: &str,
        after: String,
    ) -> Tried {
        let evidence = evidence.ok_or_else(|| Reason::new(ReasonKind::Undecided, why))?;
        let output = JobOutput::after(Failure::new(evidence, kind, why));
        let attempt = Attempt::of(Ok(output), |_| unreachable!("no output"))?;
        Ok(Attempt { skipped_after: Some(after), ..attempt })
    }

    /// A step that earns nothing because of what the `other` step did, and not by a failure of its own.
    pub fn failed_because_of(other: &Attempt, detail: &str) -> Attempt {
        let output = JobOutput { absence: other.evidence(), ..JobOutput::default() };
        let attempt = Attempt::new(absent(Verdict::Invalid, detail), output, Blame::ThisStep);
        Attempt { dependency_timed_out: other.has_timed_out(), ..attempt }
    }

    /// For a decoder whose input may be wrong. `doubt` says more about that input.
    pub fn with_either_half_at_fault(mut self, doubt: &str) -> Attempt {
        if !self.is_exact() && self.has_run() && self.blame == Blame::ThisStep {
            let more = format!(" Either encode or decode may be at fault. {doubt}");
            self.file.judgement.detail += more.trim_end();
            self.blame = Blame::EitherHalf;
        }
        self
    }

    /// What shows that its output is of no use to the other step.
    pub fn evidence(&self) -> Option<Evidence> {
        let decision = rule_on(&Rules::default(), &self.file, Explanation::default()).decision();
        let failure = self.output.failure.as_ref().map(|failure| failure.evidence);
        failure.or(self.output.absence).or(decision.and_then(Result::err).map(Evidence::Output))
    }

    pub fn has_run(&self) -> bool {
        self.output.failure_kind().is_none_or(|kind| !kind.is_before_running())
    }

    pub fn is_exact(&self) -> bool {
        self.file.judgement.verdict == Verdict::Identical
    }

    pub fn has_timed_out(&self) -> bool {
        self.dependency_timed_out || self.output.failure_kind() == Some(FailureKind::TimeOut)
    }

    /// None if the decoder was stopped before it wrote anything, which needs no other cause.
    fn decoded(&self) -> Option<&[u8]> {
        let was_stopped = self.output.is_empty() && self.output.failure.is_some();
        (!was_stopped).then(|| self.output.bytes.as_deref().unwrap_or_default())
    }

    pub fn as_decoding<'a>(&'a self, case: &'a Case) -> DecoderOutput<'a> {
        let (got, is_ordinary) = (self.decoded(), !case.is_unusual);
        let (text, code) = (&case.text, case.code());
        DecoderOutput { text, code, got, is_ordinary, alone: &self.decoding }
    }

    /// Whether a decoder wrote the text, or the text with a mistake that has a name.
    pub fn is_nearly_right(&self) -> bool {
        self.is_exact() || (!self.output.is_empty() && !self.decoding.causes.is_empty())
    }
}

fn absent(verdict: Verdict, detail: &str) -> JudgedFile {
    JudgedFile::absent(Judgement::new(verdict, detail))
}
