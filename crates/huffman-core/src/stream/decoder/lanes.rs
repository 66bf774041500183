//! Decoding one stream in several lanes at once.
//!
//! A look-up cannot start until the one before has told where its code ends, so one lane leaves
//! the processor mostly idle. But a decoder that starts at a wrong bit soon falls into step with
//! the true codes. So lanes start at guessed offsets, and record what they see. Then the true
//! position is carried from the end of each piece into the next, a symbol at a time, until it
//! meets a boundary that the piece also has; from there on the piece is right. Nothing a lane saw
//! counts before that, so a bad guess costs time and never changes the result.

use std::ops::Range;

use super::batch::{Batch, LaneBuffers, Tools};
use super::input::{Cursor, Stop};
use super::pacing::{Outcome, Pacing, Plan};
use crate::kernel::Entry;
use crate::tuning::{JOIN_SKIP_BITS, JOIN_STEPS};

/// Decodes until the cursor is near the end of its input, or at a stop. The caller goes on in one
/// lane, which then finds out what the stop is.
pub(super) fn decode(
    tools: Tools<'_>,
    cursor: &mut Cursor<'_>,
    buffers: &mut LaneBuffers,
    pacing: &mut Pacing,
) {
    while let Some(plan) = pacing.plan(tools.table, cursor) {
        let result = if plan.uses_lanes {
            decode_batch(tools, cursor, buffers, &plan).map(|outcome| pacing.learn(outcome))
        } else {
            tools.steps.walk(tools.table, cursor, plan.bits.end, tools.kernel)
        };
        if result.is_err() {
            return;
        }
    }
}

#[inline]
fn decode_batch(
    tools: Tools<'_>,
    cursor: &mut Cursor<'_>,
    buffers: &mut LaneBuffers,
    plan: &Plan,
) -> Result<Outcome, Stop> {
    Batch::new(tools, cursor.input, buffers, plan).scan();
    let LaneBuffers { lanes, pieces } = buffers;
    let (mut scanned_bits, mut joined_bits) = (0, 0);
    for piece in pieces {
        let entries = &lanes.entries(piece.lane)[piece.entries.clone()];
        joined_bits += join(tools, cursor, entries, &piece.bits)?;
        scanned_bits += piece.bits.len();
    }
    let look_ups = lanes.count() * lanes.filled();
    match cursor.position - plan.bits.start {
        0 => Err(Stop::Limit),
        decoded_bits => Ok(Outcome { look_ups, scanned_bits, decoded_bits, joined_bits }),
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
    let (mut boundary, mut index, mut skip) = (bits.start, 0, JOIN_SKIP_BITS);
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
