//! Decoding a whole stream, block by block.
//!
//! Threads join as lanes do. Each starts at a guess near the start of its block, drops what it
//! decodes in the first bits, and notes where that left it. When its turn comes, the true position
//! is carried up to there. If it lands exactly, the rest is right; if not, the block is done again.

use std::io::BufRead;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Decoder;
use super::engine::Cursor;
use super::lanes::LaneState;
use super::steps::{Input, Stop};
use crate::blocks::{self, BLOCK_BYTES, Block, Blocks, Feed, Flow, Sink, Source};
use crate::stream::{BitOrder, End, Summary};
use crate::{Codeword, Counts, Error, Result};

/// A block repeats what the one before may have left: part of a code, and a byte held back.
const OVERLAP_BYTES: usize = Codeword::MAX_LEN / 8 + 2;
/// How far a thread decodes from its guess before it trusts that it is in step.
const WARM_UP_BITS: usize = 2048;
/// What a text with no payload may grow to when the caller set no bound.
const UNBACKED_STREAM_BYTES: u64 = 4 << 30;
const UNBACKED_MEMORY_BYTES: u64 = 16 << 20;

type Keep<'a> = &'a mut (dyn FnMut(&[u8]) + Send);

#[derive(Default)]
struct Worker {
    lanes: LaneState,
    /// The block with its bits reversed, for a stream that is most significant bit first.
    reversed: Vec<u8>,
    ahead: Vec<u8>,
    guess: Option<Guess>,
    spare: Vec<u8>,
}

/// What a thread decoded into `Worker::ahead` before its turn.
struct Guess {
    from: usize,
    to: usize,
    stop: Stop,
    counts: Option<Counts>,
}

/// The true state of the stream, which passes from block to block.
struct Stream<'a, 'b> {
    decoder: &'a Decoder,
    sink: &'a mut Sink<'b>,
    tally: Option<&'a mut Counts>,
    summary: Summary,
}

impl Decoder {
    /// Decodes `source` and reads it to its end. Adds the decoded bytes to `tally` if there is one.
    pub(crate) fn run(
        &self,
        source: Source<'_>,
        sink: &mut Sink<'_>,
        tally: Option<&mut Counts>,
    ) -> Result<Summary> {
        self.run_until(source, sink, tally, None)
    }

    /// Decodes the stream that comes next in `feed`, and takes no more than that.
    /// It is known to be no longer than `most` bytes.
    pub(crate) fn run_on(
        &self,
        feed: &mut Feed<'_>,
        most: u64,
        sink: &mut Sink<'_>,
    ) -> Result<Summary> {
        feed.peek(most.min(BLOCK_BYTES as u64) as usize)?;
        let summary = if feed.is_all_at_hand() || most <= BLOCK_BYTES as u64 {
            let bytes = feed.peek(0)?;
            let bytes = &bytes[..most.min(bytes.len() as u64) as usize];
            let summary = self.run_until(Source::Slice(bytes), sink, None, Some(&mut |_| ()))?;
            feed.consume(summary.bits.div_ceil(8) as usize);
            summary
        } else {
            let mut unused = Vec::new();
            let keep = &mut |bytes: &[u8]| unused.extend_from_slice(bytes);
            let summary = self.run_until(Source::Reader(feed), sink, None, Some(keep))?;
            feed.put_back(&unused);
            summary
        };
        Ok(Summary { trailing_bytes: 0, ..summary })
    }

    /// With `unused`, reading stops soon after the stream, and that gets the bytes read beyond it.
    fn run_until(
        &self,
        source: Source<'_>,
        sink: &mut Sink<'_>,
        tally: Option<&mut Counts>,
        mut unused: Option<Keep<'_>>,
    ) -> Result<Summary> {
        let counting = tally.is_some();
        let mut stream = Stream { decoder: self, sink, tally, summary: Summary::default() };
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
        let blocks = Blocks::new(source, BLOCK_BYTES, OVERLAP_BYTES);
        let result = blocks::relay(blocks, self.options.threads, prepare, |worker, block| {
            if !ended.load(Ordering::Relaxed) {
                ended.store(stream.commit(worker, block)?, Ordering::Relaxed);
            }
            if !ended.load(Ordering::Relaxed) {
                return Ok(Flow::More);
            }
            let seen = stream.summary.bits.div_ceil(8) + stream.summary.trailing_bytes;
            let fresh = &block.bytes()[(seen - block.offset) as usize..];
            stream.summary.trailing_bytes += fresh.len() as u64;
            Ok(unused.as_mut().map(|unused| unused(fresh)).map_or(Flow::More, |()| Flow::Enough))
        });
        result.and(stream.sink.flush()).map(|()| stream.summary)
    }

    fn prepare(&self, worker: &mut Worker, block: &Block<'_>, counting: bool) {
        let Worker { lanes, reversed, ahead, guess, .. } = worker;
        if self.order == BitOrder::MsbFirst {
            reversed.clear();
            reversed.extend_from_slice(block.bytes());
            self.options.kernel.reverse_bits(reversed);
        }
        *guess = None;
        let input = self.input(block, reversed);
        if !block.in_parallel || input.limit < 2 * WARM_UP_BITS {
            return;
        }
        // Room for any likely text costs nothing until it is used, and growing would copy.
        ahead.clear();
        ahead.reserve(input.limit / 2);
        let grain = self.engine.grain as u64;
        let position = ((8 * block.offset).next_multiple_of(grain) - 8 * block.offset) as usize;
        let mut cursor =
            Cursor { input: Input { limit: WARM_UP_BITS, ..input }, position, out: ahead };
        while self.engine.run(&mut cursor, u64::MAX, lanes, &self.options) != Stop::Limit {
            cursor.position += self.engine.grain;
        }
        let from = cursor.position;
        cursor.out.clear();
        cursor.input = input;
        let stop = self.engine.run(&mut cursor, u64::MAX, lanes, &self.options);
        let counts = counting.then(|| Counts::of_block(cursor.out, self.options.kernel));
        *guess = Some(Guess { from, to: cursor.position, stop, counts });
    }

