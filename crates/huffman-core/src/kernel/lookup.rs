//! Decoding by look-up: tables that give one or several bytes for the next bits.

use super::by_length::{ByLength, Lengths, Room, Run, TOO_LONG};
use super::encoding::WORD_BITS;
use super::entry::Entry;
use crate::codeword::Leaf;

/// The most bits of input that index a [`DecodeTable`]. At 32 KiB it just fits the first-level cache.
pub(crate) const MAX_WIDTH: usize = 13;
/// The look-ups that one load of input feeds. That many in every lane are a round.
pub(crate) const LOOKUPS: usize = WORD_BITS / MAX_WIDTH;
/// The further bits that index a second table, which the last look-up of a round may turn to.
pub(super) const LONG_BITS: usize = 4;
/// The most that a lane advances in a round.
pub(crate) const ROUND_BITS: usize = LOOKUPS * MAX_WIDTH + LONG_BITS;
const _: () = assert!(ROUND_BITS <= WORD_BITS && MAX_WIDTH + LONG_BITS < TOO_LONG);

/// What each `width` bits of input begin with.
// Invariants, on which the kernels' bounds rest: `width` is at most `MAX_WIDTH`, the first table's
// entries take at most `width` bits and the second tables' `LONG_BITS` more, and all tables are there.
#[derive(Clone)]
pub(crate) struct DecodeTable {
    /// The first table, then the second ones. The first of those has only stalls.
    pub(super) entries: Vec<Entry>,
    pub(super) width: usize,
    pub(super) has_single_bytes: bool,
    pub lengths: Lengths,
    /// In a table of single bytes, whether one code begins another, which makes it useless.
    pub has_overlaps: bool,
}

impl DecodeTable {
    /// A table with one byte in an entry, which costs little more than its memory. It is as wide as
    /// the longest code, up to `max_width`.
    pub fn of_single_bytes<'a>(bytes: impl Iterator<Item = &'a Leaf>, max_width: usize) -> Self {
        let room = &mut Room::uninit();
        let codes = ByLength::new(bytes, room);
        let lengths = codes.lengths();
        Self::grown(&codes, lengths, lengths.longest().min(max_width), |_, _| ())
    }

    /// A table with as many bytes in an entry as fit.
    pub fn of_several_bytes<'a>(bytes: impl Iterator<Item = &'a Leaf>, width: usize) -> Self {
        let room = &mut Room::uninit();
        let codes = ByLength::new(bytes, room);
        let lengths = codes.lengths();
        let shortest = lengths.shortest().max(1);
        // Runs of one or two codes that another can be put in front of, and where each length ends.
        let (mut sequels, mut ends) = (Vec::with_capacity(1 << (width - 3)), [0; MAX_WIDTH + 1]);
        let sequel = |bits, entry| Run { bits, entry: Entry(entry).as_sequel() };
        let table = Self::grown(&codes, lengths, width, |table, total| {
            let may_follow = total + shortest <= width;
            if may_follow {
                sequels.extend(codes.of_len(total).iter().map(|run| sequel(run.bits, run.entry)));
            }
            for len in shortest..=total.saturating_sub(shortest) {
                let firsts = codes.of_len(len);
                let rests = &sequels[ends[total - len - 1]..ends[total - len]];
                let mut put = |first: &Run, rest: &Run| {
                    table[(first.bits | rest.bits << len) as usize] =
                        Entry(first.entry + rest.entry);
                };
                // Starting a loop costs more than going round it.
                if firsts.len() > rests.len() {
                    rests.iter().for_each(|rest| firsts.iter().for_each(|first| put(first, rest)));
                } else {
                    firsts.iter().for_each(|first| rests.iter().for_each(|rest| put(first, rest)));
                }
                for second in codes.of_len(total - len).iter().filter(|_| may_follow) {
                    let (bits, entry) = (second.bits << len, Entry(second.entry).as_sequel());
                    sequels.extend(
                        firsts.iter().map(|first| sequel(first.bits | bits, first.entry + entry)),
                    );
                }
            }
            ends[total] = sequels.len();
        });
        DecodeTable { has_single_bytes: false, ..table }
    }

    /// Grows the table a bit at a time. Doubling it repeats the shorter entries, and what has exactly
    /// the new width then takes its one place: each such code, and whatever `add_runs` adds.
    #[inline(always)]
    fn grown(
        codes: &ByLength<'_>,
        lengths: Lengths,
        width: usize,
        mut add_runs: impl FnMut(&mut [Entry], usize),
    ) -> Self {
        assert!(width <= MAX_WIDTH);
        let long =
            (width + 1..=lengths.longest().min(width + LONG_BITS)).map(|len| codes.of_len(len));
        let second_tables = 1 + long.clone().map(<[_]>::len).sum::<usize>() / 2;
        let mut entries = Vec::with_capacity((1 << width) + (second_tables << LONG_BITS));
        let (first, mut replaced) = (lengths.shortest().clamp(1, width.max(1)), 0);
        entries.resize(1 << first.min(width), Entry::STALL);
        for len in first..=width {
            if len > first {
                entries.extend_from_within(..);
            }
            for run in codes.of_len(len) {
                replaced |= std::mem::replace(&mut entries[run.bits as usize], Entry(run.entry)).0;
            }
            add_runs(&mut entries, len);
        }
        let has_overlaps = replaced != 0;
        let mut table =
            DecodeTable { entries, width, has_single_bytes: true, lengths, has_overlaps };
        table.add_second_table();
        long.flatten().for_each(|run| table.add_long_code(Entry(run.entry), run.bits as usize));
        table
    }

    /// Whether none of its codes is too long for it.
    pub fn holds_all(&self) -> bool {
        self.lengths.longest() <= self.width + LONG_BITS
    }

    /// The bits that a lane will take in a round, if the text suits the code.
    pub fn bits_per_round(&self) -> usize {
        let single = self.lengths.bits_of(LOOKUPS).clamp(LOOKUPS, ROUND_BITS);
        let most = if self.has_single_bytes { single } else { Entry::MAX_BYTES * single };
        (LOOKUPS * self.width).saturating_sub(single / 2).clamp(single, most)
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
        if self.entries[prefix].count() > 0 {
            self.has_overlaps = true;
            return;
        }
        let second = (1 << self.width) + (self.entries[prefix].0 >> 8) as usize;
        let (slots, mut replaced) = (&mut self.entries[second..][..1 << LONG_BITS], 0);
        let mut index = bits >> self.width;
        while let Some(slot) = slots.get_mut(index) {
            replaced |= std::mem::replace(slot, entry).0;
            index += 1 << (entry.bits() - self.width);
        }
        self.has_overlaps |= replaced != 0;
    }
}
