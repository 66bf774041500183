//! Finding an optimal code under which some bits are a known text, however its ties fell.
//!
//! Where a symbol first occurs, its code is the next few bits. Each length that an optimal code can
//! give it is tried, and a wrong one soon clashes with another symbol's code or with its own next use.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use huffman_core::{Code, Codeword, Counts, EOF, Symbol, TieRule, Tree};

use crate::CannotJudge;

/// How many codes the search may compare before it gives up, besides one pass over the text.
const MAX_STEPS: usize = 40_000_000;

/// What the bits have of an EOF.
#[derive(Clone, Copy, PartialEq)]
pub enum EofUse {
    NoLeaf,
    /// It has a leaf, and its code is not written.
    Unwritten,
    Written,
}

/// Whether a leaf leaves the queue before the trees that weigh as much, and so lies deepest.
#[derive(Clone, Copy)]
pub enum Favoured {
    First,
    Last,
}

/// An optimal code in which every tie of `symbol` falls one way.
pub fn code_favouring(leaves: &[(Symbol, u64)], symbol: Symbol, ties: Favoured) -> Code {
    // More than any depth, so that changing one weight by 1 decides nothing but ties.
    const SCALE: u64 = 512;
    let weighted = leaves.iter().map(|&(leaf, count)| match ties {
        _ if leaf != symbol => (leaf, SCALE * count),
        Favoured::First => (leaf, SCALE * count - 1),
        Favoured::Last => (leaf, SCALE * count + 1),
    });
    Code::from_tree(&Tree::from_leaves(weighted, TieRule::Java).expect("257 leaves have a code"))
}

pub fn leaves_of(counts: &Counts, with_eof: bool) -> Vec<(Symbol, u64)> {
    let bytes = counts.present().map(|(byte, count)| (byte.into(), count));
    bytes.chain(with_eof.then_some((EOF, 1))).collect()
}

/// A code under which all of `bits` are `text`. The caller has seen that they are as few as can be.
///
/// None means that there is no such code. It is an error if the search was given up.
pub fn find(bits: &[bool], text: &[u8], eof: EofUse) -> Result<Option<Code>, CannotJudge> {
    let leaves = leaves_of(&Counts::of(text), eof != EofUse::NoLeaf);
    let mut search = CodeSearch {
        lengths: possible_lengths(&leaves),
        known: vec![None; EOF as usize + 1],
        ends_in_eof: eof == EofUse::Written,
        steps_left: MAX_STEPS + text.len(),
    };
    if search.reaches_the_end(bits, text) {
        Ok(search.code())
    } else if search.steps_left == 0 {
        Err(CannotJudge("its size is right, but the search for its code took too long".into()))
    } else {
        Ok(None)
    }
}

/// The lengths that optimal codes give each symbol. A lone symbol gets one bit.
fn possible_lengths(leaves: &[(Symbol, u64)]) -> BTreeMap<Symbol, RangeInclusive<usize>> {
    let mut by_count = BTreeMap::new();
    let lengths = |&(symbol, count): &(Symbol, u64)| {
        let depth = |ties| {
            let codeword = code_favouring(leaves, symbol, ties).get(symbol);
            codeword.map_or(0, |codeword| codeword.len()).max(1)
        };
        let range =
            by_count.entry(count).or_insert_with(|| depth(Favoured::Last)..=depth(Favoured::First));
        (symbol, range.clone())
    };
    leaves.iter().map(lengths).collect()
}

struct CodeSearch<'a> {
    lengths: BTreeMap<Symbol, RangeInclusive<usize>>,
    /// The code of each symbol that has occurred so far.
    known: Vec<Option<&'a [bool]>>,
    ends_in_eof: bool,
    steps_left: usize,
}

impl<'a> CodeSearch<'a> {
    /// It calls itself once for each distinct byte.
    fn reaches_the_end(&mut self, mut bits: &'a [bool], text: &[u8]) -> bool {
        for (at, &byte) in text.iter().enumerate() {
            self.steps_left = self.steps_left.saturating_sub(1);
            match self.known[usize::from(byte)].map(|code| bits.strip_prefix(code)) {
                Some(Some(rest)) => bits = rest,
                Some(None) => return false,
                None => return self.try_each_length(byte, bits, &text[at + 1..]),
            }
        }
        if !self.ends_in_eof {
            return bits.is_empty();
        }
        let is_eof = self.lengths[&EOF].contains(&bits.len()) && !self.clashes(bits);
        self.known[EOF as usize] = is_eof.then_some(bits);
        is_eof
    }

    fn try_each_length(&mut self, byte: u8, bits: &'a [bool], later_text: &[u8]) -> bool {
        for length in self.lengths[&byte.into()].clone() {
            let Some((code, rest)) = bits.split_at_checked(length) else { break };
            self.steps_left = self.steps_left.saturating_sub(self.known.len());
            if self.steps_left == 0 || self.clashes(code) {
                continue;
            }
            self.known[usize::from(byte)] = Some(code);
            if self.reaches_the_end(rest, later_text) {
                return true;
            }
            self.known[usize::from(byte)] = None;
        }
        false
    }

    fn clashes(&self, code: &[bool]) -> bool {
        self.known.iter().flatten().any(|other| other.starts_with(code) || code.starts_with(other))
    }

    fn code(&self) -> Option<Code> {
        let found = (0..).zip(&self.known).filter_map(|(symbol, bits)| Some((symbol, (*bits)?)));
        let entry = |(symbol, bits): (Symbol, &[bool])| {
            Some((symbol, Codeword::from_bits(bits.iter().copied()).ok()?))
        };
        Code::new(found.map(entry).collect::<Option<Vec<_>>>()?).ok()
    }
}
