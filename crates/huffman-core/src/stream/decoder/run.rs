//! Decoding a whole stream, block by block.
//!
//! Threads join as lanes do. Each starts at a guess near the start of its block, drops what it
//! decodes in the first bits, and notes where that left it. When its turn comes, the true position
//! is carried up to there. If it lands exactly, the rest is right; if not, the block is done again.

use std::io::BufRead;
use std::sync::atomic::{AtomicBool, Ordering};

use super::engine::Engine;
use super::input::{Cursor, Input, Stop};
use super::lanes::{LaneState, MARGIN_BYTES};
use crate::io::{Feed, Sink, Source};
use crate::spare::{self, Spare};
use crate::stream::end::{End, Summary};
use crate::threads::{self, Block, Blocks, Flow};
use crate::tuning::BLOCK_BYTES;
use crate::{BitOrder, Codeword, Counts, Error, Options, Result};

/// A block repeats what the one before may have left: part of a code, and a byte held back.
const OVERLAP_BYTES: usize = Codeword::MAX_LEN / 8 + 2;
/// How far a thread decodes from its guess before it trusts that it is in step.
const WARM_UP_BITS: usize = 2048;
/// What a text with no payload may grow to when the caller set no bound.
const UNBACKED_STREAM_BYTES: u64 = 4 << 30;
pub(super) const UNBACKED_MEMORY_BYTES: u64 = 16 << 20;
/// A block up to this size is copied, for the sake of the margin that the copy has.
const COPIED_BYTES: usize = 16 << 10;

type Keep<'a> = &'a mut (dyn FnMut(&[u8]) + Send);

/// One stream to decode.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub engine: &'a Engine,
    pub order: BitOrder,
    pub end: End,
    pub options: &'a Options,
}

/// A thread's buffers.
#[derive(Default)]
struct Worker {
    lanes: LaneState,
    /// The block least significant bit first and with a margin, unless it is used as it is.
    copy: Vec<u8>,
    ahead: Vec<u8>,
    guess: Option<Guess>,
    spare: Vec<u8>,
}

thread_local! {
    static WORKER: Spare<Worker> = const { Spare::new(None) };
}

/// What a thread decoded into `Worker::ahead` before its turn.
struct Guess {
    from: usize,
    to: usize,
    stop: Stop,
    counts: Option<Box<Counts>>,
}

/// The true state of the stream, which passes from block to block.
struct Stream<'a, 'b> {
    run: Run<'a>,
    sink: &'a mut Sink<'b>,
    tally: Option<&'a mut Counts>,
    summary: Summary,
}

