//! The codes of some bytes, sorted by length for building tables.

use std::mem::MaybeUninit;

use super::entry::Entry;
use crate::codeword::Leaf;

/// Codes of this length or more are in no table, and count as this long.
pub(super) const TOO_LONG: usize = 18;

/// One code or a few in a row: their bits, and the number that their entry is or adds.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub bits: u32,
    pub entry: u32,
}

/// Room for every byte at every length, so that one pass sorts them. Little of it is touched. The
/// odd size keeps the lengths in different cache sets.
pub(super) type Room = MaybeUninit<[[Run; 256 + 8]; TOO_LONG + 1]>;

// Invariant: the first `counts[len]` of `codes[len]` are initialised.
pub(super) struct ByLength<'a> {
    codes: &'a [[MaybeUninit<Run>; 256 + 8]; TOO_LONG + 1],
    counts: [u32; TOO_LONG + 1],
}

impl<'a> ByLength<'a> {
    #[inline(always)]
    pub fn new<'b>(bytes: impl Iterator<Item = &'b Leaf>, room: &'a mut Room) -> Self {
        // SAFETY: the layout is the same, and nothing is taken to be initialised.
        let codes: &mut [[MaybeUninit<Run>; 256 + 8]; TOO_LONG + 1] =
            unsafe { &mut *room.as_mut_ptr().cast() };
        let mut counts = [0; TOO_LONG + 1];
        bytes.for_each(|leaf| {
            let len = (leaf.len as usize).min(TOO_LONG);
            let run = Run { bits: leaf.bits as u32, entry: Entry::of(leaf.symbol as u8, len).0 };
            codes[len][counts[len] as usize].write(run);
            counts[len] += 1;
        });
        ByLength { codes, counts }
    }

    #[inline(always)]
    pub fn of_len(&self, len: usize) -> &[Run] {
        // SAFETY: the invariant.
        unsafe {
            std::slice::from_raw_parts(self.codes[len].as_ptr().cast(), self.counts[len] as usize)
        }
    }

    #[inline(always)]
    pub fn lengths(&self) -> Lengths {
        let mut lengths = Lengths { used: 0, space: 0, weighted: 0, largest_space: 0 };
        for (count, len) in self.counts.into_iter().zip(0..) {
            lengths.used |= u32::from(count > 0) << len;
            lengths.space += count << (TOO_LONG as u32 - len);
            lengths.largest_space = lengths.largest_space.max(count << (TOO_LONG as u32 - len));
            lengths.weighted += (count * len) << (TOO_LONG as u32 - len);
        }
        lengths
    }
}

/// What is worth knowing about the lengths of a code.
#[derive(Clone, Copy)]
pub(crate) struct Lengths {
    /// A bit for each length that occurs.
    used: u32,
    /// The strings of [`TOO_LONG`] bits that the codes begin, and their codes' lengths added up.
    space: u32,
    weighted: u32,
    /// The most of `space` that the codes of one length have.
    largest_space: u32,
}

impl Lengths {
    pub fn shortest(self) -> usize {
        (self.used.trailing_zeros() % u32::BITS) as usize
    }

    pub fn longest(self) -> usize {
        (self.used | 1).ilog2() as usize
    }

    /// Whether two of them differ by one.
    pub fn has_neighbours(self) -> bool {
        self.used & self.used >> 1 & !(1 << (TOO_LONG - 1)) != 0
    }

    /// Whether most of a text that suits them has codes of one length.
    pub fn are_nearly_equal(self) -> bool {
        self.largest_space > self.space / 2
    }

    /// Whether the codes' shares of all strings of bits add up to one, if none is too long.
    pub fn fill_all_space(self) -> bool {
        self.space == 1 << TOO_LONG
    }

    /// The bits that so many codes take in a text that suits them.
    pub fn bits_of(self, codes: usize) -> usize {
        (codes * self.weighted as usize) >> TOO_LONG
    }
}
