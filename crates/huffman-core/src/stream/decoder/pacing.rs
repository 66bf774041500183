//! How much to decode at a time, when to do without the lanes, and what to prefetch.
//!
//! Whatever is chosen here, the same bytes come out.

use std::ops::Range;

use super::input::Cursor;
use crate::kernel::{Ahead, DecodeTable, LANES, LOOKUPS, ROUND_BITS};
use crate::tuning::*;

/// What a thread has learnt about the stream that it decodes.
#[derive(Default)]
pub(super) struct Pacing {
    /// What a lane lately took.
    bits_per_round: Option<usize>,
    /// How many batches to leave to one lane now, and after the next failure.
    back_off: usize,
    next_back_off: usize,
    /// Addresses that are more worth fetching than what follows the cursor's own input and output.
    next_input: Option<usize>,
    next_output: Option<usize>,
}

/// The next batch.
pub(super) struct Plan {
    pub bits: Range<usize>,
    pub uses_lanes: bool,
    pub prefetch: Ahead,
    /// How far a lane aims past its goal, in bits.
    pub overlap: usize,
    bits_per_round: usize,
}

/// How a batch went.
pub(super) struct Outcome {
    /// The look-ups of all lanes, and the bits that they covered.
    pub look_ups: usize,
    pub scanned_bits: usize,
    /// The bits that the cursor moved on, and how many of them came from the lanes.
    pub decoded_bits: usize,
    pub joined_bits: usize,
}

impl Pacing {
    /// Nothing if the rest of the input is best left to one lane.
    #[inline]
    pub fn plan(&mut self, table: &DecodeTable, cursor: &Cursor<'_>) -> Option<Plan> {
        let (input, start) = (cursor.input, cursor.position);
        let end = input.limit.min(8 * input.bytes.len().saturating_sub(READ_AHEAD_BYTES));
        let left = end.checked_sub(start).filter(|&left| left >= LANES_FROM_BITS)?;

        let bits_per_round = self.bits_per_round.unwrap_or_else(|| table.bits_per_round());
        let trusted = self.bits_per_round.unwrap_or(bits_per_round / FIRST_BATCH_DIVISOR + 1);
        let most = LANES * BATCH_ROUNDS * trusted;
        let size = if left <= most { left } else { left / left.div_ceil(most) };

        let uses_lanes = self.back_off == 0;
        self.back_off = self.back_off.saturating_sub(1);
        let next_input = self.next_input.unwrap_or(input.bytes.as_ptr().addr() + size / 8);
        let next_output = self.next_output.unwrap_or(cursor.out.as_ptr().addr());
        let prefetch = Ahead {
            input: next_input.wrapping_add(start / 8),
            output: next_output.wrapping_add(cursor.out.len()),
        };
        let overlap = if table.lengths.are_nearly_equal() {
            (size / (4 * LANES)).clamp(OVERLAP_BITS, LONG_OVERLAP_BITS)
        } else {
            OVERLAP_BITS
        };
        Some(Plan { bits: start..start + size, uses_lanes, prefetch, overlap, bits_per_round })
    }

    #[inline]
    pub fn learn(&mut self, outcome: Outcome) {
        self.bits_per_round =
            Some((outcome.scanned_bits * LOOKUPS / outcome.look_ups).max(LOOKUPS));
        // Some codes never fall into step, and then the lanes only cost time.
        if outcome.joined_bits < outcome.decoded_bits / FAILED_BATCH_DIVISOR {
            self.back_off = self.next_back_off;
            self.next_back_off = (4 * self.next_back_off + 1).min(MAX_BACK_OFF);
        } else {
            self.next_back_off = 0;
        }
    }

    /// A copy of `block` is in the cache already, so this thread's next block is fetched instead.
    pub fn begin_block(&mut self, block: &[u8], is_copied: bool, threads: usize) {
        let next_block = block.as_ptr().addr().wrapping_add(threads.wrapping_mul(BLOCK_BYTES));
        self.next_input = is_copied.then_some(next_block);
    }

    /// Says where in memory the text of the next block will probably be copied to.
    pub fn expect_output_at(&mut self, address: Option<usize>) {
        self.next_output = address;
    }
}

impl Plan {
    /// The rounds that it will probably take, added up over the lanes.
    pub fn rounds(&self) -> usize {
        self.bits.len() / self.bits_per_round
    }

    /// How long to run the lanes before looking at them again, given the least and the most bits
    /// that one has left.
    #[inline]
    pub fn rounds_to_run(&self, least: usize, most: usize, is_first_run: bool) -> usize {
        let overlap = if is_first_run { self.overlap } else { 0 };
        let to_finish = (most + overlap) / self.bits_per_round + 1;
        let until_one_is_free = least / ROUND_BITS + EXTRA_ROUNDS;
        if is_worth_sharing(most) { to_finish.min(until_one_is_free) } else { to_finish }
    }
}

/// Whether a lane that is done should help one that has this much left.
pub(super) fn is_worth_sharing(bits_left: usize) -> bool {
    bits_left >= 4 * MIN_SHARE_BITS
}

/// What is known of a series of streams that each end at an EOF, with other data after it.
///
/// Lanes waste what they decode past such an end. But a writer's streams are much alike, so a
/// stretch ends where the last stream would have.
#[derive(Default)]
pub(crate) struct History {
    pub(super) pacing: Pacing,
    last_stream_bits: Option<usize>,
    bits_done: usize,
}

impl History {
    /// The size of the next stretch. One lane wastes nothing, so it has no need to guess.
    pub(super) fn next_stretch(&self, uses_lanes: bool) -> usize {
        let expected = match self.last_stream_bits {
            _ if !uses_lanes => 0,
            Some(bits) => bits + bits / 64,
            None => MAX_PART_BITS,
        };
        let done = self.bits_done;
        let stretch = if done + 64 < expected { expected - done } else { done / 4 };
        stretch.clamp(MIN_PART_BITS, MAX_PART_BITS)
    }

    pub(super) fn learn(&mut self, bits: usize, has_ended: bool, uses_lanes: bool) {
        self.bits_done = (self.bits_done + bits).min(usize::MAX / 4);
        if has_ended && uses_lanes {
            // A much smaller stream is more likely the odd one out than the new rule.
            self.last_stream_bits =
                Some(self.bits_done.max(self.last_stream_bits.unwrap_or(0) / 2));
        }
        if has_ended {
            self.bits_done = 0;
        }
    }
}
