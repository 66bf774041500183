//! Sharing a stretch of input among the lanes, and keeping them all busy until it is done.

use std::ops::Range;

use super::MIN_PIECE_BITS;
use crate::Kernel;
use crate::kernel::{Entry, LANE_CAPACITY, LANES, LOOKUPS, Lanes, ROUND_BITS};
use crate::stream::decoder::engine::Engine;
use crate::stream::decoder::steps::Input;

pub(super) const MAX_ROUNDS: usize = LANE_CAPACITY / LOOKUPS;
/// The rounds that a lane may run past its goal, so that the kernel is called less often.
const EXTRA_ROUNDS: usize = 12;
/// Input after a batch that its lanes may run into: those rounds, a long code and one load.
pub(super) const MARGIN_BITS: usize = (EXTRA_ROUNDS + 1) * ROUND_BITS + Entry::MAX_BITS + 128;

/// What one lane decoded from one guess on.
pub(super) struct Piece {
    pub lane: usize,
    pub entries: Range<usize>,
    pub bits: Range<usize>,
}

/// The lanes at work on a stretch of input.
pub(super) struct Batch<'a> {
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
    pub fn new(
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
    pub fn scan(mut self, kernel: Kernel) {
        let table = self.engine.table();
        while let Some(nearest) = (0..LANES).filter_map(|lane| self.remaining(lane)).min() {
            let mut rounds = nearest / ROUND_BITS + EXTRA_ROUNDS;
            while rounds > 0 && self.lanes.filled < LANE_CAPACITY {
                let room = (LANE_CAPACITY - self.lanes.filled) / LOOKUPS;
                let ran = kernel.scan(table, self.input.bytes, self.lanes, rounds.min(room));
                for lane in 0..LANES {
                    if self.lanes.entries(lane).last() == Some(&Entry::STALL) {
                        self.unstall(lane);
                    }
                }
                // `unstall` may have moved a lane further than its rounds did.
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

    /// Takes a code that is too long for the kernel. What else stalls a lane may be an illusion,
    /// so the lane guesses again a little further on; if it is real, the join meets it after the
    /// piece that ends here.
    fn unstall(&mut self, lane: usize) {
        let position = self.lanes.positions[lane];
        match self.engine.steps.next(self.input, position) {
            Ok((byte, len)) if len <= Entry::MAX_BITS => {
                self.lanes.replace_last(lane, Entry::STALL.then(byte, len));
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
