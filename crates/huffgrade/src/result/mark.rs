//! What a result is worth, and what it earns. All of that follows from its outcome.

use std::fmt;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::result::outcome::Outcome;
use crate::result::reason::Reason;

#[derive(Clone)]
pub struct Mark {
    pub outcome: Outcome,
    pub worth: Worth,
}

#[derive(Clone, Copy)]
pub enum Worth {
    /// Failing this is failing.
    Required(Points),
    /// It adds to the score, and not to the maximum.
    Bonus(Points),
    Nothing,
}

/// Written without a fraction when it has none.
#[derive(Clone, Copy, Default)]
pub struct Points(pub f64);

impl Mark {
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

    /// None if that is not known.
    pub fn score(&self) -> Option<Points> {
        match (self.worth, &self.outcome) {
            (Worth::Nothing, _) | (_, Outcome::Failed(_)) => Some(Points(0.0)),
            (Worth::Required(points) | Worth::Bonus(points), Outcome::Passed) => Some(points),
            (_, Outcome::NotGraded(_)) => None,
        }
    }

    pub fn max_score(&self) -> Points {
        if let Worth::Required(points) = self.worth { points } else { Points(0.0) }
    }
}

impl Serialize for Mark {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("outcome", self.outcome.name())?;
        fields.serialize_entry("passed", &self.passed())?;
        // Other programs expect a number here, and learn from `graded` that it means nothing.
        fields.serialize_entry("score", &self.score().unwrap_or_default())?;
        fields.serialize_entry("max_score", &self.max_score())?;
        fields.serialize_entry("required", &self.is_required())?;
        fields.serialize_entry("graded", &self.reason().is_none())?;
        fields.end()
    }
}

impl std::iter::Sum for Points {
    /// Without the noise that adding tenths leaves.
    fn sum<Each: Iterator<Item = Points>>(each: Each) -> Points {
        Points((each.fold(0.0, |sum, points| sum + points.0) * 1e9).round() / 1e9)
    }
}

impl fmt::Display for Points {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.0 as u32;
        if f64::from(whole) == self.0 {
            serializer.serialize_u32(whole)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}
