//! How close a file is to the reference, and what that earns.

use clap::ValueEnum;
use serde::{Serialize, Serializer};

/// From best to worst. Only the first three can be accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Verdict {
    /// The reference's bytes
    Identical,
    /// Every symbol has the reference's code
    SameCode,
    /// Another prefix code that is as short
    Optimal,
    #[value(skip)]
    Suboptimal,
    #[value(skip)]
    Different,
    #[value(skip)]
    Invalid,
    #[value(skip)]
    Missing,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Identical => "identical",
            Verdict::SameCode => "same-code",
            Verdict::Optimal => "optimal",
            Verdict::Suboptimal => "suboptimal",
            Verdict::Different => "different",
            Verdict::Invalid => "invalid",
            Verdict::Missing => "missing",
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[derive(clap::Args)]
pub struct Policy {
    /// The worst verdict that passes
    #[arg(long, value_name = "VERDICT", default_value = "same-code")]
    pub accept: Verdict,
    /// The score of each file that passes
    #[arg(long, value_name = "N", default_value = "1", value_parser = points)]
    pub points: f64,
}

fn points(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|points: &f64| points.is_finite() && points.is_sign_positive())
        .ok_or("expected a number, 0 or more")
}
