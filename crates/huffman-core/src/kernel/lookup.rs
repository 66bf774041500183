//! Decoding by look-up: tables that give one or several bytes for the next bits.

use super::encoding::WORD_BITS;
use crate::codeword::Leaf;

/// The most bits of input that index a [`DecodeTable`]. At 32 KiB it just fits the first-level cache.
pub(crate) const MAX_WIDTH: usize = 13;
/// The look-ups that one load of input feeds. That many in every lane are a round.
pub(crate) const LOOKUPS: usize = WORD_BITS / MAX_WIDTH;
/// The further bits that index a second table, which the last look-up of a round may turn to.
pub(super) const LONG_BITS: usize = 4;
/// The most that a lane advances in a round.
pub(crate) const ROUND_BITS: usize = LOOKUPS * MAX_WIDTH + LONG_BITS;
const _: () = assert!(ROUND_BITS <= WORD_BITS);
/// No table has a longer code.
const MAX_LEN: usize = MAX_WIDTH + LONG_BITS;

/// Up to three decoded bytes. From the lowest bit up: the bits they took (6), their number (2),
/// and the bytes. The length comes first so that the entry itself serves as a shift count.
/// An entry with no bytes has in their place the index of a second table.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Entry(pub(super) u32);

impl Entry {
    /// No bytes and no bits: the next code is very long, invalid or the EOF.
    pub const STALL: Entry = Entry(0);
    pub const MAX_BYTES: usize = 3;
    pub const MAX_BITS: usize = 63;

    /// One byte, whose code has `bits` bits.
    pub fn of(byte: u8, bits: usize) -> Entry {
        debug_assert!(bits <= Self::MAX_BITS);
        Entry(bits as u32 + (1 << 6) + (u32::from(byte) << 8))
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

    /// What to add to an entry of one byte, for these one or two bytes to follow it.
    fn as_sequel(self) -> u32 {
        (self.0 & 0xFF) | (self.0 & !0xFF) << 8
    }
}

/// One code or a few in a row: their bits, and the number that their entry is or adds.
#[derive(Clone, Copy, Default)]
struct Run {
    bits: u32,
    entry: u32,
}

/// Runs in order of their length in bits.
struct Runs {
    runs: Vec<Run>,
    /// Where those of each length end.
    ends: [u16; MAX_LEN + 2],
}

impl Runs {
    fn of_len(&self, len: usize) -> &[Run] {
        &self.runs[self.ends[len - 1].into()..self.ends[len].into()]
    }
}

/// The codes of some bytes, sorted for building tables.
pub(crate) struct SortedCodes(Runs);

impl SortedCodes {
    #[inline]
    pub fn new<'a>(bytes: impl Iterator<Item = &'a Leaf> + Clone) -> Self {
        let class = |leaf: &Leaf| (leaf.len as usize).min(MAX_LEN + 1);
        let mut ends = [0; MAX_LEN + 2];
        bytes.clone().for_each(|leaf| ends[class(leaf)] += 1);
        // For now each holds where its class begins.
        let total = ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut runs = Vec::with_capacity(total.into());
        runs.resize(total.into(), Run::default());
        for leaf in bytes {
            let (end, entry) = (&mut ends[class(leaf)], Entry::of(leaf.symbol as u8, class(leaf)));
            runs[usize::from(*end)] = Run { bits: leaf.bits as u32, entry: entry.0 };
            *end += 1;
        }
        SortedCodes(Runs { runs, ends })
    }

    /// The longest code's length, as far as it matters to a table.
    pub fn longest(&self) -> usize {
        self.0.runs.last().map_or(0, |run| Entry(run.entry).bits())
    }

    /// The bits of a code in a text that suits these, times [`LOOKUPS`].
    fn pace(&self) -> usize {
        let weighted =
            (1..=MAX_LEN + 1).map(|len| (self.0.of_len(len).len() * len) << (MAX_LEN + 1 - len));
        ((LOOKUPS * weighted.sum::<usize>()) >> (MAX_LEN + 1)).clamp(LOOKUPS, ROUND_BITS)
    }
}

/// What each `width` bits of input begin with.
// Invariants, on which the kernels' bounds rest: `width` is at most `MAX_WIDTH`, the first table's
// entries take at most `width` bits and the second tables' `LONG_BITS` more, and all tables are there.
pub(crate) struct DecodeTable {
    /// The first table, then the second ones. The first of those has only stalls.
    pub(super) entries: Vec<Entry>,
    pub(super) width: usize,
    /// The bits that a lane will take in a round, if the text suits the code.
    pub pace: usize,
}

