//! The code of a DEFLATE block (RFC 1951): the fixed one, or one that the block lists by lengths.
//!
//! The lengths of the literal code and of the distance code stand in a row. That row is run-length
//! coded, under a second code whose own lengths come first.

use std::iter::repeat_n;
use std::sync::LazyLock;

use crate::kernel::BitBuffer;
use crate::stream::Input;
use crate::{Code, Counts, EOF, Symbol};

/// What the two bits after a block's first say.
pub(super) const STORED: u64 = 0;
pub(super) const FIXED: u64 = 1;
pub(super) const LISTED: u64 = 2;

const MAX_LEN: usize = 15;
const MAX_SECOND_LEN: usize = 7;
/// The order in which the second code's lengths are listed, so that the rare ones can be left off.
const SECOND_ORDER: [Symbol; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
/// The second code's symbols for runs: of the last length, of a few zeros and of many.
const RUNS: [RunKind; 3] = [
    RunKind { symbol: 16, least: 3, extra_bits: 2 },
    RunKind { symbol: 17, least: 3, extra_bits: 3 },
    RunKind { symbol: 18, least: 11, extra_bits: 7 },
];

struct RunKind {
    symbol: Symbol,
    least: usize,
    extra_bits: u32,
}

pub(super) static FIXED_CODE: LazyLock<Code> = LazyLock::new(|| {
    let lens =
        [(8, 144), (9, 112), (7, 24), (8, 8)].into_iter().flat_map(|(len, n)| repeat_n(len, n));
    Code::from_lengths((0..).zip(lens)).expect("the lengths are those of the standard")
});

/// The best code for a text that is not empty, and the fields that list it, as (bits, length).
pub(super) fn listed(counts: &Counts) -> (Code, Vec<(u64, u32)>) {
    let code =
        Code::length_limited(&[counts, &[1][..]].concat(), MAX_LEN).expect("257 symbols fit");
    // Some readers refuse an incomplete code, so the distance code has two symbols, though unused.
    let mut lens = [0; EOF as usize + 3];
    lens[EOF as usize + 1..].fill(1);
    code.leaves().iter().for_each(|leaf| lens[leaf.symbol as usize] = leaf.len);

    let tokens = run_length_coded(&lens);
    let mut token_counts = [0; SECOND_ORDER.len()];
    tokens.iter().for_each(|&(symbol, _)| token_counts[symbol as usize] += 1);
    // It has two symbols or more: 259 lengths of 1 would be no code.
    let second = Code::length_limited(&token_counts, MAX_SECOND_LEN).expect("19 symbols fit");
    let second_lens = SECOND_ORDER.map(|symbol| second.leaf(symbol).map_or(0, |leaf| leaf.len));
    let listed = second_lens.iter().rposition(|&len| len > 0).map_or(4, |last| 4.max(last + 1));

    let mut fields = vec![(0, 5), (1, 5), (listed as u64 - 4, 4)];
    fields.extend(second_lens[..listed].iter().map(|&len| (len.into(), 3)));
    for (symbol, extra) in tokens {
        fields
            .extend(second.leaf(symbol).map(|leaf| (leaf.bits, leaf.len)).into_iter().chain(extra));
    }
    (code, fields)
}

/// Symbols of the second code, with their extra bits.
fn run_length_coded(lens: &[u32]) -> Vec<(Symbol, Option<(u64, u32)>)> {
    let mut tokens = Vec::with_capacity(lens.len());
    for run in lens.chunk_by(|one, other| one == other) {
        let (len, mut left) = (run[0], run.len());
        if len > 0 {
            tokens.push((len, None));
            left -= 1;
        }
        let kinds = if len > 0 { &RUNS[..1] } else { &RUNS[1..] };
        while let Some(kind) = kinds.iter().rfind(|kind| kind.least <= left) {
            let extra = (left - kind.least).min((1 << kind.extra_bits) - 1);
            tokens.push((kind.symbol, Some((extra as u64, kind.extra_bits))));
            left -= kind.least + extra;
        }
        tokens.extend(repeat_n((len, None), left));
    }
    tokens
}

pub(super) fn begin_block(kind: u64, is_final: bool, out: &mut BitBuffer<'_>) {
    out.push(kind << 1 | u64::from(is_final), 3);
}

/// Fields of a few bits. Past the end of the input they are zero.
pub(super) struct Fields<'a> {
    pub input: Input<'a>,
    pub position: usize,
}

impl Fields<'_> {
    pub fn take(&mut self, bits: u32) -> usize {
        let field = self.input.peek(self.position) as usize % (1 << bits);
        self.position += bits as usize;
        field
    }

    /// Reads the list that [`listed`] writes. Fails with what is wrong with it.
    pub fn listed_code(&mut self) -> Result<Code, &'static str> {
        let (literals, distances) = (257 + self.take(5), 1 + self.take(5));
        let second_lens = SECOND_ORDER.into_iter().take(4 + self.take(4));
        let second = code_of(second_lens.map(|symbol| (symbol, self.take(3))));
        let second = second.filter(Code::is_complete).ok_or("its table's code is not complete")?;
        let mut table = [(0, 0); 1 << MAX_SECOND_LEN];
        for leaf in second.leaves() {
            let places = table[leaf.bits as usize..].iter_mut().step_by(1 << leaf.len);
            places.for_each(|place| *place = (leaf.symbol as u8, leaf.len as u8));
        }

        let mut lens = Vec::with_capacity(literals + distances);
        while lens.len() < literals + distances {
            let (symbol, len) = table[self.input.peek(self.position) as usize % table.len()];
            self.position += usize::from(len);
            let Some(kind) = RUNS.iter().find(|kind| kind.symbol == symbol.into()) else {
                lens.push(symbol);
                continue;
            };
            let repeated =
                if kind.symbol == RUNS[0].symbol { lens.last().copied() } else { Some(0) };
            let repeated = repeated.ok_or("its table repeats a length before the first")?;
            lens.extend(repeat_n(repeated, kind.least + self.take(kind.extra_bits)));
        }
        if lens.len() > literals + distances || lens[EOF as usize] == 0 {
            return Err("its table is too long, or has no code for the block's end");
        }
        let code = code_of((0..).zip(lens[..literals].iter().map(|&len| len.into())));
        code.filter(|code| code.is_complete() || code.len() == 1).ok_or("its code is not complete")
    }
}

fn code_of(lens: impl Iterator<Item = (Symbol, usize)>) -> Option<Code> {
    Code::from_lengths(lens.filter(|&(_, len)| len > 0)).ok()
}
