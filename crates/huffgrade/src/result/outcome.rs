//! The three ways in which a result can come out, and the one function that decides between them.

use huffman_judge::{Accepted, Rejected};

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

    /// What speaks against the work, if anything does.
    pub fn evidence(&self) -> Option<Evidence> {
        // A crash after the right output costs nothing. No output excuses a program that had to be stopped.
        let counts = |failure: &&Failure| failure.kind != FailureKind::Crash || !self.is_accepted();
        let failure = self.failure.as_ref().filter(counts).map(|failure| failure.evidence);
        let rejection = self.judged.iter().find_map(|judged| judged.err()).map(Evidence::Output);
        failure.or(rejection).or(self.absence)
    }
}

/// A result fails only with evidence and no doubt, and passes only if the judge accepted every file.
/// All else is not graded.
pub fn decide(facts: &Facts) -> Outcome {
    match (facts.evidence(), &facts.doubt, &facts.unjudged) {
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
