//! The codes that a 0x0BC0 file may have been written with, in the order in which they are tried.

use super::header::{Header, LeafOrder};
use crate::{Code, TieRule};

/// What is known of a file's tie rule. A reader tries each rule with the leaves in the order of the
/// table, and `jar` and `java` then with the leaves ascending.
///
/// A [`TieRule`] converts into [`Ties::Prefer`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ties {
    /// Reading fails if several rules fit and nothing decides between their texts. Writing uses
    /// `fifo`, and orders the table so that this never happens.
    #[default]
    Detect,
    /// Reading takes this rule if it fits, and is otherwise as `Detect`. Writing uses this rule,
    /// and for `fifo` is as `Detect`.
    Prefer(TieRule),
    /// Reading takes this rule alone. Writing uses it, always with an ascending table.
    Only(TieRule),
}

impl From<TieRule> for Ties {
    fn from(rule: TieRule) -> Ties {
        Ties::Prefer(rule)
    }
}

/// A way to build a tree from the table.
pub(super) type Way = (TieRule, LeafOrder);

impl Ties {
    /// The rule that is written, and that a reader tries first.
    pub fn rule(self) -> TieRule {
        if let Ties::Only(rule) | Ties::Prefer(rule) = self { rule } else { TieRule::Fifo }
    }

    pub(super) fn ways(self, header: &Header) -> Vec<Way> {
        const ALL: [Way; 5] = [
            (TieRule::Fifo, LeafOrder::Table),
            (TieRule::Jar, LeafOrder::Table),
            (TieRule::Java, LeafOrder::Table),
            (TieRule::Jar, LeafOrder::Ascending),
            (TieRule::Java, LeafOrder::Ascending),
        ];
        let is_sorted = header.table.is_sorted();
        let mut ways = ALL.to_vec();
        ways.retain(|&(_, order)| order == LeafOrder::Table || !is_sorted);
        match self {
            Ties::Detect => {}
            Ties::Prefer(first) => ways.sort_by_key(|&(rule, _)| rule != first),
            Ties::Only(only) => ways.retain(|&(rule, _)| rule == only),
        }
        ways
    }
}

pub(super) struct Candidate {
    /// Each rule that is known to give this code.
    pub rules: Vec<TieRule>,
    pub code: Code,
}

impl Candidate {
    pub fn new(header: &Header, (rule, order): Way) -> Candidate {
        Candidate { rules: vec![rule], code: header.code_in(order, rule) }
    }

    pub fn add_rules(&mut self, rules: &[TieRule]) {
        for rule in rules {
            if !self.rules.contains(rule) {
                self.rules.push(*rule);
            }
        }
    }
}
