//! What passes, and what that earns.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use huffman_core::TieRule;
use huffman_judge::{Cause, CauseSet, Rules, Verdict};

use crate::result::mark::{Points, Worth};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Scoring")]
pub struct Policy {
    /// The worst verdict that passes [default: same-code, or optimal where ties are free]
    #[arg(long, value_name = "VERDICT", value_parser = acceptable())]
    accept: Option<Verdict>,
    /// Pass a file whose only differences have these causes. Repeat it, or use commas
    #[arg(long, value_name = "CAUSE", value_delimiter = ',', hide_possible_values = true,
        value_parser = cause())]
    allow: Vec<Cause>,
    /// The only tie rule that passes for 0x0BC0 files; jar is what Puff.jar reads [default: any of the three]
    #[arg(long, value_name = "RULE", value_parser = huffman_cli::tie_rule())]
    pub ties: Option<TieRule>,
    /// Fail a student who lacks a .short file that the key has
    #[arg(long)]
    pub require_short: bool,
    /// The score of each file that passes
    #[arg(long, value_name = "N", default_value = "1", value_parser = points)]
    points: f64,
    /// The extra score for a secret message that decodes
    #[arg(long, value_name = "N", value_parser = points)]
    pub bonus: Option<f64>,
}

impl Policy {
    pub fn rules(&self) -> Rules {
        let mut rules = Rules::default();
        rules.accept = self.accept;
        rules.allowed = self.allow.iter().copied().collect();
        rules.ties = self.ties;
        rules
    }

    /// What each file that is asked for is worth.
    pub fn worth(&self) -> Worth {
        Worth::Required(Points(self.points))
    }
}

fn cause() -> impl TypedValueParser<Value = Cause> {
    let causes = CauseSet::all().iter().filter(|cause| cause.can_be_allowed());
    PossibleValuesParser::new(causes.map(Cause::name))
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
