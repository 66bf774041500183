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
    if file.judgement.verdict <= accept {
        // Where ties are free, how they fell is no mistake.
        let explanation = if file.has_free_ties { Explanation::default() } else { explanation };
        return Ruling { passed: true, allowed: file.excuse, explanation };
    }
    let form = if accept == Verdict::Identical { explanation.form } else { CauseSet::empty() };
    let mut differences = explanation.fitting.iter().map(|&causes| causes | form);
    let excuse = differences.find(|&all| !all.is_empty() && rules.allowed.is_superset(all));
    Ruling { passed: excuse.is_some(), allowed: excuse.unwrap_or_default(), explanation }
}
