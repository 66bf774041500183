//! What a result is worth, and what it earns. All of that follows from its outcome.

use std::fmt;

use huffman_judge::CauseSet;
use serde::{Serialize, Serializer};

use super::evidence::Evidence;
use crate::result::outcome::{Facts, Outcome, decide};
use crate::result::reason::Reason;

#[derive(Clone)]
pub struct Mark {
    outcome: Outcome,
    worth: Worth,
    credit: Option<Credit>,
}

/// What a failed result earns all the same, by the staff's `--allow`.
#[derive(Clone, Copy, PartialEq)]
pub struct Credit {
    pub causes: CauseSet,
    pub share: f64,
}

#[derive(Clone, Copy, Default)]
pub enum Worth {
    /// Failing this is failing.
    Required(Points),
    /// It adds to the score, and not to the maximum.
    Bonus(Points),
    #[default]
    Nothing,
}

/// Written without a fraction when it has none.
#[derive(Clone, Copy, Default)]
pub struct Points(pub f64);

impl Mark {
    pub fn of(facts: &Facts, worth: Worth) -> Mark {
        let outcome = decide(facts);
        let excuse = if let Outcome::Failed(_) = outcome { facts.excuse() } else { None };
        let credit = excuse.and_then(|causes| {
            Some(Credit { causes, share: rounded(facts.rules.share_for(causes)?) })
        });
        Mark { outcome, worth, credit }
    }

    pub fn credit(&self) -> Option<Credit> {
        if self.is_scored() { self.credit } else { None }
    }

    /// How much of its points it earns, from 0 to 1. None if it was not graded.
    pub fn share(&self) -> Option<f64> {
        match self.outcome {
            Outcome::Passed => Some(1.0),
            Outcome::Failed(_) => Some(self.credit.map_or(0.0, |credit| credit.share)),
            Outcome::NotGraded(_) => None,
        }
    }

    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    pub fn passed(&self) -> bool {
        matches!(self.outcome, Outcome::Passed)
    }

    pub fn failed(&self) -> bool {
        matches!(self.outcome, Outcome::Failed(_))
    }

    pub fn reason(&self) -> Option<&Reason> {
        if let Outcome::NotGraded(reason) = &self.outcome { Some(reason) } else { None }
    }

    pub fn is_required(&self) -> bool {
        matches!(self.worth, Worth::Required(_))
    }

    pub fn is_scored(&self) -> bool {
        !matches!(self.worth, Worth::Nothing)
    }

    /// Whether it keeps the student from full marks.
    pub fn is_costly(&self) -> bool {
        self.is_required() && !self.passed()
    }

    /// Whether it loses points though no output was judged. Staff are shown all of these.
    pub fn needs_a_look(&self) -> bool {
        self.is_required()
            && matches!(self.outcome, Outcome::Failed(Evidence::Run(_) | Evidence::Search(_)))
    }

    /// None if that is not known.
    pub fn score(&self) -> Option<Points> {
        match self.worth {
            Worth::Nothing => Some(Points(0.0)),
            Worth::Required(points) | Worth::Bonus(points) => Some(points.times(self.share()?)),
        }
    }

    pub fn max_score(&self) -> Points {
        if let Worth::Required(points) = self.worth { points } else { Points(0.0) }
    }
}

impl Points {
    pub fn times(self, factor: f64) -> Points {
        if factor == 1.0 { self } else { Points(rounded(self.0 * factor)) }
    }
}

impl std::iter::Sum for Points {
    fn sum<Each: Iterator<Item = Points>>(each: Each) -> Points {
        Points(rounded(each.fold(0.0, |sum, points| sum + points.0)))
    }
}

/// Without the noise that arithmetic on tenths leaves.
fn rounded(number: f64) -> f64 {
    (number * 1e9).round() / 1e9
}

impl fmt::Display for Points {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let whole = self.0 as u32;
        if f64::from(whole) == self.0 { whole.serialize(to) } else { self.0.serialize(to) }
    }
}
