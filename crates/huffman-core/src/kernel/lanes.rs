//! The state of the lanes that decode one stream side by side.

use std::mem::MaybeUninit;

use super::entry::Entry;
use super::lookup::{LOOKUPS, ROUND_BITS};

/// Enough to hide the latency of a look-up, and few enough to keep each lane in a register.
pub(crate) const LANES: usize = 10;
/// A short stretch gets fewer, since each lane costs a join, and they hold fewer entries.
pub(super) const FEW_LANES: usize = 5;
/// Keeps the lanes' stores out of each other's cache sets.
const GAP: usize = 80;
/// From one lane's entries to the next one's. Each is a constant in the code of a kernel.
pub(super) const SHORT_STRIDE: usize = 640 + GAP;
pub(super) const LONG_STRIDE: usize = 8192 + GAP;

/// Addresses that will be needed after a batch of lanes. A kernel may fetch from them on into the
/// cache as it goes, so that waiting for memory overlaps with decoding. Any address is harmless.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only x86-64 kernels prefetch"))]
pub(crate) struct Ahead {
    pub input: usize,
    pub output: usize,
}

/// Where each lane stands in the input, and the entries that it has looked up.
// Invariant: the first `filled` entries of each lane in use are initialised.
#[derive(Default)]
pub(crate) struct Lanes {
    /// In bits. Only the first `count` are in use.
    pub positions: [usize; LANES],
    pub ahead: Ahead,
    pub(super) filled: usize,
    count: usize,
    stride: usize,
    entries: Box<[MaybeUninit<Entry>]>,
}

impl Lanes {
    /// Empties the lanes, and readies as many as suit this many rounds among all of them.
    #[inline]
    pub fn clear_for(&mut self, rounds: usize) {
        let is_short = rounds * LOOKUPS <= FEW_LANES * (SHORT_STRIDE - GAP) / 2;
        (self.count, self.stride) =
            if is_short { (FEW_LANES, SHORT_STRIDE) } else { (LANES, LONG_STRIDE) };
        if self.entries.len() < self.count * self.stride {
            self.entries = Box::new_uninit_slice(self.count * self.stride);
        }
        self.filled = 0;
    }

    pub fn count(&self) -> usize {
        self.count.min(LANES)
    }

    /// The number of entries in each lane.
    pub fn filled(&self) -> usize {
        self.filled
    }

    /// The rounds that the lanes still have room for.
    pub fn rounds_left(&self) -> usize {
        self.stride.saturating_sub(GAP + self.filled) / LOOKUPS
    }

    /// The rounds that are sure to stay inside `input`.
    #[inline]
    pub fn rounds_within(&self, input: &[u8]) -> usize {
        let furthest = self.positions[..self.count()].iter().copied().fold(0, usize::max);
        (8 * input.len()).saturating_sub(furthest.saturating_add(64)) / ROUND_BITS
    }

    #[inline]
    pub fn entries(&self, lane: usize) -> &[Entry] {
        assert!(lane < self.count);
        let filled = &self.entries[lane * self.stride..][..self.filled];
        // SAFETY: the invariant.
        unsafe { std::slice::from_raw_parts(filled.as_ptr().cast(), filled.len()) }
    }

    pub fn replace_last(&mut self, lane: usize, entry: Entry) {
        self.entries[lane * self.stride + self.filled - 1].write(entry);
    }

    /// The place of the first lane's next entry. Panics unless there are `count` lanes, `stride`
    /// apart, and that many rounds stay inside `input` and the lanes' entries.
    #[inline(always)]
    pub(super) fn room(
        &mut self,
        count: usize,
        stride: usize,
        input: &[u8],
        rounds: usize,
    ) -> *mut Entry {
        assert!((count, stride) == (self.count, self.stride));
        assert!(rounds <= self.rounds_left().min(self.rounds_within(input)));
        self.entries.as_mut_ptr().wrapping_add(self.filled).cast()
    }
}
