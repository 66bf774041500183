//! Decoding symbols of any size, in one lane.

use std::sync::OnceLock;

use super::input::{Input, Stop};
use super::search::Search;
use crate::{Code, Symbol};

/// The table has up to 2 to this power entries for each symbol. Any longer codes are then so rare
/// that a search will do.
const SPARE_BITS: u32 = 3;
const MAX_WIDTH: u32 = 24;
/// The bits that one look at the input is sure to give.
const PEEK_BITS: usize = 57;
const BATCH: usize = 256;

/// What each `width` bits begin with. A look-up waits only for the length that the one before gave,
/// so the lengths are kept apart, where more of them fit in the cache.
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
        loop {
            let room = BATCH.min(full - out.len());
            let filled = self.look_up(input, &mut position, &mut batch[..room]);
            out.extend_from_slice(&batch[..filled]);
            if filled + PEEK_BITS >= BATCH {
                continue;
            }
            let index = input.peek(position) as usize % self.lens.len();
            let next = match usize::from(self.lens[index]) {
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

    /// Fills the start of `batch`, up to a code that needs the search or is near the limit.
    fn look_up(&self, input: Input<'_>, position: &mut usize, batch: &mut [Symbol]) -> usize {
        let (mask, mut filled) = (self.lens.len() - 1, 0);
        let (lens, symbols, mut at) = (&self.lens[..=mask], &self.symbols[..=mask], *position);
        'rounds: for round in batch.chunks_exact_mut(PEEK_BITS / self.width.max(1)) {
            if at + PEEK_BITS > input.limit {
                break;
            }
            let mut word = input.peek(at);
            for slot in round {
                let index = word as usize & mask;
                let len = lens[index];
                if len == 0 {
                    break 'rounds;
                }
                (*slot, filled) = (symbols[index], filled + 1);
                (word, at) = (word >> len, at + usize::from(len));
            }
        }
        *position = at;
        filled
    }
}
