//! A model of a student's program: the right algorithm, with a switch for each way to go wrong.

use std::cmp::Ordering;

use huffman_core::{Code, Codeword, EOF, Symbol, TieRule, Tree, inspect};
use itertools::Itertools;

use crate::Text;

/// The low bits of a weight count its leaves, so that a comparison can tell a merged tree.
const LEAF_BITS: u32 = 12;
/// Java keeps one `Integer` for each value up to this.
const MAX_CACHED_INTEGER: i128 = 127;

#[derive(Clone)]
pub struct Model {
    /// What it counted.
    pub text: Text,
    /// Bytes that it has no leaf for, though they occur.
    pub skipped: Vec<u8>,
    /// Bytes that it has a leaf for, though they do not occur.
    pub unused: Vec<u8>,
    pub unused_count: i64,
    pub eof: Option<Symbol>,
    pub eof_count: i64,
    pub eof_place: EofPlace,
    pub order: LeafOrder,
    pub rule: TieRule,
    pub heaviest_first: bool,
    pub merged_weigh_nothing: bool,
    pub compares_by_identity: bool,
    pub hides_nul: bool,
    /// What a `compareTo` that is never negative returns 1 for. For all else it returns 0.
    pub positive_for: Option<fn(Ordering) -> bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EofPlace {
    Last,
    First,
    /// Sorted among the bytes, as one more of them.
    AmongBytes,
}

#[derive(Clone, PartialEq, Eq)]
pub enum LeafOrder {
    Ascending,
    /// As a file's table lists them.
    Listed(Vec<Symbol>),
    /// As a `HashMap` lists them.
    Hashed(MapFilling),
}

/// How a `HashMap` got its keys, which decides their order in each bucket.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MapFilling {
    /// From an array of counts.
    Ascending,
    /// From the text with `put`, which adds a new key at the end of its bucket.
    Put,
    /// From the text with `merge` or `compute`, which add it at the start.
    Merge,
}

impl LeafOrder {
    pub const ALL_HASHED: [LeafOrder; 3] = [
        LeafOrder::Hashed(MapFilling::Put),
        LeafOrder::Hashed(MapFilling::Ascending),
        LeafOrder::Hashed(MapFilling::Merge),
    ];
}

impl Model {
    pub fn right(text: &Text, with_eof: bool) -> Model {
        Model {
            text: text.clone(),
            skipped: Vec::new(),
            unused: Vec::new(),
            unused_count: 0,
            eof: with_eof.then_some(EOF),
            eof_count: 1,
            eof_place: EofPlace::Last,
            order: LeafOrder::Ascending,
            rule: TieRule::Java,
            heaviest_first: false,
            merged_weigh_nothing: false,
            compares_by_identity: false,
            hides_nul: false,
            positive_for: None,
        }
    }

    /// A copy with something changed, as the one way to make a mistake.
    pub fn with(&self, change: impl FnOnce(&mut Model)) -> Vec<Model> {
        let mut changed = self.clone();
        change(&mut changed);
        vec![changed]
    }

    /// A copy for each of the ways to make a mistake.
    pub fn with_each<T>(
        &self,
        ways: impl IntoIterator<Item = T>,
        change: impl Fn(&mut Model, T),
    ) -> Vec<Model> {
        ways.into_iter().flat_map(|way| self.with(|model| change(model, way))).collect()
    }

    pub fn counts(&self, byte: u8) -> bool {
        self.text.count(byte) > 0 && self.skipped.binary_search(&byte).is_err()
    }

