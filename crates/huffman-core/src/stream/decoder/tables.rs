//! Decoding a stretch of bits in memory, by the fastest means that its size is worth.

use std::sync::OnceLock;

use super::batch::{LaneBuffers, Tools};
use super::input::{Cursor, Stop};
use super::lanes;
use super::pacing::Pacing;
use super::steps::Steps;
use crate::divisor::greatest_common_divisor;
use crate::kernel::DecodeTable;
use crate::tuning::{ENGLISH_BITS, FIRST_TABLE_WIDTH, LANES_FROM_BITS, WIDE_TABLES};
use crate::{Code, Options, Symbol};

/// A code's tables. The wide ones are built when an input is worth them.
#[derive(Clone)]
pub(super) struct Tables {
    pub steps: Steps,
    /// Boxed, so that a decoder is cheap to move.
    wide: [OnceLock<Box<DecodeTable>>; WIDE_TABLES.len()],
}

impl Tables {
    #[inline]
    pub fn new(code: Code, eof: Option<Symbol>) -> Tables {
        Tables { steps: Steps::new(code, eof), wide: Default::default() }
    }

    /// Whether a code of bytes is prefix-free and complete. Building the first table has shown that
    /// at no further cost, unless a code is too long for it.
    #[inline]
    pub fn has_complete_code(&self) -> bool {
        let Steps { table, code, .. } = &self.steps;
        match table.holds_all() {
            true => !table.has_overlaps && table.lengths.fill_all_space(),
            false => code.is_complete() && code.first_overlap().is_none(),
        }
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
    pub fn lone_byte(&self) -> Option<u8> {
        match self.steps.code.leaves() {
            [lone] if lone.len == 0 && self.steps.eof.is_none() => lone.symbol.try_into().ok(),
            _ => None,
        }
    }

    /// Every code of a byte is a multiple of this long, so only such offsets can begin one.
    pub fn length_unit(&self) -> usize {
        if self.steps.table.lengths.has_neighbours() {
            return 1;
        }
        greatest_common_divisor(self.steps.bytes().map(|leaf| leaf.len.into())).max(1) as usize
    }

    pub fn build_all(&self) {
        self.table_for(usize::MAX);
        self.steps.search();
    }

    /// The widest table that there is, or that so many bits are worth.
    #[inline]
    fn table_for(&self, bits: usize) -> &DecodeTable {
        let ten_codes = self.steps.table.lengths.bits_of(10).max(10);
        // With shorter codes these bits hold more bytes, and a wide entry holds more of them too.
        let bits = bits.max(bits.saturating_mul(ENGLISH_BITS.pow(2)) / ten_codes.pow(2));
        // A narrower table seldom holds two codes in an entry.
        let least_width = (ten_codes / 5).min(FIRST_TABLE_WIDTH);
        for (table, &(worth, width)) in self.wide.iter().zip(&WIDE_TABLES).rev() {
            if (bits >= worth && width >= least_width) || table.get().is_some() {
                return table.get_or_init(|| {
                    DecodeTable::of_several_bytes(self.steps.bytes(), width).into()
                });
            }
        }
        &self.steps.table
    }

    /// Decodes as far as it can. The cursor ends after the last byte's code.
    pub fn decode_stretch(
        &self,
        cursor: &mut Cursor<'_>,
        buffers: &mut LaneBuffers,
        pacing: &mut Pacing,
        options: &Options,
    ) -> Stop {
        let (steps, kernel) = (&self.steps, options.kernel);
        let bits = cursor.input.limit.saturating_sub(cursor.position);
        let table = self.table_for(bits);
        if options.lanes && bits >= LANES_FROM_BITS {
            let tools = Tools { steps, table, kernel, length_unit: self.length_unit() };
            lanes::decode(tools, cursor, buffers, pacing);
        }
        steps.walk(table, cursor, usize::MAX, kernel).err().unwrap_or(Stop::Limit)
    }
}
