//! Whether a judged file passes under the course's rules.

use crate::explain::explanation::explain;
use crate::{Cause, CauseSet, Explanation, JudgedFile, Rules, Search, Verdict};

/// The last word on one file.
#[derive(Clone)]
pub struct Ruling {
    /// The allowed causes without which it would not pass, or not earn a share of its points.
    pub allowed: CauseSet,
    /// Why it is not the right file.
    pub explanation: Explanation,
    decision: Option<Result<Accepted, Rejected>>,
}

/// Shows that the judge passed a file. Only [`rule_on`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct Accepted(());

/// Shows that the judge read a file and did not pass it. Only [`rule_on`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct Rejected {
    excuse: Option<CauseSet>,
}

impl Rejected {
    /// The file's only mistakes, if the rules give each of them a share.
    pub fn excuse(self) -> Option<CauseSet> {
        self.excuse
    }
}

impl Ruling {
    /// Whether the decision accepts the file.
    pub fn passed(&self) -> bool {
        matches!(self.decision, Some(Ok(_)))
    }

    /// None for a verdict that did not come from [`judge`](crate::judge), unless an allowed cause
    /// excuses the file.
    pub fn decision(&self) -> Option<Result<Accepted, Rejected>> {
        self.decision
    }
}

/// Explains the files of one student together, and rules on each.
pub fn rule_on_all(rules: &Rules, files: &[(&JudgedFile, &Search)]) -> Vec<Ruling> {
    let explained = files.iter().zip(explain(files));
    explained.map(|((file, _), explanation)| rule_on(rules, file, explanation)).collect()
}

/// Rules on a file that has been explained.
pub fn rule_on(rules: &Rules, file: &JudgedFile, mut explanation: Explanation) -> Ruling {
    let by_default = if file.has_free_ties { Verdict::Optimal } else { Verdict::SameCode };
    let accept = rules.accept.unwrap_or(by_default);
    let has_stray_space = rules.needs_bare_lines
        && explanation.form.contains(Cause::Whitespace)
        && file.has_stray_space();
    let spacing = CauseSet::from_iter(has_stray_space.then_some(Cause::Whitespace));
    let is_close_enough = file.judgement.verdict <= accept;
    let is_accepted = is_close_enough && !has_stray_space;
    let excuse = match is_close_enough {
        true => Some(file.excuse),
        false => best_excuse(rules, &explanation, accept),
    };
    let excuse = rules.share_for(spacing).and(excuse).map(|causes| causes | spacing);
    explanation.form -= spacing;
    let earns_a_part = excuse.and_then(|all| rules.share_for(all)).is_some_and(|share| share < 1.0);
    let decision = match file.given {
        _ if earns_a_part => Some(Err(Rejected { excuse })),
        _ if !is_accepted && excuse.is_some() => Some(Ok(Accepted(()))),
        Some(given) if given <= accept && !has_stray_space => Some(Ok(Accepted(()))),
        given => given.map(|_| Err(Rejected { excuse: None })),
    };
    // Where ties are free, how they fell is no mistake.
    let explanation =
        if is_accepted && file.has_free_ties { Explanation::default() } else { explanation };
    Ruling { allowed: excuse.unwrap_or_default(), explanation, decision }
}

/// Of the sets of causes that give the file, the first that earns most. So equal files get equal marks.
fn best_excuse(rules: &Rules, explanation: &Explanation, accept: Verdict) -> Option<CauseSet> {
    let form = if accept == Verdict::Identical { explanation.form } else { CauseSet::empty() };
    let sets =
        explanation.fitting.iter().map(|&causes| causes | form).filter(|all| !all.is_empty());
    let with_shares = sets.filter_map(|all| Some((all, rules.share_for(all)?)));
    with_shares.min_by(|one, other| other.1.total_cmp(&one.1)).map(|(all, _)| all)
}
