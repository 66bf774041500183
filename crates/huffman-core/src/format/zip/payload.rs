//! The payload of a 0x0BC0 file, which may have to be decoded with one code after another.

use std::io::{BufRead, Read};

use super::header::{BIT_ORDER, Header};
use crate::bound::SizeBound;
use crate::format::header::must_hold;
use crate::io::{Feed, Mark, Sink, Source};
use crate::stream::StreamDecoder;
use crate::{Code, Counts, End, Error, Options, Result};

/// Up to this much payload, a reading's text is kept in memory, and a second reading is looked for
/// by decoding too. Above it, counts that agree by chance are too unlikely to be worth a pass.
const SMALL_BYTES: u64 = 1 << 20;
/// How much of a larger payload shows what its line ends are.
const SAMPLE_BYTES: usize = 32 << 10;

pub(super) struct Payload<'f, 'a> {
    pub counts: Counts,
    /// The start of a payload that is not small.
    pub sample: Vec<u8>,
    text_length: u64,
    size: u64,
    feed: &'f mut Feed<'a>,
    /// Where each pass starts, unless the whole payload is at hand.
    start: Option<Mark<'a>>,
    bound: &'f SizeBound,
    options: &'f Options,
}

/// How a code fared. An error that no other code would mend is not one of these.
pub(super) enum Trial {
    /// The text has exactly the table's counts.
    Valid,
    Invalid(Error),
}

impl<'f, 'a> Payload<'f, 'a> {
    /// The payload that comes next in `feed`. `code` may be that of any rule, since all cost the same.
    pub fn new(
        header: &Header,
        code: &Code,
        feed: &'f mut Feed<'a>,
        bound: &'f SizeBound,
        options: &'f Options,
    ) -> Result<Self> {
        let (counts, text_length) = (header.counts(), header.text_length());
        let size = code.cost(&counts).unwrap_or(0).div_ceil(8) as u64;
        let is_small = size <= SMALL_BYTES;
        let head = feed.peek(if is_small { size as usize } else { SAMPLE_BYTES })?;
        let sample =
            if is_small { Vec::new() } else { head[..head.len().min(SAMPLE_BYTES)].to_vec() };

        let at_hand = head.len() as u64;
        let must_be_read_again = at_hand < size && !feed.is_all_at_hand();
        let start = must_be_read_again.then(|| feed.mark()).transpose()?;
        let actual = start.as_ref().map_or(at_hand, |start| start.remaining);
        must_hold(header.size(), text_length, size, actual)?;
        Ok(Payload { counts, sample, text_length, size, feed, start, bound, options })
    }

    /// A text with no payload can have any length.
    pub fn has_small_text(&self) -> bool {
        (1..=SMALL_BYTES).contains(&self.size)
    }

    pub fn decode(&mut self, code: &Code, sink: &mut Sink<'_>) -> Result<Trial> {
        let (decoder, length) =
            (StreamDecoder::new(code.clone(), BIT_ORDER, None), self.text_length);
        decoder.check_length(length, self.bound, sink)?;
        sink.expect(StreamDecoder::room_for(length.min(8 * self.size)));
        let mut decode = |source: Source<'_>| {
            decoder.decode_and_count(source, End::Symbols(length), sink, self.options)
        };
        let counted = match &self.start {
            Some(start) => {
                self.feed.go_back(start)?;
                decode(Source::Reader(&mut self.feed.take(self.size)))
            }
            None => decode(Source::Slice(&self.feed.peek(0)?[..self.size as usize])),
        };
        match counted {
            Ok(actual) => Ok(compare(&self.counts, &actual)),
            Err(cut @ Error::CutShort { .. }) => Ok(Trial::Invalid(cut)),
            Err(error) => Err(error),
        }
    }

    /// Leaves the feed at the end of the payload, after a valid reading.
    pub fn finish(self) {
        if self.start.is_none() {
            self.feed.consume(self.size as usize);
        }
    }
}

fn compare(expected: &Counts, actual: &Counts) -> Trial {
    let mut pairs = (0..=u8::MAX).zip(expected.iter().zip(actual.iter()));
    match pairs.find(|(_, (expected, actual))| expected != actual) {
        Some((byte, (&expected, &actual))) => {
            Trial::Invalid(Error::CountMismatch { byte, expected, actual })
        }
        None => Trial::Valid,
    }
}
