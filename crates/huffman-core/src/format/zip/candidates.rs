//! The codes that a 0x0BC0 file may have been written with, in the order in which they are tried.

use super::header::{Header, LeafOrder};
use crate::{Code, TieRule};

/// Which tie rules a reader tries. Each is tried with the leaves in the order of the table, and
/// `jar` and `java` then with the leaves ascending.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ties {
    /// `fifo`, `jar`, then `java`, with a warning if a later one fits too and gives another text,
    /// unless that only has LF CR for each CR LF.
    #[default]
    Detect,
    /// This rule if it fits, with no warning, and otherwise as `Detect`.
    Prefer(TieRule),
    /// This rule alone.
    Only(TieRule),
}

/// A way to build a tree from the table.
pub(super) type Way = (TieRule, LeafOrder);

impl Ties {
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
    pub rule: TieRule,
    pub code: Code,
}

/// The code of each way, unless an earlier one has it too. None is built before it is needed.
pub(super) fn candidates(header: &Header, ways: Vec<Way>) -> impl Iterator<Item = Candidate> {
    let mut tried = Vec::new();
    ways.into_iter().filter_map(move |(rule, order)| {
        let code = header.code_in(order, rule);
        (!tried.contains(&code)).then(|| {
            tried.push(code.clone());
            Candidate { rule, code }
        })
    })
}
