//! A prefix code: the table that encoders and decoders are built from.

mod lengths;
#[cfg(feature = "serde")]
mod saved;

use std::fmt;

pub(crate) use self::lengths::{Fill, number_canonically};
use crate::codeword::Leaf;
use crate::counts::present;
use crate::tree::merge;
use crate::{Codeword, EOF, Error, Result, Symbol, TieRule, Tree};

/// A code for each of some symbols, none of them a prefix of another. It need not be complete.
///
/// ```
/// use huffman_core::Code;
/// let code = Code::new([(97, "0".parse()?), (98, "10".parse()?)])?;
/// assert_eq!(code.get(98), Some("10".parse()?));
/// assert!(!code.is_complete());
/// # Ok::<(), huffman_core::Error>(())
/// ```
///
/// With the `serde` feature it can be saved, in JSON as `[[97,"0"],[98,"10"]]`, and is checked when loaded.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Code {
    /// Ascending by symbol.
    leaves: Vec<Leaf>,
    /// The codes that are too long for their leaves, in the same order.
    long: Vec<(Symbol, Codeword)>,
}

impl Code {
    /// Checks that no symbol comes twice and no code begins another.
    ///
    /// # Errors
    /// [`Error::DuplicateSymbol`] or [`Error::NotPrefixFree`].
    pub fn new(entries: impl IntoIterator<Item = (Symbol, Codeword)>) -> Result<Code> {
        let code = Self::unchecked(entries).without_duplicates()?;
        match code.first_overlap() {
            Some((prefix, symbol)) => Err(Error::NotPrefixFree { prefix, symbol }),
            None => Ok(code),
        }
    }

    /// The code of each leaf of `tree`.
    pub fn from_tree(tree: &Tree) -> Code {
        Self::unchecked(tree.codes())
    }

    /// The code of [`Tree::from_counts`], in a fraction of the time that the tree takes.
    pub fn from_counts(counts: &[u64], rule: TieRule) -> Code {
        Self::from_weights(&present(counts, false), rule)
    }

    /// The code of [`Tree::from_counts_with_eof`], likewise.
    pub fn from_counts_with_eof(counts: &[u64], rule: TieRule) -> Code {
        Self::from_weights(&present(counts, true), rule)
    }

    /// The tree whose paths are these codes.
    pub fn to_tree(&self) -> Tree {
        Tree::from_paths(self.iter())
    }

    /// The code of `symbol`.
    pub fn get(&self, symbol: Symbol) -> Option<Codeword> {
        self.leaf(symbol).map(|leaf| self.codeword(leaf))
    }