impl Run<'_> {
    /// The room for a text of this length, and for what a kernel asks beyond it.
    pub fn room_for(length: u64) -> u64 {
        length.saturating_add((length / 2).min(32 << 10) + 128)
    }

    /// Decodes `source` and reads it to its end. Adds the decoded bytes to `tally` if there is one.
    pub fn all_of(
        self,
        source: Source<'_>,
        sink: &mut Sink<'_>,
        tally: Option<&mut Counts>,
    ) -> Result<Summary> {
        self.with(source, sink, tally, None)
    }

    /// Decodes the stream that comes next in `feed`, and takes no more than that.
    /// It is known to be no longer than `most` bytes.
    pub fn next_in(self, feed: &mut Feed<'_>, most: u64, sink: &mut Sink<'_>) -> Result<Summary> {
        feed.peek(most.min(BLOCK_BYTES as u64) as usize)?;
        let summary = if feed.is_all_at_hand() || most <= BLOCK_BYTES as u64 {
            let bytes = feed.peek(0)?;
            let bytes = &bytes[..most.min(bytes.len() as u64) as usize];
            let summary = self.with(Source::Slice(bytes), sink, None, Some(&mut |_| ()))?;
            feed.consume(summary.bits.div_ceil(8) as usize);
            summary
        } else {
            let mut unused = Vec::new();
            let keep = &mut |bytes: &[u8]| unused.extend_from_slice(bytes);
            let summary = self.with(Source::Reader(feed), sink, None, Some(keep))?;
            feed.put_back(&unused);
            summary
        };
        Ok(Summary { trailing_bytes: 0, ..summary })
    }

    /// With `unused`, reading stops soon after the stream, and that gets the bytes read beyond it.
    fn with(
        self,
        source: Source<'_>,
        sink: &mut Sink<'_>,
        tally: Option<&mut Counts>,
        mut unused: Option<Keep<'_>>,
    ) -> Result<Summary> {
        let counting = tally.is_some();
        let mut stream = Stream { run: self, sink, tally, summary: Summary::default() };
        if let End::Symbols(length) = self.end {
            self.options.check_size(length)?;
        }
        let ended = AtomicBool::new(false);
        if let (Some(byte), End::Symbols(length)) = (self.engine.lone_byte(), self.end) {
            stream.repeat(byte, length)?;
            ended.store(true, Ordering::Relaxed);
        }
        let prepare = |worker: &mut Worker, block: &Block<'_>| {
            if !ended.load(Ordering::Relaxed) {
                self.prepare(worker, block, counting);
            }
        };
        let mut worker = spare::take(&WORKER).unwrap_or_default();
        worker.lanes.forget_stream();
        let blocks = Blocks::new(source, BLOCK_BYTES, OVERLAP_BYTES);
        let result =
            threads::relay(blocks, self.options.threads, &mut *worker, prepare, |worker, block| {
                if !ended.load(Ordering::Relaxed) {
                    ended.store(stream.commit(worker, block)?, Ordering::Relaxed);
                }
                if !ended.load(Ordering::Relaxed) {
                    return Ok(Flow::More);
                }
                let seen = stream.summary.bits.div_ceil(8) + stream.summary.trailing_bytes;
                let fresh = &block.bytes()[(seen - block.offset) as usize..];
                stream.summary.trailing_bytes += fresh.len() as u64;
                let Some(keep) = &mut unused else { return Ok(Flow::More) };
                keep(fresh);
                Ok(Flow::Enough)
            });
        spare::keep(&WORKER, worker);
        result.and(stream.sink.flush()).map(|()| stream.summary)
    }

    #[inline]
    fn prepare(self, worker: &mut Worker, block: &Block<'_>, counting: bool) {
        let (bytes, copy) = (block.bytes(), &mut worker.copy);
        copy.clear();
        if self.order == BitOrder::MsbFirst || bytes.len() <= COPIED_BYTES {
            copy.reserve(bytes.len() + MARGIN_BYTES);
            match self.order {
                BitOrder::LsbFirst => copy.extend_from_slice(bytes),
                BitOrder::MsbFirst => self.options.kernel.append_reversed(bytes, copy),
            }
            copy.extend_from_slice(&[0; MARGIN_BYTES]);
        } else {
            // So that a shorter message after this one allocates nothing.
            copy.reserve(COPIED_BYTES + MARGIN_BYTES);
        }
        let next_block =
            bytes.as_ptr().addr().wrapping_add(self.options.threads.wrapping_mul(BLOCK_BYTES));
        (worker.lanes.source, worker.guess) = ((!copy.is_empty()).then_some(next_block), None);
        if block.in_parallel {
            self.decode_ahead(worker, block, counting);
        }
    }

    fn decode_ahead(self, worker: &mut Worker, block: &Block<'_>, counting: bool) {
        let Worker { lanes, copy, ahead, guess, .. } = worker;
        let (input, grain) = (self.input(block, copy), self.engine.grain());
        if input.limit < 2 * WARM_UP_BITS {
            return;
        }
        // Room for any likely text costs nothing until it is used, and growing would copy.
        ahead.clear();
        ahead.reserve(input.limit / 2);
        let position =
            ((8 * block.offset).next_multiple_of(grain as u64) - 8 * block.offset) as usize;
        let mut cursor =
            Cursor::new(Input { limit: WARM_UP_BITS, ..input }, position, ahead, u64::MAX);
        while self.engine.run(&mut cursor, lanes, &self.options.single_lane()) != Stop::Limit {
            cursor.position += grain;
        }
        let from = cursor.position;
        cursor.out.clear();
        cursor.input = input;
        let stop = self.engine.run(&mut cursor, lanes, self.options);
        let counts = counting.then(|| Counts::of_block(cursor.out, self.options.kernel).into());
        *guess = Some(Guess { from, to: cursor.position, stop, counts });
    }

    /// The bits of `block` that are sure to belong to the stream.
    #[inline]
    fn input<'a>(self, block: &'a Block<'_>, copy: &'a [u8]) -> Input<'a> {
        let end = 8 * (block.offset + block.bytes().len() as u64);
        // Any block's last byte may turn out to be the input's last, with its unused bits.
        let limit = self.end.last_bit(end).unwrap_or(end).min(end);
        let bytes = if copy.is_empty() { block.bytes() } else { copy };
        Input { bytes, limit: limit.saturating_sub(8 * block.offset) as usize }
    }

    /// What it means that decoding stopped after `summary`, with `bits_read` at hand, which may be
    /// the last. Returns whether the stream has ended.
    #[inline]
    pub(super) fn conclude(
        self,
        stop: Stop,
        summary: &mut Summary,
        bits_read: u64,
        is_last: bool,
    ) -> Result<bool> {
        let (Summary { symbols: decoded, bits: bit_offset, .. }, end) = (*summary, self.end);
        let no_more_bits = is_last || matches!(end, End::Bits(bits) if bits <= bits_read);
        match stop {
            _ if end == End::Symbols(decoded) => Ok(true),
            Stop::Full => Err(Error::TooLarge { size: decoded + 1, limit: decoded }),
            Stop::Eof(len) if end.eof().is_some() => {
                summary.bits += len as u64;
                Ok(true)
            }
            Stop::Eof(_) | Stop::Invalid => Err(Error::InvalidBits { bit_offset, decoded }),
            Stop::Limit if !no_more_bits => Ok(false),
            Stop::Limit if end.last_bit(bits_read) == Some(bit_offset) => Ok(true),
            Stop::Limit => Err(Error::CutShort { bit_offset, decoded }),
        }
    }

    /// The longest text that may come of it.
    pub(super) fn most_symbols(self) -> u64 {
        match self.end {
            End::Symbols(length) => length,
            _ => self.options.max_size.unwrap_or(u64::MAX),
        }
    }
}

