//! The three ways in which a result can come out.
//!
//! `Failed` needs [`Evidence`], which only this module can make, and only from bytes that were
//! judged, a search that saw everything, or a program's own failure. All else is an [`Reason`].

use huffgrade_sites::SearchedAll;
use huffman_judge::Ruling;

use crate::result::failure::Failure;
use crate::result::reason::Reason;

#[derive(Clone)]
pub enum Outcome {
    Passed,
    Failed(Evidence),
    NotGraded(Reason),
}

#[derive(Clone)]
pub struct Evidence(());

impl Outcome {
    pub fn of_ruling(ruling: &Ruling) -> Outcome {
        if ruling.passed { Outcome::Passed } else { Outcome::Failed(Evidence(())) }
    }

    pub fn of_absence(_: SearchedAll) -> Outcome {
        Outcome::Failed(Evidence(()))
    }

    pub fn of_failure(_: &Failure) -> Outcome {
        Outcome::Failed(Evidence(()))
    }

    /// For work that needs both to pass.
    pub fn and(self, other: Outcome) -> Outcome {
        match (self, other) {
            (failed @ Outcome::Failed(_), _) | (_, failed @ Outcome::Failed(_)) => failed,
            (Outcome::Passed, outcome) | (outcome, _) => outcome,
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Outcome::Passed => "passed",
            Outcome::Failed(_) => "failed",
            Outcome::NotGraded(_) => "not-graded",
        }
    }
}
