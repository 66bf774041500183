//! The payload of a 0x0BC0 file, which may have to be decoded with one code after another.

use std::io::Read;

use super::header::{BIT_ORDER, Header};
use super::rivals::SAMPLE_BYTES;
use crate::bound::SizeBound;
use crate::format::header::must_hold;
use crate::io::{Feed, Mark, Sink, Source};
use crate::stream::StreamDecoder;
use crate::{Code, Counts, End, Error, Options, Result};

/// Up to this much payload is held in memory with its text, so that a pipe need not be read twice.
const SMALL_BYTES: u64 = 1 << 20;

pub(super) struct Payload<'f, 'a> {
    pub counts: Counts,
    /// The start of a payload that is not at hand.
    sample: Vec<u8>,
    sample_size: usize,
    text_length: u64,
    /// Where it begins in the feed.
    offset: u64,
    size: u64,
    feed: &'f mut Feed<'a>,
    /// Where each pass starts, unless the whole payload is at hand.
    start: Option<Mark<'a>>,
    bound: &'f SizeBound,
    options: &'f Options,
}

/// Ok if the text has exactly the table's counts. An error that no other code would mend is not in it.
pub(super) type Trial = Result<()>;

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
        let sample_size = size.min(SAMPLE_BYTES * code.longest() as u64 / 8) as usize;
        let at_hand =
            feed.peek(if size <= SMALL_BYTES { size as usize } else { sample_size })?.len();
        let must_be_read_again = (at_hand as u64) < size && !feed.is_all_at_hand();
        let sample =
            if must_be_read_again { feed.at_hand()[..sample_size].to_vec() } else { Vec::new() };
        let start = must_be_read_again.then(|| feed.mark()).transpose()?;
        let actual = start.as_ref().map_or(at_hand as u64, |start| start.remaining);
        must_hold(header.size(), text_length, size, actual)?;
        Ok(Payload {
            counts,
            sample,
            sample_size,
            text_length,
            offset: feed.offset,
            size,
            feed,
            start,
            bound,
            options,
        })
    }

    /// Enough of its start for the codes of [`SAMPLE_BYTES`].
    pub fn sample(&self) -> &[u8] {
        if self.start.is_some() { &self.sample } else { &self.feed.at_hand()[..self.sample_size] }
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
            Err(cut @ Error::CutShort { .. }) => Ok(Err(cut)),
            Err(error) => Err(error),
        }
    }

    /// Leaves the feed at the end of the payload.
    pub fn finish(self) -> Result<()> {
        let taken = self.feed.offset - self.offset;
        self.feed.skip(self.size - taken).map(drop)
    }
}

fn compare(expected: &Counts, actual: &Counts) -> Trial {
    let mut pairs = (0..=u8::MAX).zip(expected.iter().zip(actual.iter()));
    match pairs.find(|(_, (expected, actual))| expected != actual) {
        Some((byte, (&expected, &actual))) => Err(Error::CountMismatch { byte, expected, actual }),
        None => Ok(()),
    }
}
