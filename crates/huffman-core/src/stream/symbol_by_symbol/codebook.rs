//! A code's tables for reading and writing single symbols.

use std::fmt;

use crate::codeword::Leaf;
use crate::stream::decoder::Search;
use crate::stream::encoder::dense_leaves;
use crate::{BitOrder, Code, Symbol};

/// The bits that index a table: two more than it takes to number the symbols, within these bounds.
const MIN_WIDTH: u32 = 12;
pub(super) const MAX_WIDTH: u32 = 20;

/// Each at the index of its discriminant.
const ORDERS: [BitOrder; 2] = [BitOrder::LsbFirst, BitOrder::MsbFirst];

/// A [`Code`] with the tables that [`SymbolReader`](crate::SymbolReader) and
/// [`SymbolWriter`](crate::SymbolWriter) need. Make it once, and use it for any number of streams
/// in either bit order.
#[derive(Clone)]
pub struct Codebook {
    pub(super) code: Code,
    /// By symbol: its codeword as a number in each bit order, and its length. A length of 0 means
    /// that `code` has to be asked.
    by_symbol: Vec<([u32; 2], u32)>,
    /// Finds the codes that are longer than `width`.
    pub(super) search: Search,
    width: u32,
    /// For each bit order, what each `width` bits begin with.
    tables: [Vec<Entry>; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub symbol: Symbol,
    pub len: u8,
    /// The byte after `symbol` and the length of both, if two bytes fit. Else the length is `len`.
    pub second_byte: u8,
    pub pair_len: u8,
    /// How many bytes that is: none if `symbol` is no byte.
    pub byte_count: u8,
}

impl Entry {
    const NONE: Entry =
        Entry { symbol: 0, len: u8::MAX, second_byte: 0, pair_len: u8::MAX, byte_count: 0 };

    fn of(leaf: &Leaf) -> Entry {
        let (symbol, len) = (leaf.symbol, leaf.len as u8);
        match leaf.symbol < 256 && len > 0 {
            true => Entry { symbol, len, second_byte: 0, pair_len: len, byte_count: 1 },
            false => Entry { symbol, len, ..Entry::NONE },
        }
    }

    fn followed_by(self, next: Entry, width: u32) -> Entry {
        let pair_len = self.pair_len.saturating_add(next.pair_len);
        match u32::from(pair_len) <= width {
            true => Entry { second_byte: next.symbol as u8, pair_len, byte_count: 2, ..self },
            false => self,
        }
    }
}

impl Codebook {
    /// Builds the tables. For up to 2,000 symbols they take at most 100 KiB.
    pub fn new(code: &Code) -> Codebook {
        let width = ((code.len() + 1).ilog2() + 2).clamp(MIN_WIDTH, MAX_WIDTH);
        let width = width.min(2 * code.longest().max(1) as u32);
        let mut singles = vec![Entry::NONE; 1 << width];
        for leaf in code.leaves().iter().filter(|leaf| leaf.len <= width) {
            let entries = singles[leaf.bits as usize..].iter_mut().step_by(1 << leaf.len);
            entries.for_each(|entry| *entry = Entry::of(leaf));
        }
        let table = |order| {
            let entries = (0..1 << width).map(|index| {
                let bits = as_number(index, width, order);
                let first = singles[bits as usize];
                first.followed_by(singles[bits.unbounded_shr(first.len.into()) as usize], width)
            });
            entries.collect()
        };
        let by_symbol = dense_leaves(code, None).into_iter().map(|leaf| match leaf.len {
            len @ ..=u32::BITS => (ORDERS.map(|order| as_number(leaf.bits, len, order)), len),
            _ => ([0; 2], 0),
        });
        Codebook {
            code: code.clone(),
            by_symbol: by_symbol.collect(),
            search: Search::new(code, |_| true),
            width,
            tables: ORDERS.map(table),
        }
    }

    #[inline(always)]
    pub(super) fn look_up(&self, window: u64, order: BitOrder) -> &Entry {
        let index = match order {
            BitOrder::LsbFirst => window & !(!0 << self.width),
            BitOrder::MsbFirst => window >> (64 - self.width),
        };
        &self.tables[order as usize][index as usize]
    }

    /// No codeword that `window` begins with is shorter than this.
    #[inline(always)]
    pub(super) fn least_len(&self, window: u64, order: BitOrder) -> usize {
        usize::from(self.look_up(window, order).len).min(self.width as usize + 1)
    }

    /// The codeword as a number, and its length, if it is in the table.
    #[inline(always)]
    pub(super) fn short_codeword(&self, symbol: Symbol, order: BitOrder) -> Option<(u32, u32)> {
        let &(numbers, len) = self.by_symbol.get(symbol as usize)?;
        (len > 0).then_some((numbers[order as usize], len))
    }
}

/// The number that a reader makes of `len` bits, at most 32, of which the first is lowest in `bits`.
pub(super) fn as_number(bits: u64, len: u32, order: BitOrder) -> u32 {
    match order {
        BitOrder::LsbFirst => bits as u32,
        BitOrder::MsbFirst => (bits as u32).reverse_bits().unbounded_shr(u32::BITS - len),
    }
}

impl fmt::Debug for Codebook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Codebook").field("code", &self.code).finish_non_exhaustive()
    }
}
