//! What passes, and what that earns.

use anyhow::{Result, bail};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use huffgrade_sites::names::has_extension;
use huffman_cli::usage;
use huffman_core::TieRule;
use huffman_judge::{Cause, CauseSet, Rules, Step, Verdict, names};
use itertools::Itertools;

use crate::result::{Points, Row, Worth};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Scoring")]
pub struct Policy {
    /// The worst verdict that passes [default: same-code, or optimal where ties are free]
    #[arg(long, value_name = "VERDICT", value_parser = acceptable())]
    accept: Option<Verdict>,
    /// Pass a file whose only mistakes are these, or give it that share of its points, as in
    /// mirrored=0.6. Repeat it, or use commas
    #[arg(long, value_name = "CAUSE[=SHARE]", value_delimiter = ',', value_parser = allowance)]
    allow: Vec<(Cause, f64)>,
    /// Multiply the points of each step, as in makecode=2,decode=1 [default: 1 for each]
    #[arg(long, value_name = "STEP=N", value_delimiter = ',', value_parser = weight, requires = "run")]
    weights: Vec<(Step, f64)>,
    /// The only tie rule that passes for 0x0BC0 files; jar is what Puff.jar reads [default: any of the three]
    #[arg(long, value_name = "RULE", value_parser = huffman_cli::tie_rule())]
    pub ties: Option<TieRule>,
    /// Fail a student who lacks a .short file that the key has
    #[arg(long)]
    pub require_short: bool,
    /// The score of each file that passes
    #[arg(long, value_name = "N", default_value = "1", value_parser = points)]
    points: f64,
    /// The extra score for a secret message that decodes. A sheet gets it unscaled
    #[arg(long, value_name = "N", value_parser = points)]
    pub bonus: Option<f64>,
}

impl Policy {
    /// Refuses two numbers for one cause or one step.
    pub fn check(&self) -> Result<()> {
        let shares = self.allow.iter().map(|&(cause, share)| (cause.name(), share));
        let weights = self.weights.iter().map(|&(step, weight)| (step.name(), weight));
        let numbers = shares.chain(weights).unique_by(|&(name, number)| (name, number.to_bits()));
        match numbers.map(|(name, _)| name).duplicates().next() {
            Some(name) => bail!(usage(format!("{name} is given two different numbers; keep one"))),
            None => Ok(()),
        }
    }

    /// A warning for each flag that concerns none of the `rows`.
    pub fn unused_flags(&self, rows: &[Row]) -> Vec<String> {
        let mut warnings = Vec::new();
        // A decoder's rows do not show their format.
        let encoded = || rows.iter().filter(|row| row.step != Some(Step::Decode));
        let has_zip = encoded().any(|row| has_extension(row.file.as_ref(), "zip"));
        if self.ties.is_some() && encoded().next().is_some() && !has_zip {
            warnings.push("--ties does nothing: it concerns only 0x0BC0 files".into());
        }
        for &(step, _) in &self.weights {
            if !rows.iter().any(|row| row.step == Some(step)) {
                warnings.push(format!("--weights names {step}, a step that was not graded"));
            }
        }
        warnings
    }

    pub fn rules(&self) -> Rules {
        let mut rules = Rules { accept: self.accept, ties: self.ties, ..Rules::default() };
        self.allow.iter().for_each(|&(cause, share)| rules.allow(cause, share));
        rules
    }

    /// What each file that is asked for is worth.
    pub fn worth(&self) -> Worth {
        Worth::Required(Points(self.points))
    }

    /// What each result of a step is worth.
    pub fn worth_of(&self, step: Step) -> Worth {
        let weight = self.weights.iter().find(|(named, _)| *named == step);
        Worth::Required(Points(self.points).times(weight.map_or(1.0, |&(_, weight)| weight)))
    }
}

fn allowance(text: &str) -> Result<(Cause, f64), String> {
    let (name, share) = text.split_once('=').unwrap_or((text, "1"));
    let causes: CauseSet = CauseSet::all().iter().filter(|cause| cause.can_be_allowed()).collect();
    let cause = causes.iter().find(|cause| cause.name() == name).ok_or_else(|| {
        format!(
            "no cause of that name can be allowed\n  [possible values: {}]",
            names(causes, ", ")
        )
    })?;
    let share = points(share).ok().filter(|&share| share <= 1.0);
    Ok((cause, share.ok_or("expected a share from 0 to 1, as in mirrored=0.6")?))
}

fn weight(text: &str) -> Result<(Step, f64), &'static str> {
    let (name, weight) =
        text.split_once('=').ok_or("expected a step and a number, as in decode=2")?;
    Ok((Step::named(name).ok_or("the steps are makecode, encode and decode")?, points(weight)?))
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
    let points = text.parse().ok().filter(|it: &f64| it.is_finite() && it.is_sign_positive());
    points.ok_or("expected a number, 0 or more")
}
