//! Decoding by look-up: a table that gives several bytes at once, and the lanes that use it.

use super::{Ahead, WORD_BITS};
use crate::Codeword;

/// The bits of input that index a [`DecodeTable`]. At 32 KiB it just fits the first-level cache.
pub(crate) const TABLE_BITS: usize = 13;
/// The look-ups that one load of input feeds. That many in every lane are a round.
pub(crate) const LOOKUPS: usize = WORD_BITS / TABLE_BITS;
/// The further bits that index a second table, which the last look-up of a round may turn to.
pub(super) const LONG_BITS: usize = 4;
/// The most that a lane advances in a round.
pub(crate) const ROUND_BITS: usize = LOOKUPS * TABLE_BITS + LONG_BITS;
const _: () = assert!(ROUND_BITS <= WORD_BITS);
/// Enough to hide the latency of a look-up, and few enough to keep each lane in a register.
pub(crate) const LANES: usize = 10;
/// The entries that a lane can record.
pub(crate) const LANE_CAPACITY: usize = 8192;
/// The gap between lanes keeps their stores out of each other's cache sets.
pub(super) const LANE_STRIDE: usize = LANE_CAPACITY + 80;

/// Set above a lane's input bits, so that its place tells how far they have been shifted.
pub(super) const MARKER: u64 = 1 << 63;

/// Up to three decoded bytes. From the lowest bit up: the bits they took (6), their number (2),
/// and the bytes. The length comes first so that the entry itself serves as a shift count.
/// An entry with no bytes has in their place the index of a second table.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Entry(pub(super) u32);

impl Entry {
    /// No bytes and no bits: the next code is very long, invalid or the EOF.
    pub const STALL: Entry = Entry(0);
    pub const MAX_BYTES: usize = 3;
    pub const MAX_BITS: usize = 63;

    /// The entry with one more byte, whose code has `bits` bits.
    pub fn then(self, byte: u8, bits: usize) -> Entry {
        debug_assert!(self.count() < Self::MAX_BYTES && self.bits() + bits <= Self::MAX_BITS);
        Entry(self.0 + bits as u32 + (1 << 6) + (u32::from(byte) << (8 + 8 * self.count())))
    }

    pub fn bits(self) -> usize {
        (self.0 & 63) as usize
    }

    pub fn count(self) -> usize {
        usize::from(self.0 as u8 >> 6)
    }

    /// The first `count` of these are the decoded bytes.
    pub fn bytes(self) -> [u8; 4] {
        (self.0 >> 8).to_le_bytes()
    }
}

/// What each [`TABLE_BITS`] bits of input begin with.
// Invariants, on which the bounds of `scan` rest: the first table's entries take at most
// `TABLE_BITS` bits and the second tables' `LONG_BITS` more, and every second table is there.
pub(crate) struct DecodeTable {
    /// The first table, then the second ones. The first of those has only stalls.
    pub(super) entries: Vec<Entry>,
}

impl DecodeTable {
    /// No code may be empty.
    pub fn new(codes: impl Iterator<Item = (u8, Codeword)>) -> Self {
        let mut codes: Vec<_> =
            codes.map(|(byte, codeword)| (byte, codeword.first_word(), codeword.len())).collect();
        codes.sort_unstable_by_key(|&(_, _, len)| len);
        // Grown a bit at a time: doubling the table repeats the shorter entries, and the runs of
        // codes that have exactly the new width then take their one place each.
        let mut runs: [Vec<(usize, Entry)>; TABLE_BITS + 1] = Default::default();
        runs[0].push((0, Entry::STALL));
        let mut table = Vec::with_capacity((1 << TABLE_BITS) + (16 << LONG_BITS));
        table.push(Entry::STALL);
        for width in 1..=TABLE_BITS {
            table.extend_from_within(..);
            let (shorter, longest) = runs.split_at_mut(width);
            for &(byte, bits, len) in codes.iter().take_while(|&&(_, _, len)| len <= width) {
                for &(start, entry) in &shorter[width - len] {
                    let (index, entry) =
                        (start | (bits as usize) << (width - len), entry.then(byte, len));
                    table[index] = entry;
                    if entry.count() < Entry::MAX_BYTES && width + codes[0].2 <= TABLE_BITS {
                        longest[0].push((index, entry));
                    }
                }
            }
        }
        let mut table = DecodeTable { entries: table };
        table.add_second_table();
        for &(byte, bits, len) in codes
            .iter()
            .filter(|&&(_, _, len)| (TABLE_BITS + 1..=TABLE_BITS + LONG_BITS).contains(&len))
        {
            table.add_long_code(Entry::STALL.then(byte, len), bits as usize);
        }
        table
    }

