//! Decoding one stream in several lanes at once.
//!
//! A look-up cannot start until the one before has told where its code ends, so one lane leaves
//! the processor mostly idle. But a decoder that starts at a wrong bit soon falls into step with
//! the true codes. So lanes start at guessed offsets, and record what they see. Then the true
//! position is carried from the end of each piece into the next, a symbol at a time, until it
//! meets a boundary that the piece also has; from there on the piece is right. Nothing a lane saw
//! counts before that, so a bad guess costs time and never changes the result.

use std::ops::Range;

use super::engine::{Cursor, Engine};
use super::steps::Input;
use crate::Kernel;
use crate::kernel::{Entry, LANE_CAPACITY, LANES, LOOKUPS, Lanes, ROUND_BITS};

const MAX_ROUNDS: usize = LANE_CAPACITY / LOOKUPS;
/// The rounds that a lane may run past its goal, so that the kernel is called less often.
const EXTRA_ROUNDS: usize = 4;
/// Input after a batch that its lanes may run into: those rounds, a long code and one load.
const MARGIN_BITS: usize = (EXTRA_ROUNDS + 1) * ROUND_BITS + Entry::MAX_BITS + 128;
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
    lanes: Option<Lanes>,
    pieces: Vec<Piece>,
    /// The bits that a lane lately took in a round.
    pace: Option<usize>,
    /// How many batches to leave to one lane now, and after the next failure.
    resting: usize,
    next_rest: usize,
}

/// What one lane decoded from one guess on.
struct Piece {
    lane: usize,
    entries: Range<usize>,
    bits: Range<usize>,
}

/// Decodes all but the last bits before the limit, `full` bytes of output, or a stop.
pub(super) fn run(
    engine: &Engine,
    cursor: &mut Cursor<'_>,
    full: usize,
    state: &mut LaneState,
    kernel: Kernel,
) {
    let end = cursor.input.limit.saturating_sub(MARGIN_BITS);
    let worth = if state.lanes.is_some() { LANES * MIN_PIECE_BITS } else { WORTH_LANES_BITS };
    while end.saturating_sub(cursor.position) >= worth && full - cursor.out.len() >= MIN_PIECE_BITS
    {
        let (start, kept) = (cursor.position, cursor.out.len());
        // Three quarters of what the lanes can hold, in batches of equal size.
        let most = (LANES * MAX_ROUNDS * 3 / 4 * state.pace.unwrap_or(ROUND_BITS / 2))
            .max(LANES * MIN_PIECE_BITS);
        let size = (end - start) / (end - start).div_ceil(most);
        if state.resting > 0 {
            state.resting -= 1;
            engine.run_one_lane(cursor, start + size, full);
            if cursor.position + ROUND_BITS <= start + size {
                return;
            }
            continue;
        }

        let lanes = state.lanes.get_or_insert_with(Lanes::new);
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

/// The lanes at work on a stretch of input.
struct Batch<'a> {
    engine: &'a Engine,
    input: Input<'a>,
    lanes: &'a mut Lanes,
    pieces: &'a mut Vec<Piece>,
    start: usize,
    /// An idle lane has none. It runs along over the start of the batch, and is ignored.
    tasks: [Option<Task>; LANES],
}

#[derive(Clone, Copy)]
struct Task {
    first_entry: usize,
    start: usize,
    goal: usize,
}

impl<'a> Batch<'a> {
    fn new(
        engine: &'a Engine,
        input: Input<'a>,
        lanes: &'a mut Lanes,
        pieces: &'a mut Vec<Piece>,
        bits: Range<usize>,
    ) -> Self {
        pieces.clear();
        lanes.filled = 0;
        let mut batch =
            Batch { engine, input, lanes, pieces, start: bits.start, tasks: [None; LANES] };
        let guess =
            |lane: usize| bits.start + bits.len() * lane / LANES / engine.grain * engine.grain;
        for lane in 0..LANES {
            batch.begin(lane, guess(lane), guess(lane + 1));
        }
        batch
    }

    /// Runs the lanes until all are at their goals or full, and leaves the pieces in input order.
    fn scan(mut self, kernel: Kernel) {
        let table = self.engine.table();
        while let Some(nearest) = (0..LANES).filter_map(|lane| self.remaining(lane)).min() {
            let mut rounds = nearest / ROUND_BITS + EXTRA_ROUNDS;
            while rounds > 0 && self.lanes.filled < LANE_CAPACITY {
                let room = (LANE_CAPACITY - self.lanes.filled) / LOOKUPS;
                let ran = kernel.scan(table, self.input.bytes, self.lanes, rounds.min(room));
                for lane in 0..LANES {
                    if *self.lanes.last_entry(lane) == Entry::STALL {
                        self.unstall(lane);
                    }
                }
                // A long code may have moved a lane by more than a round does.
                rounds = rounds.saturating_sub(ran + Entry::MAX_BITS.div_ceil(ROUND_BITS));
            }
            for lane in 0..LANES {
                if self.lanes.filled == LANE_CAPACITY {
                    self.finish(lane);
                } else if self.remaining(lane) == Some(0) {
                    self.finish(lane);
                    self.share_work_with(lane);
                }
                if self.tasks[lane].is_none() {
                    self.lanes.positions[lane] = self.start;
                }
            }
        }
        self.pieces.sort_unstable_by_key(|piece| piece.bits.start);
    }

    /// Takes a long code. What else stalls a lane may be an illusion, so the lane guesses again
    /// a little further on; if it is real, the join meets it after the piece that ends here.
    fn unstall(&mut self, lane: usize) {
        let position = self.lanes.positions[lane];
        match self.engine.steps.next(self.input, position) {
            Ok((byte, len)) if len <= Entry::MAX_BITS => {
                *self.lanes.last_entry(lane) = Entry::STALL.then(byte, len);
                self.lanes.positions[lane] += len;
            }
            _ => {
                if let Some(task) = self.finish(lane) {
                    self.begin(lane, position + self.engine.grain.min(Entry::MAX_BITS), task.goal);
                }
            }
        }
    }

    /// Lanes differ in pace, so one that is done takes half of what the slowest has left.
    fn share_work_with(&mut self, lane: usize) {
        let slowest = (0..LANES).filter_map(|other| Some((self.remaining(other)?, other))).max();
        let Some((remaining, other)) =
            slowest.filter(|&(remaining, _)| remaining >= 2 * MIN_PIECE_BITS)
        else {
            return;
        };
        if let Some(task) = &mut self.tasks[other] {
            let (middle, goal) =
                (task.goal - remaining / 2 / self.engine.grain * self.engine.grain, task.goal);
            task.goal = middle;
            self.begin(lane, middle, goal);
        }
    }

    fn begin(&mut self, lane: usize, start: usize, goal: usize) {
        self.lanes.positions[lane] = start;
        self.tasks[lane] = Some(Task { first_entry: self.lanes.filled, start, goal });
    }

    fn finish(&mut self, lane: usize) -> Option<Task> {
        let task = self.tasks[lane].take()?;
        let bits = task.start..self.lanes.positions[lane];
        if !bits.is_empty() {
            self.pieces.push(Piece { lane, entries: task.first_entry..self.lanes.filled, bits });
        }
        Some(task)
    }

    fn remaining(&self, lane: usize) -> Option<usize> {
        self.tasks[lane].map(|task| task.goal.saturating_sub(self.lanes.positions[lane]))
    }
}
