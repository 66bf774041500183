//! Sharing a batch among the lanes, and keeping them all busy until it is done.

use std::ops::Range;

use super::input::Input;
use super::pacing::{Plan, is_worth_sharing};
use super::steps::Steps;
use crate::Kernel;
use crate::kernel::{DecodeTable, Entry, LANES, Lanes, ROUND_BITS};
use crate::tuning::MIN_SHARE_BITS;

/// What lanes decode with.
#[derive(Clone, Copy)]
pub(super) struct Tools<'a> {
    pub steps: &'a Steps,
    pub table: &'a DecodeTable,
    pub kernel: Kernel,
    /// The length of every code is a multiple of this, so only such offsets are worth guessing.
    pub length_unit: usize,
}

impl Tools<'_> {
    #[inline]
    fn in_whole_units(&self, bits: usize) -> usize {
        bits - bits % self.length_unit
    }
}

/// What one lane decoded from one guess on.
pub(super) struct Piece {
    pub lane: usize,
    pub entries: Range<usize>,
    pub bits: Range<usize>,
}

/// The memory of the lanes, which a thread keeps from one batch to the next.
#[derive(Default)]
pub(super) struct LaneBuffers {
    pub lanes: Lanes,
    pub pieces: Vec<Piece>,
}

/// The lanes at work on a batch.
pub(super) struct Batch<'a> {
    tools: Tools<'a>,
    input: Input<'a>,
    lanes: &'a mut Lanes,
    pieces: &'a mut Vec<Piece>,
    plan: &'a Plan,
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
    /// Gives each lane an equal share.
    #[inline]
    pub fn new(
        tools: Tools<'a>,
        input: Input<'a>,
        buffers: &'a mut LaneBuffers,
        plan: &'a Plan,
    ) -> Self {
        let (LaneBuffers { lanes, pieces }, bits) = (buffers, &plan.bits);
        lanes.clear_for(plan.rounds());
        lanes.ahead = plan.prefetch;
        pieces.clear();
        pieces.reserve(3 * LANES);
        let count = lanes.count();
        let mut batch = Batch { tools, input, lanes, pieces, plan, tasks: [None; LANES] };
        let share = tools.in_whole_units(bits.len().saturating_sub(plan.overlap) / count);
        for lane in 0..count {
            let start = bits.start + lane * share;
            batch.begin(lane, start, if lane + 1 == count { bits.end } else { start + share });
        }
        batch
    }

    /// Runs the lanes until all are at their goals or full, and leaves the pieces in input order.
    #[inline]
    pub fn scan(mut self) {
        let mut is_first_run = true;
        while let Some((least, most)) = self.spread() {
            self.run(self.plan.rounds_to_run(least, most, is_first_run));
            is_first_run = false;
            let is_full = self.lanes.rounds_left() == 0;
            for lane in 0..self.lanes.count() {
                let is_at_edge =
                    self.lanes.positions[lane] + ROUND_BITS + 64 > 8 * self.input.bytes.len();
                if is_full || is_at_edge {
                    self.finish(lane);
                } else if self.remaining(lane) == Some(0) {
                    self.finish(lane);
                    if is_worth_sharing(most) {
                        self.share_work_with(lane);
                    }
                }
                if self.tasks[lane].is_none() {
                    self.lanes.positions[lane] = self.plan.bits.start;
                }
            }
        }
        self.pieces.sort_unstable_by_key(|piece| piece.bits.start);
    }

    /// The least and the most that a busy lane has left.
    fn spread(&self) -> Option<(usize, usize)> {
        let left = (0..self.lanes.count())
            .filter_map(|lane| self.remaining(lane))
            .map(|bits| (bits, bits));
        left.reduce(|(least, most), (bits, _)| (least.min(bits), most.max(bits)))
    }

    /// Runs that many rounds, or as many as the input and the lanes' memory allow.
    fn run(&mut self, mut rounds: usize) {
        let Tools { table, kernel, .. } = self.tools;
        loop {
            rounds = rounds
                .min(self.lanes.rounds_left())
                .min(self.lanes.rounds_within(self.input.bytes));
            if rounds == 0 {
                return;
            }
            rounds -= kernel.scan(table, self.input.bytes, self.lanes, rounds);
            for lane in 0..self.lanes.count() {
                if self.lanes.entries(lane).last() == Some(&Entry::STALL) {
                    self.unstall(lane);
                }
            }
            if rounds == 0 {
                return;
            }
        }
    }

    /// Takes a code that is too long for the kernel. What else stalls a lane may be an illusion,
    /// so the lane guesses again a little further on; if it is real, the join meets it after the
    /// piece that ends here.
    fn unstall(&mut self, lane: usize) {
        let position = self.lanes.positions[lane];
        match self.tools.steps.next_beyond_table(self.input, position) {
            Ok((byte, len)) if len <= Entry::MAX_BITS => {
                self.lanes.replace_last(lane, Entry::of(byte, len));
                self.lanes.positions[lane] += len;
            }
            _ => {
                if let Some(task) = self.finish(lane) {
                    self.begin(
                        lane,
                        position + self.tools.length_unit.min(Entry::MAX_BITS),
                        task.goal,
                    );
                }
            }
        }
    }

    /// Lanes differ in speed, so one that is done takes half of what the slowest has left.
    fn share_work_with(&mut self, lane: usize) {
        let slowest =
            (0..self.lanes.count()).filter_map(|other| Some((self.remaining(other)?, other))).max();
        let Some((remaining, other)) =
            slowest.filter(|&(remaining, _)| remaining >= 2 * MIN_SHARE_BITS)
        else {
            return;
        };
        if let Some(task) = &mut self.tasks[other] {
            let (middle, goal) = (task.goal - self.tools.in_whole_units(remaining / 2), task.goal);
            task.goal = middle;
            self.begin(lane, middle, goal);
        }
    }

    fn begin(&mut self, lane: usize, start: usize, goal: usize) {
        self.lanes.positions[lane] = start;
        self.tasks[lane] = Some(Task { first_entry: self.lanes.filled(), start, goal });
    }

    fn finish(&mut self, lane: usize) -> Option<Task> {
        let task = self.tasks[lane].take()?;
        let bits = task.start..self.lanes.positions[lane];
        if !bits.is_empty() {
            self.pieces.push(Piece { lane, entries: task.first_entry..self.lanes.filled(), bits });
        }
        Some(task)
    }

    fn remaining(&self, lane: usize) -> Option<usize> {
        self.tasks[lane].map(|task| task.goal.saturating_sub(self.lanes.positions[lane]))
    }
}
