//! Decoding one stream in several lanes at once.
//!
//! A look-up cannot start until the one before has told where its code ends, so one lane leaves
//! the processor mostly idle. But a decoder that starts at a wrong bit soon falls into step with
//! the true codes. So lanes start at guessed offsets, and record what they see. Then the true
//! position is carried from the end of each piece into the next, a symbol at a time, until it
//! meets a boundary that the piece also has; from there on the piece is right. Nothing a lane saw
//! counts before that, so a bad guess costs time and never changes the result.

mod batch;

use std::ops::Range;

use self::batch::{Batch, MARGIN_BITS, MAX_ROUNDS, Piece};
use super::engine::{Cursor, Engine};
use crate::Kernel;
use crate::kernel::{Ahead, Entry, LANES, LOOKUPS, Lanes, ROUND_BITS};

/// Less than this is not worth a join.
const MIN_PIECE_BITS: usize = 1024;
/// Less than this is not worth the lanes' memory.
const WORTH_LANES_BITS: usize = 32 * MIN_PIECE_BITS;
/// The symbols for which a join looks for a common boundary before it skips ahead.
const JOIN_STEPS: usize = 32;
/// The most batches that go to one lane after joins have failed.
const MAX_REST: usize = 32;

/// A thread's buffers, and what it has learnt about the stream.
#[derive(Default)]
pub(super) struct LaneState {
    /// Where the output will probably be copied to, which is then more worth fetching than the output.
    pub destination: Option<usize>,
    lanes: Option<Lanes>,
    pieces: Vec<Piece>,
    /// The bits that a lane lately took in a round.
    pace: Option<usize>,
    /// How many batches to leave to one lane now, and after the next failure.
    resting: usize,
    next_rest: usize,
}

/// Decodes all but the last bits before the limit, `full` bytes of output, or a stop.
pub(super) fn run(
    engine: &Engine,
    cursor: &mut Cursor<'_>,
    full: usize,
    state: &mut LaneState,
    kernel: Kernel,
) {
    let (end, least) = (cursor.input.limit.saturating_sub(MARGIN_BITS), LANES * MIN_PIECE_BITS);
    let worth = if state.lanes.is_some() { least } else { WORTH_LANES_BITS };
    while end.saturating_sub(cursor.position) >= worth && full - cursor.out.len() >= MIN_PIECE_BITS
    {
        let (start, kept) = (cursor.position, cursor.out.len());
        // Batches of equal size, and well below what the lanes can hold, since the pace may drop.
        let most = LANES * MAX_ROUNDS * 3 / 4 * state.pace.unwrap_or(ROUND_BITS / 2);
        let size = (end - start) / (end - start).div_ceil(most.max(least));
        if state.resting > 0 {
            state.resting -= 1;
            engine.run_one_lane(cursor, start + size, full);
            if cursor.position + ROUND_BITS <= start + size {
                return;
            }
            continue;
        }

        let lanes = state.lanes.get_or_insert_with(Lanes::new);
        lanes.ahead = Ahead {
            input: cursor.input.bytes.as_ptr().addr() + (start + size) / 8,
            output: state.destination.unwrap_or(cursor.out.as_ptr().addr()).wrapping_add(kept),
        };
        Batch::new(engine, cursor.input, lanes, &mut state.pieces, start..start + size)
            .scan(kernel);
        let scanned: usize = state.pieces.iter().map(|piece| piece.bits.len()).sum();
        state.pace = Some(scanned * LOOKUPS / (LANES * lanes.filled));

        let joined = state.pieces.iter().try_fold(0, |taken, piece| {
            let entries = &lanes.entries(piece.lane)[piece.entries.clone()];
            Some(taken + join(engine, cursor, entries, &piece.bits, kernel)?)
        });
        if cursor.out.len() > full {
            cursor.out.truncate(kept);
            cursor.position = start;
            return;
        }
        match joined {
            Some(_) if cursor.position == start => return,
            Some(taken) if taken >= (cursor.position - start) / 3 => state.next_rest = 0,
            Some(_) => {
                state.resting = state.next_rest;
                state.next_rest = (4 * state.next_rest + 1).min(MAX_REST);
            }
            None => return,
        }
    }
}

/// Brings the cursor to the end of a piece. Returns how many bits it could take from the piece,
/// or nothing at a stop.
fn join(
    engine: &Engine,
    cursor: &mut Cursor<'_>,
    entries: &[Entry],
    bits: &Range<usize>,
    kernel: Kernel,
) -> Option<usize> {
    let (mut boundary, mut index) = (bits.start, 0);
    let (mut goal, mut skip) = (bits.start, MIN_PIECE_BITS / 2);
    while cursor.position < bits.end {
        if cursor.position + ROUND_BITS <= goal {
            engine.run_one_lane(cursor, goal, usize::MAX);
        }
        for _ in 0..JOIN_STEPS {
            if cursor.position >= bits.end {
                break;
            }
            while boundary < cursor.position {
                boundary += entries[index].bits();
                index += 1;
            }
            if boundary == cursor.position {
                kernel.pack(&entries[index..], cursor.out);
                cursor.position = bits.end;
                return Some(bits.end - boundary);
            }
            engine.step(cursor).ok()?;
        }
        (goal, skip) = (bits.end.min(cursor.position + skip), 2 * skip);
    }
    Some(0)
}