impl DecodeTable {
    /// A table with one byte in an entry, which costs little more than its memory.
    pub fn of_single_bytes(codes: &SortedCodes, width: usize) -> Self {
        Self::grown(codes, width, codes.pace(), |_, _| ())
    }

    /// A table with as many bytes in an entry as fit.
    pub fn of_several_bytes(codes: &SortedCodes, width: usize) -> Self {
        // Runs of one or two codes, which another can be put in front of.
        let mut sequels = Runs { runs: Vec::with_capacity(1 << (width - 3)), ends: [0; _] };
        let (single, shortest) =
            (codes.pace(), codes.0.runs.first().map(|run| Entry(run.entry).bits()));
        let pace =
            (LOOKUPS * width).saturating_sub(single / 2).clamp(single, Entry::MAX_BYTES * single);
        Self::grown(codes, width, pace, |table, total| {
            let may_follow = total + shortest.unwrap_or(0) <= width;
            let sequel = |bits, entry| Run { bits, entry: Entry(entry).as_sequel() };
            if may_follow {
                sequels
                    .runs
                    .extend(codes.0.of_len(total).iter().map(|run| sequel(run.bits, run.entry)));
            }
            for len in 1..total {
                for first in codes.0.of_len(len) {
                    let then =
                        |rest: &Run| (first.bits | rest.bits << len, first.entry + rest.entry);
                    for (bits, entry) in sequels.of_len(total - len).iter().map(then) {
                        table[bits as usize] = Entry(entry);
                    }
                    if may_follow {
                        let seconds = codes.0.of_len(total - len).iter();
                        let pairs = seconds.map(|second| then(&sequel(second.bits, second.entry)));
                        sequels.runs.extend(pairs.map(|(bits, entry)| sequel(bits, entry)));
                    }
                }
            }
            sequels.ends[total] = sequels.runs.len() as u16;
        })
    }

    /// Grows the table a bit at a time. Doubling it repeats the shorter entries, and what has exactly
    /// the new width then takes its one place: each such code, and whatever `add_runs` adds.
    #[inline(always)]
    fn grown(
        codes: &SortedCodes,
        width: usize,
        pace: usize,
        mut add_runs: impl FnMut(&mut [Entry], usize),
    ) -> Self {
        assert!(width <= MAX_WIDTH);
        let long =
            &codes.0.runs[codes.0.ends[width].into()..codes.0.ends[width + LONG_BITS].into()];
        let mut entries = Vec::with_capacity((1 << width) + ((long.len() / 2 + 1) << LONG_BITS));
        entries.push(Entry::STALL);
        for len in 1..=width {
            entries.extend_from_within(..);
            codes
                .0
                .of_len(len)
                .iter()
                .for_each(|run| entries[run.bits as usize] = Entry(run.entry));
            add_runs(&mut entries, len);
        }
        let mut table = DecodeTable { entries, width, pace };
        table.add_second_table();
        long.iter().for_each(|run| table.add_long_code(Entry(run.entry), run.bits as usize));
        table
    }

    #[inline(always)]
    pub fn get(&self, bits: u64) -> Entry {
        // SAFETY: the first table is always there.
        unsafe { *self.entries.get_unchecked(bits as usize & !(!0 << self.width)) }
    }

    /// The long code that `bits` begin with, given their entry in the first table, which has no bytes.
    #[inline(always)]
    pub fn get_long(&self, first: Entry, bits: u64) -> Entry {
        let second = (1 << self.width) + (first.0 >> 8) as usize;
        self.entries[second + (bits >> self.width) as usize % (1 << LONG_BITS)]
    }

    fn add_second_table(&mut self) -> Entry {
        let index = self.entries.len() - (1 << self.width);
        self.entries.extend([Entry::STALL; 1 << LONG_BITS]);
        Entry((index as u32) << 8)
    }

    fn add_long_code(&mut self, entry: Entry, bits: usize) {
        let prefix = bits % (1 << self.width);
        if self.entries[prefix] == Entry::STALL {
            self.entries[prefix] = self.add_second_table();
        }
        let second = (1 << self.width) + (self.entries[prefix].0 >> 8) as usize;
        let (len, slots) =
            (entry.bits() - self.width, &mut self.entries[second..][..1 << LONG_BITS]);
        for (index, slot) in slots.iter_mut().enumerate() {
            let is_ours = (index ^ bits >> self.width) as u32 & !(!0 << len) == 0;
            *slot = if is_ours { entry } else { *slot };
        }
    }
}
