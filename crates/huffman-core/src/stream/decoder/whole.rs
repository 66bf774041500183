//! Decoding a whole stream, block by block.
//!
//! Threads join as lanes do. Each starts at a guess near the start of its block, drops what it
//! decodes in the first bits, and notes where that left it. When its turn comes, the true position
//! is carried up to there. If it lands exactly, the rest is right; if not, the block is done again.

use std::sync::atomic::{AtomicBool, Ordering};

use super::batch::LaneBuffers;
use super::buffers::{Buffers, InputCopy};
use super::ending::{has_ended, most_symbols};
use super::input::{Cursor, Input, Stop};
use super::pacing::Pacing;
use super::tables::Tables;
use crate::io::{Sink, Source};
use crate::stream::end::{End, Summary};
use crate::threads::{self, Block, Blocks, Flow};
use crate::tuning::{BLOCK_BYTES, WARM_UP_BITS};
use crate::{BitOrder, Codeword, Counts, Options, Result};

/// A block repeats what the one before may have left: part of a code, and a byte held back.
const OVERLAP_BYTES: usize = Codeword::MAX_LEN / 8 + 2;

/// How a stream is to be read. All threads share it.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub tables: &'a Tables,
    pub order: BitOrder,
    pub end: End,
    pub options: &'a Options,
}

/// What becomes of the input after the end of the stream.
pub(super) enum Rest<'a> {
    /// It is read to its end, and counted.
    Count,
    /// Reading stops soon, and this gets the bytes that were read and not wholly used.
    GiveBack(&'a mut (dyn FnMut(&[u8]) + Send)),
}

/// One thread's state.
#[derive(Default)]
struct Worker {
    buffers: Box<Buffers>,
    pacing: Pacing,
    guess: Option<Guess>,
}

/// What a thread decoded into [`Buffers::ahead`] before its turn.
struct Guess {
    from: usize,
    to: usize,
    stop: Stop,
    counts: Option<Box<Counts>>,
}

/// The true state of the stream, which passes from block to block.
struct Stream<'a, 'b> {
    rules: Rules<'a>,
    sink: &'a mut Sink<'b>,
    tally: Option<&'a mut Counts>,
    summary: Summary,
    has_passed_end: bool,
}

/// Decodes `source` into `sink`, and adds the decoded bytes to `tally` if there is one.
pub(super) fn decode(
    rules: Rules<'_>,
    source: Source<'_>,
    sink: &mut Sink<'_>,
    tally: Option<&mut Counts>,
    mut rest: Rest<'_>,
) -> Result<Summary> {
    let is_counting = tally.is_some();
    let mut stream =
        Stream { rules, sink, tally, summary: Summary::default(), has_passed_end: false };
    let ended = AtomicBool::new(false);
    if let (Some(byte), End::Symbols(length)) = (rules.tables.lone_byte(), rules.end) {
        stream.repeat(byte, length)?;
        ended.store(true, Ordering::Relaxed);
    }
    let prepare = |worker: &mut Worker, block: &Block<'_>| {
        if !ended.load(Ordering::Relaxed) {
            worker.prepare(rules, block, is_counting);
        }
    };
    let commit = |worker: &mut Worker, block: &Block<'_>| {
        if !ended.load(Ordering::Relaxed) && !stream.commit(worker, block)? {
            return Ok(Flow::More);
        }
        ended.store(true, Ordering::Relaxed);
        Ok(stream.pass_over(block, &mut rest))
    };
    let mut worker = Worker { buffers: Buffers::take(), pacing: Pacing::default(), guess: None };
    let blocks = Blocks::new(source, BLOCK_BYTES, OVERLAP_BYTES);
    let result = threads::relay(blocks, rules.options.threads, &mut worker, prepare, commit);
    worker.buffers.keep();
    result.and(stream.sink.flush()).map(|()| stream.summary)
}

impl Rules<'_> {
    /// The bits of `block` that are sure to belong to the stream.
    #[inline]
    fn input<'a>(self, block: &'a Block<'_>, copy: &'a InputCopy) -> Input<'a> {
        let end = bits_read(block);
        // Any block's last byte may turn out to be the input's last, with its unused bits.
        let limit = self.end.last_bit(end).unwrap_or(end).min(end);
        let limit = limit.saturating_sub(8 * block.offset) as usize;
        Input { bytes: copy.or(block.bytes()), limit }
    }
}

fn bits_read(block: &Block<'_>) -> u64 {
    8 * (block.offset + block.bytes().len() as u64)
}

impl Worker {
    #[inline]
    fn prepare(&mut self, rules: Rules<'_>, block: &Block<'_>, is_counting: bool) {
        let is_copied = self.buffers.copy.load(block.bytes(), rules.order, rules.options.kernel);
        self.pacing.begin_block(block.bytes(), is_copied, rules.options.threads);
        self.guess = if block.in_parallel { self.guess(rules, block, is_counting) } else { None };
    }