    /// The bits of `block` that are sure to belong to the stream.
    fn input<'a>(&self, block: &'a Block<'_>, reversed: &'a [u8]) -> Input<'a> {
        let bytes = if self.order == BitOrder::MsbFirst { reversed } else { block.bytes() };
        let end = 8 * (block.offset + bytes.len() as u64);
        // Any block's last byte may turn out to be the input's last, with its unused bits.
        let limit = self.end.last_bit(end).unwrap_or(end).min(end);
        Input { bytes, limit: limit.saturating_sub(8 * block.offset) as usize }
    }
}

impl Stream<'_, '_> {
    /// Writes out the text of `block`. Returns whether the stream has ended.
    fn commit(&mut self, worker: &mut Worker, block: &Block<'_>) -> Result<bool> {
        let Worker { lanes, reversed, ahead, guess, spare } = worker;
        let input = self.decoder.input(block, reversed);
        let origin = 8 * block.offset;
        lanes.destination = None;
        if let Some(guess) = guess.take() {
            let stop = self.decode(Input { limit: guess.from, ..input }, origin, lanes, spare)?;
            let landed = stop == Stop::Limit && self.summary.bits == origin + guess.from as u64;
            if landed && ahead.len() as u64 <= self.room() {
                self.sink.write(ahead)?;
                // The other threads' blocks, which come before this one's next, will be much like it.
                let others = (self.decoder.options.threads - 1).wrapping_mul(ahead.len());
                lanes.destination =
                    self.sink.next_address().map(|address| address.wrapping_add(others));
                self.advance(ahead.len(), origin + guess.to as u64, guess.counts);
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
        let Decoder { engine, options, .. } = self.decoder;
        let (position, room, counting) =
            ((self.summary.bits - origin) as usize, self.room(), self.tally.is_some());
        let (stop, position, decoded, counts) = self.sink.fill(spare, |out| {
            let start = out.len();
            let mut cursor = Cursor { input, position, out };
            let stop = engine.run(&mut cursor, room, lanes, options);
            let text = &cursor.out[start..];
            (
                stop,
                cursor.position,
                text.len(),
                counting.then(|| Counts::of_block(text, options.kernel)),
            )
        })?;
        self.advance(decoded, origin + position as u64, counts);
        Ok(stop)
    }

    fn advance(&mut self, decoded: usize, position: u64, counts: Option<Counts>) {
        self.summary.symbols += decoded as u64;
        self.summary.bits = position;
        if let (Some(tally), Some(counts)) = (&mut self.tally, counts) {
            tally.add(&counts);
        }
    }

    /// How many more bytes may be written.
    fn room(&self) -> u64 {
        let most = match self.decoder.end {
            End::Symbols(length) => length,
            _ => self.decoder.options.max_size.unwrap_or(u64::MAX),
        };
        most - self.summary.symbols
    }

    /// What it means that decoding stopped in `block`. Returns whether the stream has ended.
    fn conclude(&mut self, stop: Stop, block: &Block<'_>) -> Result<bool> {
        let Summary { symbols: decoded, bits: bit_offset, .. } = self.summary;
        let end = self.decoder.end;
        let bits_read = 8 * (block.offset + block.bytes().len() as u64);
        let no_more_bits = block.is_last || matches!(end, End::Bits(bits) if bits <= bits_read);
        match stop {
            _ if end == End::Symbols(decoded) => Ok(true),
            Stop::Full => Err(Error::TooLarge { size: decoded + 1, limit: decoded }),
            Stop::Eof(len) => {
                self.summary.bits += len as u64;
                Ok(true)
            }
            Stop::Invalid => Err(Error::InvalidBits { bit_offset, decoded }),
            Stop::Limit if !no_more_bits => Ok(false),
            Stop::Limit if end.last_bit(bits_read) == Some(bit_offset) => Ok(true),
            Stop::Limit => Err(Error::CutShort { bit_offset, decoded }),
        }
    }

    /// Writes a text of one distinct byte, whose length nothing in the input vouches for.
    fn repeat(&mut self, byte: u8, length: u64) -> Result<()> {
        let unbacked = if let Sink::Memory(_) = self.sink {
            UNBACKED_MEMORY_BYTES
        } else {
            UNBACKED_STREAM_BYTES
        };
        self.decoder.options.check_unbacked_size(length, unbacked)?;
        let run = vec![byte; length.min(BLOCK_BYTES as u64) as usize];
        for written in (0..length).step_by(BLOCK_BYTES) {
            self.sink.write(&run[..(length - written).min(BLOCK_BYTES as u64) as usize])?;
        }
        let mut counts = [0; 256];
        counts[usize::from(byte)] = length;
        self.advance(0, 0, Some(counts.into()));
        self.summary.symbols = length;
        Ok(())
    }
}