    #[inline(always)]
    pub fn get(&self, bits: u64) -> Entry {
        // SAFETY: the first table is always there.
        unsafe { *self.entries.get_unchecked(bits as usize % (1 << TABLE_BITS)) }
    }

    /// The long code that `bits` begin with, given their entry in the first table, which has no bytes.
    #[inline(always)]
    pub fn get_long(&self, first: Entry, bits: u64) -> Entry {
        self.entries[(1 << TABLE_BITS)
            + (first.0 >> 8) as usize
            + (bits >> TABLE_BITS) as usize % (1 << LONG_BITS)]
    }

    fn add_second_table(&mut self) -> Entry {
        let index = self.entries.len() - (1 << TABLE_BITS);
        self.entries.extend([Entry::STALL; 1 << LONG_BITS]);
        Entry((index as u32) << 8)
    }

    fn add_long_code(&mut self, entry: Entry, bits: usize) {
        let prefix = bits % (1 << TABLE_BITS);
        if self.entries[prefix] == Entry::STALL {
            self.entries[prefix] = self.add_second_table();
        }
        let second = (1 << TABLE_BITS) + (self.entries[prefix].0 >> 8) as usize;
        let slots = self.entries[second..][bits >> TABLE_BITS..1 << LONG_BITS].iter_mut();
        slots.step_by(1 << (entry.bits() - TABLE_BITS)).for_each(|slot| *slot = entry);
    }
}

/// Where each lane stands in the input, and the entries that it has looked up.
pub(crate) struct Lanes {
    /// In bits.
    pub positions: [usize; LANES],
    /// The number of entries in each lane.
    pub filled: usize,
    pub ahead: Ahead,
    /// Plain numbers, because zeroed memory for those is not touched until it is used.
    pub(super) entries: Box<[u32; LANE_STRIDE * LANES]>,
}

impl Lanes {
    pub fn new() -> Self {
        let entries = vec![0; LANE_STRIDE * LANES]
            .try_into()
            .unwrap_or_else(|_| unreachable!("as long as its type"));
        Lanes { positions: [0; LANES], filled: 0, ahead: Ahead::default(), entries }
    }

    /// Panics unless that many rounds stay inside `input` and the lanes' entries.
    #[inline(always)]
    pub(super) fn assert_room(&self, input: &[u8], rounds: usize) {
        assert!(rounds <= LANE_CAPACITY.saturating_sub(self.filled) / LOOKUPS);
        let furthest = self.positions.iter().copied().max().unwrap_or(0);
        assert!(furthest / 8 + (rounds * ROUND_BITS).div_ceil(8) + 8 <= input.len());
    }

    pub fn entries(&self, lane: usize) -> &[Entry] {
        let numbers = &self.entries[lane * LANE_STRIDE..][..self.filled];
        // SAFETY: `Entry` is a transparent `u32`.
        unsafe { std::slice::from_raw_parts(numbers.as_ptr().cast(), numbers.len()) }
    }

    pub fn replace_last(&mut self, lane: usize, entry: Entry) {
        self.entries[lane * LANE_STRIDE + self.filled - 1] = entry.0;
    }
}