    /// Each symbol with its code, in ascending order of symbol.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Symbol, Codeword)> + '_ {
        self.leaves.iter().map(|leaf| (leaf.symbol, self.codeword(leaf)))
    }

    /// Each symbol with its code, in the order of the tree's leaves.
    pub fn left_to_right(&self) -> Vec<(Symbol, Codeword)> {
        self.in_order().map(|leaf| (leaf.symbol, self.codeword(leaf))).collect()
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.leaves.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.leaves.is_empty()
    }

    /// Whether every long enough string of bits begins with a code.
    pub fn is_complete(&self) -> bool {
        let mut at_depth = [0usize; Codeword::MAX_LEN + 1];
        self.leaves.iter().for_each(|leaf| at_depth[leaf.len as usize] += 1);
        // From the bottom up, every node has to have a sibling.
        let parents =
            |below: usize, leaves: &usize| below.is_multiple_of(2).then(|| below / 2 + leaves);
        at_depth[..=self.longest()].iter().rev().try_fold(0, parents) == Some(1)
    }

    /// The bits that a text with these counts takes, unless one of its symbols has no code.
    pub fn cost(&self, counts: &[u64]) -> Option<u128> {
        let (mut bits, mut covered) = (0, 0);
        for leaf in &self.leaves {
            let count = counts.get(leaf.symbol as usize).copied().unwrap_or(0);
            (bits, covered) =
                (bits + u128::from(count) * u128::from(leaf.len), covered + usize::from(count > 0));
        }
        (covered == counts.iter().filter(|&&count| count > 0).count()).then_some(bits)
    }

    /// The symbols that have another code in `other`, or that only one of the two has, ascending.
    pub fn differences(&self, other: &Code) -> Vec<Symbol> {
        let changed = self.iter().filter(|&(symbol, codeword)| other.get(symbol) != Some(codeword));
        let added = other.iter().filter(|&(symbol, _)| self.get(symbol).is_none());
        let mut symbols: Vec<_> = changed.chain(added).map(|(symbol, _)| symbol).collect();
        symbols.sort_unstable();
        symbols
    }

    /// The code of distinct (symbol, weight) leaves that enter the queue in this order.
    pub(crate) fn from_weights(weights: &[(Symbol, u64)], rule: TieRule) -> Code {
        let merges = merge(weights.iter().map(|leaf| leaf.1), rule);
        let mut nodes = Vec::with_capacity(weights.len() + merges.len());
        nodes.extend(weights.iter().map(|&(symbol, _)| Leaf { symbol, ..Leaf::default() }));
        nodes.resize(weights.len() + merges.len(), Leaf::default());
        // Backwards, a parent has its path before its children need it.
        for (index, children) in merges.iter().enumerate().rev() {
            let Leaf { bits, len, .. } = nodes[weights.len() + index];
            if len == Leaf::MAX_WHOLE_LEN {
                return Self::from_tree(&Tree::of(weights, rule));
            }
            for (&child, bit) in children.iter().zip([0, 1]) {
                let child = &mut nodes[child as usize];
                (child.bits, child.len) = (bits | bit << len, len + 1);
            }
        }
        nodes.truncate(weights.len());
        Self::of_whole_leaves(nodes)
    }

    /// The caller vouches that no code begins another, or is too long for its leaf.
    pub(crate) fn of_whole_leaves(mut leaves: Vec<Leaf>) -> Code {
        if !leaves.is_sorted_by_key(|leaf| leaf.symbol) {
            leaves.sort_unstable_by_key(|leaf| leaf.symbol);
        }
        Code { leaves, long: Vec::new() }
    }

    /// The caller vouches that no code begins another.
    pub(crate) fn unchecked(entries: impl IntoIterator<Item = (Symbol, Codeword)>) -> Code {
        let mut long = Vec::new();
        let leaves = entries.into_iter().map(|(symbol, codeword)| {
            long.extend(
                (codeword.len() > Leaf::MAX_WHOLE_LEN as usize).then_some((symbol, codeword)),
            );
            Leaf::new(symbol, &codeword)
        });
        let code = Self::of_whole_leaves(leaves.collect());
        long.sort_unstable();
        Code { long, ..code }
    }

    /// The leaves from left to right.
    fn in_order(&self) -> impl Iterator<Item = &Leaf> + Clone {
        let key = |(index, leaf): (usize, &Leaf)| {
            u128::from(leaf.bits.reverse_bits()) << 64 | u128::from(leaf.len) << 32 | index as u128
        };
        let mut keys: Vec<_> = self.leaves.iter().enumerate().map(key).collect();
        let leaf = |key: u128| &self.leaves[key as u32 as usize];
        keys.sort_unstable();
        if !self.long.is_empty() {
            keys.sort_by_key(|&key| self.codeword(leaf(key)));
        }
        keys.into_iter().map(leaf)
    }

    /// A symbol whose code begins another's, and that other.
    pub(crate) fn first_overlap(&self) -> Option<(Symbol, Symbol)> {
        // In sorted order a prefix stands right before some code that it begins.
        let order = self.in_order();
        let overlap = order.clone().zip(order.skip(1)).find(|(one, next)| {
            one.len.min(Leaf::MAX_WHOLE_LEN) <= (one.bits ^ next.bits).trailing_zeros()
                && self.codeword(one).is_prefix_of(&self.codeword(next))
        });
        overlap.map(|(prefix, longer)| (prefix.symbol, longer.symbol))
    }

    pub(crate) fn without_duplicates(self) -> Result<Code> {
        match self.leaves.windows(2).find(|pair| pair[0].symbol == pair[1].symbol) {
            Some(pair) => Err(Error::DuplicateSymbol { symbol: pair[0].symbol }),
            None => Ok(self),
        }
    }

    pub(crate) fn leaves(&self) -> &[Leaf] {
        &self.leaves
    }

    pub(crate) fn leaf(&self, symbol: Symbol) -> Option<&Leaf> {
        // Every stream asks for its EOF, which comes last.
        self.leaves.last().filter(|last| last.symbol == symbol).or_else(|| {
            Some(&self.leaves[self.leaves.binary_search_by_key(&symbol, |leaf| leaf.symbol).ok()?])
        })
    }

    /// The whole code of one of its leaves.
    #[inline]
    pub(crate) fn codeword(&self, leaf: &Leaf) -> Codeword {
        if leaf.len <= Leaf::MAX_WHOLE_LEN {
            return Codeword::from_words([leaf.bits, 0, 0, 0], leaf.len as usize);
        }
        self.long[self.long.partition_point(|&(symbol, _)| symbol < leaf.symbol)].1
    }

    pub(crate) fn longest(&self) -> usize {
        self.leaves.iter().fold(0, |longest, leaf| longest.max(leaf.len)) as usize
    }

    /// The bytes that a text may hold.
    pub(crate) fn bytes(&self, eof: Option<Symbol>) -> impl Iterator<Item = &Leaf> + Clone {
        let (eof, bytes) =
            (eof.unwrap_or(EOF), self.leaves.partition_point(|leaf| leaf.symbol < EOF));
        self.leaves[..bytes].iter().filter(move |leaf| leaf.symbol != eof)
    }

    /// The codes of the bytes, and of `eof`: all that a stream of bytes can hold.
    pub(crate) fn of_bytes_and(&self, eof: Option<Symbol>) -> Code {
        Self::unchecked(self.iter().filter(|&(symbol, _)| symbol < 256 || Some(symbol) == eof))
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Code").field("entries", &Vec::from_iter(self.iter())).finish()
    }
}