    /// The bytes that it counted, in ascending order.
    pub fn counted(&self) -> impl Iterator<Item = u8> + '_ {
        (0..=u8::MAX).filter(|&byte| self.counts(byte))
    }

    /// Whether it writes just these symbols, and has leaves that it does not write or has none.
    /// It may leave out any leaf of count 0.
    pub fn writes(&self, symbols: &[Symbol], hides_leaves: bool) -> bool {
        let is_listed = |symbol: Symbol| symbols.binary_search(&symbol).is_ok();
        let counted = self.counted().filter(|&byte| byte != 0 || !self.hides_nul);
        let mut needed = counted.map(Symbol::from).chain(self.eof);
        let Some(needed) = needed.try_fold(0, |sum, symbol| is_listed(symbol).then_some(sum + 1))
        else {
            return false;
        };
        let unused = self.unused.iter().filter(|&&byte| is_listed(byte.into())).count();
        needed + unused == symbols.len()
            && hides_leaves == (self.hides_nul || unused < self.unused.len())
    }

    /// Its entries for `symbols`, from left to right.
    pub fn entries(&self, symbols: &[Symbol]) -> Vec<(Symbol, Codeword)> {
        // One is added to each count, since an EOF may have the count -1.
        let weight = |count: i64| ((count + 1) as u64) << LEAF_BITS | 1;
        let leaves = self.leaves().into_iter().map(|(symbol, count)| (symbol, weight(count)));
        let tree =
            inspect::tree_ordered_by(leaves, self.rule, |&one, &other| self.compare(one, other));
        let codes = tree.iter().flat_map(Tree::codes);
        codes.filter(|(symbol, _)| symbols.binary_search(symbol).is_ok()).collect()
    }

    pub fn code(&self) -> Option<Code> {
        let symbols = self.leaves().into_iter().map(|(symbol, _)| symbol).sorted().collect_vec();
        Code::new(self.entries(&symbols)).ok()
    }

    /// Symbols with their counts, in the order in which they enter the queue.
    pub fn leaves(&self) -> Vec<(Symbol, i64)> {
        let counted = self.counted().map(|byte| (byte.into(), self.text.count(byte) as i64));
        let unused = self.unused.iter().map(|&byte| (byte.into(), self.unused_count));
        let eof = self.eof.map(|eof| (eof, self.eof_count));
        let eof_at = |place| if self.eof_place == place { eof } else { None };
        let mut leaves: Vec<_> =
            counted.chain(unused).chain(eof_at(EofPlace::AmongBytes)).collect();
        leaves.sort_unstable();
        if let LeafOrder::Listed(listed) = &self.order {
            leaves
                .sort_by_cached_key(|(symbol, _)| listed.iter().position(|other| other == symbol));
        }
        if let LeafOrder::Hashed(filling) = self.order {
            let buckets = hash_buckets(leaves.len());
            leaves.sort_by_key(|&(symbol, _)| {
                (symbol % buckets, self.place_in_bucket(symbol, filling))
            });
        }
        eof_at(EofPlace::First).into_iter().chain(leaves).chain(eof_at(EofPlace::Last)).collect()
    }

    /// A symbol that is not in the text is put in afterwards.
    fn place_in_bucket(&self, symbol: Symbol, filling: MapFilling) -> i64 {
        let byte = u8::try_from(symbol).ok().filter(|&byte| self.text.count(byte) > 0);
        match (filling, byte.map(|byte| self.text.first_seen(byte) as i64)) {
            (MapFilling::Ascending, _) => symbol.into(),
            (MapFilling::Put, Some(first_seen)) => first_seen,
            (MapFilling::Merge, Some(first_seen)) => -first_seen,
            (_, None) => i64::MAX,
        }
    }

    fn compare(&self, one: u128, other: u128) -> Ordering {
        let count = |weight: u128| match (weight % (1 << LEAF_BITS)) as i128 {
            2.. if self.merged_weigh_nothing => 0,
            leaves => (weight >> LEAF_BITS) as i128 - leaves,
        };
        let (one, other) = (count(one), count(other));
        if let Some(is_positive) = self.positive_for {
            return is_positive(one.cmp(&other)).cmp(&false);
        }
        match one.cmp(&other) {
            Ordering::Equal if self.compares_by_identity && one > MAX_CACHED_INTEGER => {
                Ordering::Greater
            }
            order if self.heaviest_first => order.reverse(),
            order => order,
        }
    }
}

/// A `HashMap` has 16 buckets, and doubles them while it is more than three quarters full.
pub fn hash_buckets(keys: usize) -> Symbol {
    (4 * keys).div_ceil(3).next_power_of_two().max(16) as Symbol
}
