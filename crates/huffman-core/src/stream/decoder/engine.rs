//! Decoding a stretch of bits in memory, by the fastest means that its size is worth.

use std::sync::OnceLock;

use super::batch::Tools;
use super::input::{Cursor, Stop};
use super::lanes::{self, LaneState};
use super::steps::Steps;
use crate::kernel::{DecodeTable, MAX_WIDTH, SortedCodes};
use crate::{Code, Options, Symbol};

/// The bits of input that repay a table of several bytes, and its width.
const WIDTHS: [(usize, usize); 3] = [(28 << 10, 11), (140 << 10, 12), (400 << 10, MAX_WIDTH)];

/// A code's tables.
pub(crate) struct Engine {
    pub(super) steps: Steps,
    sorted: SortedCodes,
    tables: [OnceLock<DecodeTable>; WIDTHS.len()],
}

impl Engine {
    #[inline]
    pub fn new(code: Code, eof: Option<Symbol>) -> Engine {
        let sorted = SortedCodes::new(code.bytes(eof));
        Engine { steps: Steps::new(code, eof, &sorted), sorted, tables: Default::default() }
    }

    /// The byte whose code is empty, if that is the whole code.
    pub(super) fn lone_byte(&self) -> Option<u8> {
        match self.steps.code.leaves() {
            [lone] if lone.len == 0 && self.steps.eof.is_none() => lone.symbol.try_into().ok(),
            _ => None,
        }
    }

    /// Every code of a byte is a multiple of this long, so only such offsets can begin one.
    pub(super) fn grain(&self) -> usize {
        let mut grain = 0;
        for leaf in self.steps.code.bytes(self.steps.eof.map(|eof| eof.symbol)) {
            let mut len = leaf.len;
            while len != 0 {
                (grain, len) = (len, grain % len);
            }
            if grain == 1 {
                break;
            }
        }
        grain.max(1) as usize
    }

    /// The widest table that there is, or that so many bits are worth.
    pub fn table_for(&self, bits: usize) -> &DecodeTable {
        let mut tables = self.tables.iter().zip(WIDTHS).rev();
        match tables.find(|(table, (worth, _))| bits >= *worth || table.get().is_some()) {
            Some((table, (_, width))) => {
                table.get_or_init(|| DecodeTable::of_several_bytes(&self.sorted, width))
            }
            None => &self.steps.table,
        }
    }

    /// Decodes as far as it can. The cursor ends after the last byte's code.
    pub fn run(&self, cursor: &mut Cursor<'_>, lanes: &mut LaneState, options: &Options) -> Stop {
        let (steps, kernel) = (&self.steps, options.kernel);
        let bits = cursor.input.limit.saturating_sub(cursor.position);
        let table = self.table_for(bits);
        if options.lanes && bits >= lanes::WORTH_BITS {
            lanes.run(Tools { steps, table, kernel, grain: self.grain() }, cursor);
        }
        steps.walk(table, cursor, usize::MAX, kernel).err().unwrap_or(Stop::Limit)
    }
}
