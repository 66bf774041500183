//! The three ways in which a result can come out, and the one function that decides between them.

use huffman_judge::{Accepted, CauseSet, Rejected, Rules};

use super::evidence::Evidence;
use super::failure::{Failure, FailureKind};
use super::reason::{Reason, ReasonKind};

#[derive(Clone)]
pub enum Outcome {
    Passed,
    Failed(Evidence),
    NotGraded(Reason),
}

/// All that an outcome depends on.
#[derive(Clone, Default)]
pub struct Facts {
    /// What the judge said of each file. A `.code` file and its `.short` both have to pass.
    pub judged: Vec<Result<Accepted, Rejected>>,
    /// Those under which it judged.
    pub rules: Rules,
    /// What went wrong with the student's program.
    pub failure: Option<Failure>,
    /// What shows that there is no file to judge.
    pub absence: Option<Evidence>,
    /// Why a file could not be judged.
    pub unjudged: Option<Reason>,
    /// Why the work that was looked at may not be the work that was meant.
    pub doubt: Option<Reason>,
}

impl Facts {
    fn is_accepted(&self) -> bool {
        !self.judged.is_empty() && self.judged.iter().all(Result::is_ok)
    }

    /// The only mistakes of work that fails, if each of them earns a share.
    pub fn excuse(&self) -> Option<CauseSet> {
        let rejections = self.judged.iter().filter_map(|judged| judged.err());
        let causes: CauseSet = rejections.map(Rejected::excuse).collect::<Option<_>>()?;
        let has_ended = self.failure.as_ref().is_none_or(|it| it.kind == FailureKind::Crash);
        (has_ended && self.absence.is_none() && !causes.is_empty()).then_some(causes)
    }

    /// What speaks against the work, if anything does.
    pub fn evidence(&self) -> Option<Evidence> {
        // A crash after the right output costs nothing. No output excuses a program that had to be stopped.
        let is_excused = self.is_accepted() || self.excuse().is_some();
        let counts = |failure: &&Failure| failure.kind != FailureKind::Crash || !is_excused;
        let failure = self.failure.as_ref().filter(counts).map(|failure| failure.evidence);
        let rejection = self.judged.iter().find_map(|judged| judged.err()).map(Evidence::Output);
        failure.or(rejection).or(self.absence)
    }
}

/// A result fails only with evidence and no doubt, and passes only if the judge accepted every file.
/// All else is not graded.
pub fn decide(facts: &Facts) -> Outcome {
    match (facts.evidence(), &facts.doubt, &facts.unjudged) {
        // A share is earned only if the other file is right.
        (_, _, Some(reason)) if facts.excuse().is_some() => Outcome::NotGraded(reason.clone()),
        (Some(evidence), None, _) => Outcome::Failed(evidence),
        (Some(_), Some(reason), _) | (None, _, Some(reason)) => Outcome::NotGraded(reason.clone()),
        (None, _, None) if facts.is_accepted() => Outcome::Passed,
        (None, _, None) => {
            Outcome::NotGraded(Reason::new(ReasonKind::Undecided, "Nothing was judged."))
        }
    }
}

impl Outcome {
    pub fn name(&self) -> &'static str {
        match self {
            Outcome::Passed => "passed",
            Outcome::Failed(_) => "failed",
            Outcome::NotGraded(_) => "not-graded",
        }
    }
}