impl Stream<'_, '_> {
    /// Writes out the text of `block`. Returns whether the stream has ended.
    fn commit(&mut self, worker: &mut Worker, block: &Block<'_>) -> Result<bool> {
        let Worker { lanes, copy, ahead, guess, spare } = worker;
        let input = self.run.input(block, copy);
        let origin = 8 * block.offset;
        lanes.destination = None;
        if let Some(guess) = guess.take() {
            let stop = self.decode(Input { limit: guess.from, ..input }, origin, lanes, spare)?;
            let landed = stop == Stop::Limit && self.summary.bits == origin + guess.from as u64;
            if landed && ahead.len() as u64 <= self.room() {
                self.sink.write(ahead)?;
                // The other threads' blocks, which come before this one's next, will be much like it.
                let others = (self.run.options.threads - 1).wrapping_mul(ahead.len());
                lanes.destination =
                    self.sink.next_address().map(|address| address.wrapping_add(others));
                self.advance(ahead.len() as u64, origin + guess.to as u64);
                if let (Some(tally), Some(counts)) = (&mut self.tally, guess.counts) {
                    tally.add(&counts);
                }
                return self.conclude(guess.stop, block);
            }
        }
        let stop = self.decode(input, origin, lanes, ahead)?;
        self.conclude(stop, block)
    }

    /// Decodes from the true position on. `origin` is the place of `input` in the stream.
    fn decode(
        &mut self,
        input: Input<'_>,
        origin: u64,
        lanes: &mut LaneState,
        spare: &mut Vec<u8>,
    ) -> Result<Stop> {
        let Run { engine, options, .. } = self.run;
        let (position, room) = ((self.summary.bits - origin) as usize, self.room());
        let (stop, position, decoded) = self.sink.fill(spare, |out| {
            let start = out.len();
            let mut cursor = Cursor::new(input, position, out, room);
            let stop = engine.run(&mut cursor, lanes, options);
            if let Some(tally) = &mut self.tally {
                tally.count(&cursor.out[start..], options.kernel);
            }
            (stop, cursor.position, cursor.out.len() - start)
        })?;
        self.advance(decoded as u64, origin + position as u64);
        Ok(stop)
    }

    fn advance(&mut self, decoded: u64, position: u64) {
        self.summary.symbols += decoded;
        self.summary.bits = position;
    }

    /// How many more bytes may be written.
    fn room(&self) -> u64 {
        self.run.most_symbols() - self.summary.symbols
    }

    fn conclude(&mut self, stop: Stop, block: &Block<'_>) -> Result<bool> {
        let bits_read = 8 * (block.offset + block.bytes().len() as u64);
        self.run.conclude(stop, &mut self.summary, bits_read, block.is_last)
    }

    /// Writes a text of one distinct byte, whose length nothing in the input vouches for.
    fn repeat(&mut self, byte: u8, length: u64) -> Result<()> {
        let unbacked = if let Sink::Memory(_) = self.sink {
            UNBACKED_MEMORY_BYTES
        } else {
            UNBACKED_STREAM_BYTES
        };
        self.run.options.check_unbacked_size(length, unbacked)?;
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
