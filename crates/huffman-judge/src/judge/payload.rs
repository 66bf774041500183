//! Finding the code under which some bits are a known text.

use huffman_core::{BitOrder, BitReader, Code, Codeword, Counts, Symbol, TieRule};

use crate::cause::causes::{Cause, CauseSet, Proof};
use crate::cause::mistakes::mirrored;
use crate::cause::model::Model;

/// How many symbols the search for an unknown code may compare before it gives up.
const MAX_SEARCH_STEPS: usize = 4_000_000;

pub fn bits_of(payload: &[u8], order: BitOrder) -> Vec<bool> {
    BitReader::new(payload, order).map_while(Result::ok).collect()
}

/// What follows in `bits`, if they begin with `text` under `code`.
pub fn after_text<'a>(mut bits: &'a [bool], code: &Code, text: &[u8]) -> Option<&'a [bool]> {
    for &byte in text {
        bits = after_codeword(bits, code.get(byte.into())?)?;
    }
    Some(bits)
}

pub fn after_codeword(bits: &[bool], codeword: Codeword) -> Option<&[bool]> {
    let (start, rest) = bits.split_at_checked(codeword.len())?;
    codeword.bits().eq(start.iter().copied()).then_some(rest)
}

/// The codes that `model` gives with no mistake in its queue or with one, mirrored or not.
pub fn codes_with_mistakes(model: &Model) -> Vec<(CauseSet, Code)> {
    let mut models = vec![(CauseSet::empty(), model.clone())];
    for cause in Cause::MaxHeap | Cause::MergedWeight | Cause::IntegerIdentity {
        if let Proof::Tree(ways) = cause.proof() {
            models.extend(ways(model).into_iter().map(|wrong| (cause.into(), wrong)));
        }
    }
    let codes = models.into_iter().filter_map(|(causes, model)| Some((causes, model.code()?)));
    codes
        .flat_map(|(causes, code)| [(causes | Cause::Mirrored, mirrored(&code)), (causes, code)])
        .collect()
}

/// The length of `text` under an optimal code.
pub fn least_bits(counts: &Counts) -> u128 {
    Code::from_counts(counts, TieRule::Java).cost(counts).unwrap_or(0)
}

/// Any optimal code under which `bits` are `text` and then the filling of a byte.
///
/// Where a symbol first occurs, its code is the next few bits. Each likely length is tried, and a
/// wrong one soon clashes with another symbol's code or with its own next use.
pub fn find_optimal_code(bits: &[bool], text: &[u8]) -> Option<Code> {
    let counts = Counts::of(text);
    let least = least_bits(&counts) as usize;
    let bits = bits.get(..least).filter(|_| least.next_multiple_of(8) == bits.len())?;
    let ours = Code::from_counts(&counts, TieRule::Java);
    let mut search = CodeSearch { ours, counts, known: [None; 256], steps_left: MAX_SEARCH_STEPS };
    if !search.reaches_the_end(bits, text) {
        return None;
    }
    let found = (0..).zip(search.known).filter_map(|(symbol, bits)| Some((symbol, bits?)));
    let entry = |(symbol, bits): (Symbol, &[bool])| {
        Some((symbol, Codeword::from_bits(bits.iter().copied()).ok()?))
    };
    Code::new(found.map(entry).collect::<Option<Vec<_>>>()?).ok()
}

struct CodeSearch<'a> {
    ours: Code,
    counts: Counts,
    /// The code of each byte that has occurred so far.
    known: [Option<&'a [bool]>; 256],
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
        bits.is_empty()
    }

    fn try_each_length(&mut self, byte: u8, bits: &'a [bool], later_text: &[u8]) -> bool {
        for length in self.likely_lengths(byte) {
            let Some((code, rest)) = bits.split_at_checked(length) else { continue };
            self.steps_left = self.steps_left.saturating_sub(self.ours.len());
            let clashes = |other: &&[bool]| other.starts_with(code) || code.starts_with(other);
            if self.steps_left == 0 || self.known.iter().flatten().any(clashes) {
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

    /// Ties move a leaf little: first the lengths that we give bytes of its count, then one off.
    fn likely_lengths(&self, byte: u8) -> Vec<usize> {
        let count = self.counts[usize::from(byte)];
        let peers = self.ours.iter().filter(|&(symbol, _)| self.counts[symbol as usize] == count);
        let lengths = Vec::from_iter(peers.map(|(_, codeword)| codeword.len()));
        let shortest = lengths.iter().copied().min().unwrap_or(1);
        let longest = lengths.iter().copied().max().unwrap_or(1);
        let all = (shortest..=longest + 1).chain(shortest.checked_sub(1));
        all.filter(|&length| length > 0).collect()
    }
}
