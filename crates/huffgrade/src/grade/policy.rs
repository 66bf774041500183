//! What passes, and what that earns.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use huffman_judge::{Cause, CauseSet, Explanation, Judgement, Verdict};

use crate::results::{Points, Row};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Scoring")]
pub struct Policy {
    /// The worst verdict that passes [default: same-code, or optimal where ties are free]
    #[arg(long, value_name = "VERDICT", value_parser = acceptable())]
    accept: Option<Verdict>,
    /// Pass a file whose only differences have these causes. Repeat it, or use commas
    #[arg(long, value_name = "CAUSE", value_delimiter = ',', hide_possible_values = true,
        value_parser = cause())]
    pub allow: Vec<Cause>,
    /// Fail a student who lacks a .short file that the key has
    #[arg(long)]
    pub require_short: bool,
    /// The score of each file that passes
    #[arg(long, value_name = "N", default_value = "1", value_parser = points)]
    pub points: f64,
    /// The extra score for a secret message that decodes
    #[arg(long, value_name = "N", value_parser = points)]
    pub bonus: Option<f64>,
}

impl Policy {
    pub fn allowed(&self) -> CauseSet {
        self.allow.iter().copied().collect()
    }

    /// A row that passes or fails by its verdict and causes. `has_free_ties` is for a format whose
    /// handout takes any optimal code.
    pub fn row(
        &self,
        file: String,
        judgement: Judgement,
        mut explanation: Explanation,
        has_free_ties: bool,
    ) -> Row {
        let accept =
            self.accept.unwrap_or(if has_free_ties { Verdict::Optimal } else { Verdict::SameCode });
        let accepted = judgement.verdict <= accept;
        if accepted && has_free_ties {
            explanation = Explanation::default();
        }
        let strict_form = accept == Verdict::Identical;
        let form = if strict_form { explanation.form } else { CauseSet::empty() };
        let mut differences = explanation.fitting.iter().map(|&causes| causes | form);
        let excuse =
            differences.find(|&all| all != CauseSet::empty() && self.allowed().is_superset(all));
        let mut row = Row::new(file, judgement, explanation, Points(self.points));
        row.set_passed(accepted || excuse.is_some());
        row.allowed = excuse.filter(|_| !accepted).unwrap_or_default();
        row
    }
}

fn cause() -> impl TypedValueParser<Value = Cause> {
    PossibleValuesParser::new(CauseSet::all().iter().map(Cause::name))
        .try_map(|name| Cause::named(&name).ok_or("no such cause"))
}

/// Only the three best verdicts can be accepted.
fn acceptable() -> impl TypedValueParser<Value = Verdict> {
    const VERDICTS: [(Verdict, &str); 3] = [
        (Verdict::Identical, "The reference's bytes"),
        (Verdict::SameCode, "Every symbol has the reference's code"),
        (Verdict::Optimal, "Another prefix code that is as short"),
    ];
    let values = VERDICTS.map(|(verdict, help)| PossibleValue::new(verdict.name()).help(help));
    PossibleValuesParser::new(values).try_map(|name| {
        let mut verdicts = VERDICTS.into_iter().map(|(verdict, _)| verdict);
        verdicts.find(|verdict| verdict.name() == name).ok_or("no such verdict")
    })
}

fn points(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|points: &f64| points.is_finite() && points.is_sign_positive())
        .ok_or("expected a number, 0 or more")
}
