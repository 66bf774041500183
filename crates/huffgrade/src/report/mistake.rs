//! What is wrong with one row, in a form that can be compared with another's.

use huffman_judge::{Cause, CauseSet, Step, Verdict};

use crate::result::excerpt::Place;
use crate::result::{FailureKind, ReasonKind, Row};

/// One thing that is wrong, in however many files it shows.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Mistake {
    Cause(Cause),
    /// With the compiler's first line or our own sentence, where that tells two failures apart.
    Failure(FailureKind, Option<Step>, String),
    Crash(Option<Step>, Place),
    /// As a crash, with no sign of one but the exit status.
    ErrorStatus(Option<Step>, Place),
    ShortFails,
    /// With the place of the crash, if there was one.
    EitherHalf(Option<Place>),
    /// No mistake of the student's.
    NotGraded(ReasonKind),
    /// A wrong result for which no cause is known.
    Other(Verdict, Option<Step>),
}

/// `told` are the causes that the student's other files have shown.
pub fn mistakes_in(row: &Row, told: CauseSet) -> Vec<Mistake> {
    if let Some(reason) = row.mark.reason() {
        return vec![Mistake::NotGraded(reason.kind)];
    }
    let why = &row.details.explanation;
    let is_told = |causes: &&CauseSet| causes.is_subset(told);
    let likely = why.possible_causes.iter().find(is_told).copied().unwrap_or_default();
    let mut of_substance = (why.causes - why.form) | likely;
    if row.mark.failed() {
        of_substance -= row.rules.allowed;
    }
    if of_substance.is_empty() {
        of_substance =
            row.mark.credit().map(|credit| credit.causes - row.rules.allowed).unwrap_or_default();
    }
    let mut mistakes = Vec::from_iter(of_substance.iter().map(Mistake::Cause));

    if row.details.either_half_may_be_at_fault && mistakes.is_empty() {
        return vec![Mistake::EitherHalf(row.failure.as_ref().map(|it| Place::clone(&it.place)))];
    }
    // A named cause is the problem, whichever way the program ends after it.
    if let (Some(failure), []) = (&row.failure, &mistakes[..]) {
        let step = if failure.kind.is_before_running() { None } else { row.step };
        let (kind, place) = (failure.kind, Place::clone(&failure.place));
        mistakes.push(match kind {
            FailureKind::Crash if failure.is_just_a_status => Mistake::ErrorStatus(step, place),
            FailureKind::Crash => Mistake::Crash(step, place),
            FailureKind::CompileError => Mistake::Failure(kind, step, failure.headline().into()),
            _ if kind.is_a_limit() => Mistake::Failure(kind, step, String::new()),
            _ => Mistake::Failure(kind, step, failure.sentence.clone()),
        });
    }
    if row.details.short.as_ref().is_some_and(|short| !short.passed) && mistakes.is_empty() {
        mistakes.push(Mistake::ShortFails);
    }
    let is_wrong = row.mark.failed() && row.verdict() != Verdict::SameCode;
    if mistakes.is_empty() && (is_wrong || (row.mark.failed() && why.form.is_empty())) {
        mistakes.push(Mistake::Other(row.verdict(), row.step));
    }
    // The form is a problem of its own only where nothing else is wrong.
    if mistakes.is_empty() {
        mistakes.extend(why.form.iter().map(Mistake::Cause));
    }
    mistakes
}

impl Mistake {
    pub fn cause(&self) -> Option<Cause> {
        if let Mistake::Cause(cause) = self { Some(*cause) } else { None }
    }

    pub fn brief(&self) -> String {
        let in_step = |step: &Option<Step>, what: &str| match step {
            Some(step) => format!("{step} {what}"),
            None => format!("the program {what}"),
        };
        match self {
            Mistake::Cause(cause) => format!("{} ({})", cause.brief(), cause.name()),
            Mistake::Failure(FailureKind::NotFound, ..) => "a class or method is missing".into(),
            Mistake::Failure(FailureKind::NoProgram, ..) => "the program to run is missing".into(),
            Mistake::Failure(FailureKind::CompileError, ..) => "it does not compile".into(),
            Mistake::Failure(FailureKind::NoResult, ..) => "a method returns null".into(),
            Mistake::NotGraded(kind) => format!("not graded: {}", kind.brief()),
            Mistake::Crash(step, _) | Mistake::Failure(FailureKind::Crash, step, _) => {
                in_step(step, "crashes")
            }
            Mistake::ErrorStatus(step, _) => in_step(step, "exits with an error status"),
            Mistake::Failure(FailureKind::TimeOut, step, _) => in_step(step, "takes too long"),
            Mistake::Failure(FailureKind::Flood, step, _) => in_step(step, "writes too much"),
            Mistake::Failure(FailureKind::Limit, step, _) => in_step(step, "passes a limit"),
            Mistake::EitherHalf(_) => "the text does not come back".into(),
            Mistake::ShortFails => "the .short file is wrong or missing".into(),
            Mistake::Other(Verdict::Missing, None) => "a file is missing".into(),
            Mistake::Other(Verdict::Missing, step) => in_step(step, "writes no file"),
            Mistake::Other(_, Some(Step::Decode)) => "decode gives another text".into(),
            Mistake::Other(Verdict::Different, Some(Step::Encode)) => {
                "the staff's decoder does not give the text from encode's file".into()
            }
            Mistake::Other(Verdict::Invalid, _) => "the file is invalid".into(),
            Mistake::Other(Verdict::Suboptimal, _) => "the code is longer than it need be".into(),
            Mistake::Other(..) => "the file differs from the reference".into(),
        }
    }
}
