//! Decoding a stretch of bits in memory, by the fastest means that its size is worth.

use std::sync::OnceLock;

use super::batch::Tools;
use super::input::{Cursor, Stop};
use super::lanes::{self, LaneState};
use super::steps::Steps;
use crate::codeword::Leaf;
use crate::kernel::{DecodeTable, MAX_WIDTH};
use crate::{Code, Options, Symbol};

/// The bits of input that repay a table of several bytes, and its width.
const WIDTHS: [(usize, usize); 4] =
    [(12 << 10, 10), (40 << 10, 11), (140 << 10, 12), (400 << 10, MAX_WIDTH)];

/// A code's tables.
pub(crate) struct Engine {
    pub(super) steps: Steps,
    tables: [OnceLock<DecodeTable>; WIDTHS.len()],
}

impl Engine {
    #[inline]
    pub fn new(code: Code, eof: Option<Symbol>) -> Engine {
        Engine { steps: Steps::new(code, eof), tables: Default::default() }
    }

    /// An engine for these bytes, if they are a complete prefix code. Building a table shows that
    /// at no further cost, unless a code is too long for it.
    #[inline]
    pub fn if_complete(leaves: Vec<Leaf>) -> Option<Engine> {
        let engine = Engine::new(Code::of_whole_leaves(leaves), None);
        let Steps { table, code, .. } = &engine.steps;
        let is_complete = match table.holds_all() {
            true => !table.has_overlaps && table.lengths.fill_all_space(),
            false => code.is_complete() && code.first_overlap().is_none(),
        };
        is_complete.then_some(engine)
    }

    /// The lengths of the shortest and the longest code of a byte.
    #[inline]
    pub fn lens(&self) -> (usize, usize) {
        let Steps { table, code, .. } = &self.steps;
        (
            table.lengths.shortest(),
            if table.holds_all() { table.lengths.longest() } else { code.longest() },
        )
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
        if self.steps.table.lengths.has_neighbours() {
            return 1;
        }
        self.steps.bytes().fold(0, |grain, leaf| greatest_common_divisor(grain, leaf.len)).max(1)
            as usize
    }

    pub(super) fn build_all_tables(&self) {
        self.table_for(usize::MAX);
        self.steps.search();
    }

    /// The widest table that there is, or that so many bits are worth.
    #[inline]
    fn table_for(&self, bits: usize) -> &DecodeTable {
        for (table, &(worth, width)) in self.tables.iter().zip(&WIDTHS).rev() {
            if bits >= worth || table.get().is_some() {
                return table
                    .get_or_init(|| DecodeTable::of_several_bytes(self.steps.bytes(), width));
            }
        }
        &self.steps.table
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

fn greatest_common_divisor(mut one: u32, mut other: u32) -> u32 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}
