//! The one way into the decoder for the rest of the crate.

use std::io::BufRead;

use super::buffers::Buffers;
use super::input::{Cursor, Input, Stop};
use super::pacing::History;
use super::tables::Tables;
use super::whole::{self, Rest, Rules};
use crate::bound::SizeBound;
use crate::codeword::Leaf;
use crate::io::{Feed, Sink, Source};
use crate::stream::end::{End, Summary};
use crate::tuning::{BLOCK_BYTES, MARGIN_BYTES};
use crate::{BitOrder, Code, Counts, Doubt, Options, Result, Symbol};

/// Decodes the bytes of one code in one bit order.
///
/// | To decode | Call |
/// |---|---|
/// | A stream that is all of its input | [`Self::decode_all`], or [`Self::decode_and_count`] |
/// | A stream whose last byte is filled with zeros, with other input after it | [`Self::decode_member`] |
/// | A stream that ends at its EOF, in input that comes bit by bit | [`Self::decode_part`] |
#[derive(Clone)]
pub(crate) struct StreamDecoder {
    pub(super) tables: Tables,
    pub(super) order: BitOrder,
}

impl StreamDecoder {
    #[inline]
    pub fn new(code: Code, order: BitOrder, eof: Option<Symbol>) -> StreamDecoder {
        StreamDecoder { tables: Tables::new(code, eof), order }
    }

    /// A decoder for these bytes, if they are a complete prefix code.
    #[inline]
    pub fn if_complete(leaves: Vec<Leaf>, order: BitOrder) -> Option<StreamDecoder> {
        let decoder = StreamDecoder::new(Code::of_whole_leaves(leaves), order, None);
        decoder.tables.has_complete_code().then_some(decoder)
    }

    pub fn code(&self) -> &Code {
        &self.tables.steps.code
    }

    /// The least and the most bytes that the stream of a text of this length takes.
    #[inline]
    pub fn stream_bytes(&self, length: u64) -> (u64, u64) {
        let (shortest, longest) = self.tables.lens();
        let bytes = |len| (u128::from(length) * len as u128).div_ceil(8).try_into();
        (bytes(shortest).unwrap_or(u64::MAX), bytes(longest).unwrap_or(u64::MAX))
    }

    /// The room for a text of this length, and for what a kernel asks beyond it.
    pub fn room_for(length: u64) -> u64 {
        length.saturating_add((length / 2).min(32 << 10) + 128)
    }

    /// Refuses a text of this length if it passes `bound`. Decoding does so too, but knows nothing
    /// of earlier files.
    #[inline]
    pub fn check_length(&self, length: u64, bound: &SizeBound, sink: &Sink<'_>) -> Result<()> {
        match self.tables.lone_byte() {
            Some(_) => bound.check_unbacked(length, matches!(sink, Sink::Memory(_))),
            None => bound.check(length),
        }
    }

    /// Decodes `source`, and reads it to its end.
    pub fn decode_all(
        &self,
        source: Source<'_>,
        end: End,
        sink: &mut Sink<'_>,
        options: &Options,
    ) -> Result<Summary> {
        whole::decode(self.rules(end, sink, options)?, source, sink, None, Rest::Count)
    }

    /// As [`Self::decode_all`], and counts the bytes of the text.
    pub fn decode_and_count(
        &self,
        source: Source<'_>,
        end: End,
        sink: &mut Sink<'_>,
        options: &Options,
    ) -> Result<Counts> {
        let (rules, mut counts) = (self.rules(end, sink, options)?, Counts::default());
        whole::decode(rules, source, sink, Some(&mut counts), Rest::Count).map(|_| counts)
    }

    /// Decodes the stream that comes next in `feed`, takes no more than that, and adds the bytes of
    /// its text to `tally`. Fails if the bits that fill its last byte are not zero.
    pub fn decode_member(
        &self,
        feed: &mut Feed<'_>,
        end: End,
        sink: &mut Sink<'_>,
        tally: Option<&mut Counts>,
        options: &Options,
    ) -> Result<Summary> {
        let rules = self.rules(end, sink, options)?;
        let mut most = u64::MAX;
        if let End::Symbols(length) = end {
            most = self.stream_bytes(length).1;
            feed.peek(most.min(BLOCK_BYTES as u64) as usize)?;
        }
        let summary = if feed.is_all_at_hand() || most <= BLOCK_BYTES as u64 {
            let bytes = feed.peek(0)?;
            let source = Source::Slice(&bytes[..most.min(bytes.len() as u64) as usize]);
            let summary = whole::decode(rules, source, sink, tally, Rest::GiveBack(&mut |_| ()))?;
            feed.consume((summary.bits / 8) as usize);
            summary
        } else {
            let mut unused = Vec::new();
            let rest = Rest::GiveBack(&mut |bytes| unused.extend_from_slice(bytes));
            let summary = whole::decode(rules, Source::Reader(feed), sink, tally, rest)?;
            feed.put_back(&unused);
            summary
        };
        if let unused @ 1.. = (summary.bits.wrapping_neg() % 8) as u8 {
            let last = feed.peek(1)?[0];
            feed.consume(1);
            if !self.order.ends_in_zeros(last, unused) {
                return Err(Doubt::Filling.into());
            }
        }
        Ok(Summary { trailing_bytes: 0, ..summary })
    }

    /// Appends some of the text that begins `used_bits` into the first of `bytes`, on this thread.
    /// Returns why it stopped, and at which bit. After [`Stop::Limit`] there may be more in `bytes`.
    pub fn decode_part(
        &self,
        bytes: &[u8],
        used_bits: usize,
        text: &mut Vec<u8>,
        history: &mut History,
        options: &Options,
    ) -> (Stop, usize) {
        let limit = (8 * bytes.len()).min(used_bits + history.next_stretch(options.lanes));
        let (mut buffers, part) =
            (Buffers::take(), &bytes[..bytes.len().min(limit / 8 + MARGIN_BYTES)]);
        let Buffers { lanes, copy, .. } = &mut *buffers;
        copy.load(part, self.order, options.kernel);
        let mut cursor =
            Cursor::new(Input { bytes: copy.or(bytes), limit }, used_bits, text, u64::MAX);
        let stop = self.tables.decode_stretch(&mut cursor, lanes, &mut history.pacing, options);
        let position = cursor.position;
        history.learn(position - used_bits, matches!(stop, Stop::Eof(_)), options.lanes);
        buffers.keep();
        (stop, position)
    }

    #[inline]
    fn rules<'a>(&'a self, end: End, sink: &Sink<'_>, options: &'a Options) -> Result<Rules<'a>> {
        if let End::Symbols(length) = end {
            self.check_length(length, &SizeBound::of(options), sink)?;
        }
        Ok(Rules { tables: &self.tables, order: self.order, end, options })
    }
}
