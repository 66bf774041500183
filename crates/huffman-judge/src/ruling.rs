//! Whether a judged file passes under the course's rules.

use crate::cause::causes::CauseSet;
use crate::cause::search::Search;
use crate::explain::explanation::{Explanation, explain};
use crate::judge::file::JudgedFile;
use crate::judge::rules::Rules;
use crate::judge::verdict::Verdict;

/// The last word on one file.
#[derive(Clone)]
#[non_exhaustive]
pub struct Ruling {
    /// Whether it passes.
    pub passed: bool,
    /// The allowed causes without which it would not.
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
pub struct Rejected(());

impl Ruling {
    /// As [`Ruling::passed`], in a form that cannot be assigned. None for a verdict that did not
    /// come from [`judge`](crate::judge), unless an allowed cause excuses the file.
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
pub fn rule_on(rules: &Rules, file: &JudgedFile, explanation: Explanation) -> Ruling {
    let by_default = if file.has_free_ties { Verdict::Optimal } else { Verdict::SameCode };
    let accept = rules.accept.unwrap_or(by_default);
    let decision =
        file.given.map(|given| if given <= accept { Ok(Accepted(())) } else { Err(Rejected(())) });
    if file.judgement.verdict <= accept {
        // Where ties are free, how they fell is no mistake.
        let explanation = if file.has_free_ties { Explanation::default() } else { explanation };
        return Ruling { passed: true, allowed: file.excuse, explanation, decision };
    }
    let form = if accept == Verdict::Identical { explanation.form } else { CauseSet::empty() };
    let mut differences = explanation.fitting.iter().map(|&causes| causes | form);
    let excuse = differences.find(|&all| !all.is_empty() && rules.allowed.is_superset(all));
    let decision = excuse.map(|_| Ok(Accepted(()))).or(decision);
    Ruling { passed: excuse.is_some(), allowed: excuse.unwrap_or_default(), explanation, decision }
}
