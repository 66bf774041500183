//! Decoding one stream in several lanes at once.
//!
//! A look-up cannot start until the one before has told where its code ends, so one lane leaves
//! the processor mostly idle. But a decoder that starts at a wrong bit soon falls into step with
//! the true codes. So lanes start at guessed offsets, and record what they see. Then the true
//! position is carried from the end of each piece into the next, a symbol at a time, until it
//! meets a boundary that the piece also has; from there on the piece is right. Nothing a lane saw
//! counts before that, so a bad guess costs time and never changes the result.

use std::ops::Range;

use super::batch::{Batch, Piece, Tools};
use super::input::{Cursor, Stop};
use crate::kernel::{Ahead, Entry, LANES, LOOKUPS, Lanes};

/// A shorter stretch is not worth the joins.
pub(super) const WORTH_BITS: usize = 700;
/// With this much input after their goal, lanes are seldom held up by the end of it.
pub(super) const MARGIN_BYTES: usize = 192;
/// A batch is meant to take this many rounds: well below what lanes can hold, since the pace may drop.
const BATCH_ROUNDS: usize = 1536;
/// The symbols for which a join looks for a common boundary before it skips ahead, and how far.
const JOIN_STEPS: usize = 32;
const SKIP_BITS: usize = 512;
/// The most batches that go to one lane after joins have failed.
const MAX_REST: usize = 32;

/// A thread's buffers, and what it has learnt about the stream.
#[derive(Default)]
pub(crate) struct LaneState {
    /// Where the next block will be copied from, if the input is a copy, and so in the cache.
    pub(super) source: Option<usize>,
    /// Where the output will probably be copied to, which is then more worth fetching than the output.
    pub(super) destination: Option<usize>,
    lanes: Lanes,
    pieces: Vec<Piece>,
    /// The bits that a lane lately took in a round.
    pace: Option<usize>,
    /// How many batches to leave to one lane now, and after the next failure.
    resting: usize,
    next_rest: usize,
}

impl LaneState {
    /// Keeps the buffers alone.
    pub(super) fn forget_stream(&mut self) {
        (self.pace, self.resting, self.next_rest) = (None, 0, 0);
    }

    /// Decodes until the cursor is near the end of its input, or at a stop.
    pub(super) fn run(&mut self, tools: Tools<'_>, cursor: &mut Cursor<'_>) {
        let end =
            cursor.input.limit.min(8 * cursor.input.bytes.len().saturating_sub(MARGIN_BYTES / 4));
        while end.saturating_sub(cursor.position) >= WORTH_BITS {
            let (start, kept) = (cursor.position, cursor.out.len());
            // A text may be much denser than its code suggests, so a first batch is kept small.
            let pace = self.pace.unwrap_or_else(|| tools.table.pace());
            let (left, most) =
                (end - start, LANES * BATCH_ROUNDS * self.pace.unwrap_or(pace / 4 + 1));
            let size = if left <= most { left } else { left / left.div_ceil(most) };
            if self.resting > 0 {
                self.resting -= 1;
                match tools.steps.walk(tools.table, cursor, start + size, tools.kernel) {
                    Ok(()) => continue,
                    Err(_) => return,
                }
            }

            let LaneState { lanes, pieces, .. } = self;
            lanes.clear_for(size / pace);
            lanes.ahead = Ahead {
                input: self
                    .source
                    .unwrap_or(cursor.input.bytes.as_ptr().addr() + size / 8)
                    .wrapping_add(start / 8),
                output: self.destination.unwrap_or(cursor.out.as_ptr().addr()).wrapping_add(kept),
            };
            Batch::new(tools, cursor.input, lanes, pieces, start..start + size).scan(pace);
            let joined = pieces.iter().try_fold(0, |taken, piece| {
                let entries = &lanes.entries(piece.lane)[piece.entries.clone()];
                join(tools, cursor, entries, &piece.bits).map(|bits| taken + bits)
            });
            let Some(taken) = joined.ok().filter(|_| cursor.position > start) else { return };

            let scanned: usize = pieces.iter().map(|piece| piece.bits.len()).sum();
            self.pace = Some((scanned * LOOKUPS / (lanes.count() * lanes.filled())).max(LOOKUPS));
            (self.resting, self.next_rest) = match taken >= (cursor.position - start) / 3 {
                true => (0, 0),
                false => (self.next_rest, (4 * self.next_rest + 1).min(MAX_REST)),
            };
        }
    }
}

/// Brings the cursor to the end of a piece. Returns how many bits it could take from the piece.
#[inline]
fn join(
    tools: Tools<'_>,
    cursor: &mut Cursor<'_>,
    entries: &[Entry],
    bits: &Range<usize>,
) -> Result<usize, Stop> {
    let (mut boundary, mut index, mut skip) = (bits.start, 0, SKIP_BITS);
    loop {
        for _ in 0..JOIN_STEPS {
            if cursor.position >= bits.end {
                return Ok(0);
            }
            while boundary < cursor.position {
                boundary += entries[index].bits();
                index += 1;
            }
            if boundary == cursor.position {
                take(tools, cursor, &entries[index..], bits.end)?;
                return Ok(bits.end - boundary);
            }
            tools.steps.step(cursor)?;
        }
        let goal = bits.end.min(cursor.position + skip);
        tools.steps.walk(tools.table, cursor, goal.max(bits.start), tools.kernel)?;
        skip *= 2;
    }
}

/// Appends entries that begin at the cursor and stop at bit `end`. A lane may have run past the
/// end of the stream, and so the last ones are taken back as far as need be.
#[inline]
fn take(
    tools: Tools<'_>,
    cursor: &mut Cursor<'_>,
    entries: &[Entry],
    end: usize,
) -> Result<(), Stop> {
    tools.kernel.pack(tools.table, entries, cursor.out);
    let (mut position, mut filled) = (end, cursor.out.len());
    for entry in entries.iter().rev() {
        if position <= cursor.input.limit && filled <= cursor.full {
            break;
        }
        (position, filled) = (position - entry.bits(), filled - entry.count());
    }
    cursor.out.truncate(filled);
    cursor.position = position;
    if position == end { Ok(()) } else { Err(Stop::Limit) }
}
