//! Decoding symbols of any size, in one lane.

use std::sync::OnceLock;

use super::input::{Input, PEEK_BITS, Stop};
use super::search::Search;
use crate::{Code, Symbol};

/// The table has up to 2 to this power entries for each symbol. Any longer codes are then so rare
/// that a search will do.
const SPARE_BITS: u32 = 3;
const MAX_WIDTH: u32 = 24;
/// For a smaller table of lengths, one symbol in so many may go to the search.
const RARE: usize = 200;
const BATCH: usize = 2048;

/// What each `width` bits begin with. A look-up waits only for the length that the one before gave,
/// so the lengths are kept apart, where more of them fit in the cache.
#[derive(Clone)]
pub(super) struct SymbolTable {
    /// 0 where the search has to tell.
    lens: Vec<u8>,
    symbols: Vec<Symbol>,
    width: usize,
    eof: Option<Symbol>,
    search: OnceLock<Search>,
}

impl SymbolTable {
    pub fn new(code: &Code, eof: Option<Symbol>) -> SymbolTable {
        let width =
            ((code.len() + 1).ilog2() + SPARE_BITS).min(MAX_WIDTH).min(code.longest() as u32);
        let (mut lens, mut symbols) = (vec![0; 1 << width], vec![0; 1 << width]);
        for leaf in
            code.leaves().iter().filter(|leaf| leaf.len <= width && Some(leaf.symbol) != eof)
        {
            for index in (leaf.bits as usize..1 << width).step_by(1 << leaf.len) {
                (lens[index], symbols[index]) = (leaf.len as u8, leaf.symbol);
            }
        }
        // Deep leaves have siblings, so the last bits seldom tell a length.
        while let (low, high @ [_, ..]) = lens.split_at(lens.len().div_ceil(2)) {
            let merged = Vec::from_iter(
                low.iter().zip(high).map(|(&low, &high)| if low == high { low } else { 0 }),
            );
            if merged.iter().filter(|&&len| len == 0).count() > merged.len() / RARE {
                break;
            }
            lens = merged;
        }
        SymbolTable { lens, symbols, width: width as usize, eof, search: OnceLock::new() }
    }

    /// Decodes until `out` has `full` symbols. Returns why it stopped, and at which bit.
    pub fn run(
        &self,
        code: &Code,
        input: Input<'_>,
        out: &mut Vec<Symbol>,
        full: usize,
    ) -> (Stop, usize) {
        let (mut position, mut batch) = (0, [0; BATCH]);
        let last = self.symbols.len() - 1;
        loop {
            let room = BATCH.min(full - out.len());
            let filled = self.look_up(input, &mut position, &mut batch[..room]);
            out.extend(batch[..filled].iter().map(|&bits| self.symbols[bits as usize & last]));
            if filled + PEEK_BITS >= BATCH {
                continue;
            }
            let index = input.peek(position) as usize % self.symbols.len();
            let next = match usize::from(self.lens[index % self.lens.len()]) {
                0 => self.search.get_or_init(|| Search::new(code, |_| true)).next(input, position),
                len if position + len > input.limit => Err(Stop::Limit),
                len => Ok((self.symbols[index], len)),
            };
            match next {
                Err(stop) => return (stop, position),
                Ok((symbol, len)) if Some(symbol) == self.eof => return (Stop::Eof(len), position),
                Ok(_) if out.len() == full => return (Stop::Full, position),
                Ok((symbol, len)) => {
                    out.push(symbol);
                    position += len;
                }
            }
        }
    }

    /// Fills the start of `batch` with the bits that each code begins, up to a code that needs the search or is near the limit.
    fn look_up(&self, input: Input<'_>, position: &mut usize, batch: &mut [u32]) -> usize {
        let (mask, mut filled) = (self.lens.len() - 1, 0);
        let (lens, mut at) = (&self.lens[..=mask], *position);
        'rounds: for round in batch.chunks_exact_mut(PEEK_BITS / self.width.max(1)) {
            if at + PEEK_BITS > input.limit {
                break;
            }
            let mut word = input.peek(at);
            for slot in round {
                let len = lens[word as usize & mask];
                if len == 0 {
                    break 'rounds;
                }
                (*slot, filled) = (word as u32, filled + 1);
                (word, at) = (word >> len, at + usize::from(len));
            }
        }
        *position = at;
        filled
    }
}