    fn guess(&mut self, rules: Rules<'_>, block: &Block<'_>, is_counting: bool) -> Option<Guess> {
        let (Rules { tables, options, .. }, pacing) = (rules, &mut self.pacing);
        let Buffers { lanes, copy, ahead, .. } = &mut *self.buffers;
        let (input, unit) = (rules.input(block, copy), tables.length_unit());
        if input.limit < 2 * WARM_UP_BITS {
            return None;
        }
        // Room for any likely text costs nothing until it is used, and growing would copy.
        ahead.clear();
        ahead.reserve(input.limit / 2);
        let origin = 8 * block.offset;
        let position = (origin.next_multiple_of(unit as u64) - origin) as usize;
        let warm_up = Input { limit: WARM_UP_BITS, ..input };
        let mut cursor = Cursor::new(warm_up, position, ahead, u64::MAX);
        while tables.decode_stretch(&mut cursor, lanes, pacing, &options.single_lane())
            != Stop::Limit
        {
            cursor.position += unit;
        }

        let from = cursor.position;
        cursor.out.clear();
        cursor.input = input;
        let stop = tables.decode_stretch(&mut cursor, lanes, pacing, options);
        let counts = is_counting.then(|| Counts::of_block(cursor.out, options.kernel).into());
        Some(Guess { from, to: cursor.position, stop, counts })
    }
}

impl Stream<'_, '_> {
    /// Writes out the text of `block`. Returns whether the stream has ended.
    fn commit(&mut self, worker: &mut Worker, block: &Block<'_>) -> Result<bool> {
        let Worker { buffers, pacing, guess } = worker;
        let Buffers { lanes, copy, ahead, spare } = &mut **buffers;
        let (input, origin) = (self.rules.input(block, copy), 8 * block.offset);
        pacing.expect_output_at(None);
        if let Some(guess) = guess.take() {
            let lead = Input { limit: guess.from, ..input };
            let stop = self.decode(lead, origin, lanes, pacing, spare)?;
            let has_landed = stop == Stop::Limit && self.summary.bits == origin + guess.from as u64;
            if has_landed && ahead.len() as u64 <= self.room() {
                self.sink.write(ahead)?;
                // The other threads' blocks, which come before this one's next, will be much like it.
                let others = (self.rules.options.threads - 1).wrapping_mul(ahead.len());
                pacing.expect_output_at(self.sink.address_after(others));
                self.advance(ahead.len() as u64, origin + guess.to as u64);
                if let (Some(tally), Some(counts)) = (&mut self.tally, guess.counts) {
                    tally.add(&counts);
                }
                return self.has_ended(guess.stop, block);
            }
        }
        let stop = self.decode(input, origin, lanes, pacing, ahead)?;
        self.has_ended(stop, block)
    }

    /// Decodes from the true position on. `origin` is the place of `input` in the stream.
    fn decode(
        &mut self,
        input: Input<'_>,
        origin: u64,
        lanes: &mut LaneBuffers,
        pacing: &mut Pacing,
        spare: &mut Vec<u8>,
    ) -> Result<Stop> {
        let Rules { tables, options, .. } = self.rules;
        let (position, room) = ((self.summary.bits - origin) as usize, self.room());
        let (stop, position, decoded) = self.sink.fill(spare, |out| {
            let start = out.len();
            let mut cursor = Cursor::new(input, position, out, room);
            let stop = tables.decode_stretch(&mut cursor, lanes, pacing, options);
            if let Some(tally) = &mut self.tally {
                tally.count(&cursor.out[start..], options.kernel);
            }
            (stop, cursor.position, cursor.out.len() - start)
        })?;
        self.advance(decoded as u64, origin + position as u64);
        Ok(stop)
    }

    /// Deals with what `block` has after the end of the stream.
    fn pass_over(&mut self, block: &Block<'_>, rest: &mut Rest<'_>) -> Flow {
        let seen = self.summary.bits.div_ceil(8) + self.summary.trailing_bytes;
        let fresh = (seen - block.offset) as usize;
        let is_first = !std::mem::replace(&mut self.has_passed_end, true);
        let partly_used = usize::from(is_first && !self.summary.bits.is_multiple_of(8));
        self.summary.trailing_bytes += (block.bytes().len() - fresh) as u64;
        match rest {
            Rest::Count => Flow::More,
            Rest::GiveBack(take) => {
                take(&block.bytes()[fresh - partly_used..]);
                Flow::Enough
            }
        }
    }

    fn advance(&mut self, decoded: u64, position: u64) {
        self.summary.symbols += decoded;
        self.summary.bits = position;
    }

    /// How many more bytes may be written.
    fn room(&self) -> u64 {
        most_symbols(self.rules.end, self.rules.options) - self.summary.symbols
    }

    fn has_ended(&mut self, stop: Stop, block: &Block<'_>) -> Result<bool> {
        has_ended(self.rules.end, stop, &mut self.summary, bits_read(block), block.is_last)
    }

    /// Writes a text of one distinct byte, which takes no bits.
    fn repeat(&mut self, byte: u8, length: u64) -> Result<()> {
        let run = vec![byte; length.min(BLOCK_BYTES as u64) as usize];
        for written in (0..length).step_by(BLOCK_BYTES) {
            self.sink.write(&run[..(length - written).min(BLOCK_BYTES as u64) as usize])?;
        }
        let mut counts = [0; 256];
        counts[usize::from(byte)] = length;
        self.tally.iter_mut().for_each(|tally| tally.add(&counts.into()));
        self.advance(length, 0);
        Ok(())
    }
}
