//! Decoding a `.short` file, and deciding whether it is sound.
//!
//! The file does not say which way round it was packed. Three signs speak for an order: the stream
//! ends on a code, its filling bits are zero, and the counts of its text give this very code.

use std::io;

use super::dialect::{BIT_ORDER, Dialect, read_short_header, refuse};
use super::text_mode::{converted_line_ends, paste_mark, with_lf};
use crate::format::report::Report;
use crate::format::rest::take_padding;
use crate::io::{Feed, Sink};
use crate::stream::StreamDecoder;
use crate::{BitOrder, Code, Counts, Doubt, End, Error, HeaderProblem, Options, Result};

/// How much of a file is searched for the marks of a text editor.
const HEAD_BYTES: usize = 16 << 10;
/// So many CR LF and no other LF come by chance in one file of four thousand million.
const TELLING_LINE_ENDS: usize = 4;

/// How well a stream reads in one order.
#[derive(Clone, Copy, PartialEq)]
enum Fit {
    Broken,
    Whole,
    GivesTheCode,
}

pub(super) struct Reader<'a> {
    pub dialect: Dialect,
    /// The order that the caller insists on.
    pub order: Option<BitOrder>,
    pub code: &'a Code,
    pub options: &'a Options,
}

impl Reader<'_> {
    /// Writes the text to `sink`, and adds its bytes to `tally`.
    pub fn decode(
        &self,
        feed: &mut Feed<'_>,
        sink: &mut Sink<'_>,
        tally: Option<&mut Counts>,
    ) -> Result<Report> {
        let (order, better) = self.choose_order(feed)?;
        let doubt = self.text_mode_mark(feed, order)?;
        let doubt = doubt.or(better.map(|likely| Doubt::OtherBitOrder { likely }));
        match (self.read(feed, order, sink, tally), doubt) {
            // The doubt is the cause of whatever else went wrong in the stream.
            (Ok(_), Some(doubt)) => Err(doubt.into()),
            (Err(error), Some(doubt)) if is_in_the_stream(&error) => Err(doubt.into()),
            (result, _) => result,
        }
    }

    /// The order to read in, and the other one if that fits better all the same.
    pub fn choose_order(&self, feed: &mut Feed<'_>) -> Result<(BitOrder, Option<BitOrder>)> {
        let first = self.order.unwrap_or(BIT_ORDER);
        let other = first.other();
        if !self.may_end_well(feed, other)? {
            return Ok((first, None));
        }
        Ok(match self.fit(feed, other)? {
            Fit::GivesTheCode if self.fit(feed, first)? == Fit::GivesTheCode => (first, None),
            Fit::GivesTheCode if self.order.is_none() => (other, None),
            Fit::GivesTheCode => (first, Some(other)),
            // A file that was cut shows these two signs too often for them to choose the order.
            Fit::Whole if !self.may_end_well(feed, first)? => (first, Some(other)),
            _ => (first, None),
        })
    }

    /// Whether the last bytes allow `order`. This spares most files a pass in the wrong one.
    fn may_end_well(&self, feed: &mut Feed<'_>, order: BitOrder) -> Result<bool> {
        let first_byte = feed.peek(HEAD_BYTES)?.first().copied();
        let Dialect::Eof(eof) = self.dialect else {
            let ends = first_byte.zip(feed.last_byte()?);
            return Ok(ends.is_some_and(|(unused, last)| order.ends_in_zeros(last, unused)));
        };
        // No edition packs this dialect the other way round, so a long file is not searched.
        let (Some(eof), Some(stream)) = (self.code.get(eof), short_stream(feed)?) else {
            return Ok(false);
        };
        let bit_from_end = |index: usize| {
            let byte = stream.get(stream.len().checked_sub(1 + index / 8)?)?;
            let shift = if order == BitOrder::MsbFirst { index % 8 } else { 7 - index % 8 };
            Some(byte >> shift & 1 == 1)
        };
        let most_filling = (0..7).take_while(|&index| bit_from_end(index) == Some(false)).count();
        Ok((0..=most_filling).any(|filling| {
            let places = (filling..filling + eof.len()).rev();
            eof.bits().zip(places).all(|(bit, index)| bit_from_end(index) == Some(bit))
        }))
    }

    fn text_mode_mark(&self, feed: &mut Feed<'_>, order: BitOrder) -> Result<Option<Doubt>> {
        let head = feed.peek(HEAD_BYTES)?;
        let (head, is_whole) = (&head[..head.len().min(HEAD_BYTES)], head.len() < HEAD_BYTES);
        if let Some(offset) = paste_mark(head, is_whole) {
            return Ok(Some(Doubt::PastedAsText { offset: offset as u64 }));
        }
        let gives_the_code = |stream: &[u8]| {
            self.fit(&mut Feed::of_slice(stream), order).ok() == Some(Fit::GivesTheCode)
        };
        let is_converted = match converted_line_ends(head) {
            0 => false,
            TELLING_LINE_ENDS.. => {
                !is_whole || !gives_the_code(head) || gives_the_code(&with_lf(head))
            }
            _ => is_whole && gives_the_code(&with_lf(head)) && !gives_the_code(head),
        };
        Ok(is_converted.then_some(Doubt::ConvertedLineEnds))
    }

    /// Reads the whole stream for a trial, and leaves `feed` where it was.
    fn fit(&self, feed: &mut Feed<'_>, order: BitOrder) -> Result<Fit> {
        let (mut counts, nowhere) = (Counts::default(), &mut Sink::Writer(&mut io::sink()));
        let result = if feed.is_all_at_hand() {
            self.read(&mut Feed::of_slice(feed.peek(0)?), order, nowhere, Some(&mut counts))
        } else {
            let start = feed.mark()?;
            let result = self.read(feed, order, nowhere, Some(&mut counts));
            feed.go_back(&start)?;
            result
        };
        match result {
            Ok(_) if self.dialect.code_of(&counts) == *self.code => Ok(Fit::GivesTheCode),
            Ok(_) => Ok(Fit::Whole),
            Err(error @ Error::Read(_)) => Err(error),
            Err(_) => Ok(Fit::Broken),
        }
    }

    fn read(
        &self,
        feed: &mut Feed<'_>,
        order: BitOrder,
        sink: &mut Sink<'_>,
        tally: Option<&mut Counts>,
    ) -> Result<Report> {
        let end = read_short_header(self.dialect, &mut *feed)?;
        end.check(self.code, u8::MAX.into())?;
        let decoder = StreamDecoder::new(self.code.clone(), order, self.dialect.eof());
        let summary = decoder.decode_member(feed, end, sink, tally, self.options)?;
        if matches!(end, End::UnusedBits(1..)) && summary.bits == 0 {
            return Err(refuse(1, HeaderProblem::CutShort));
        }
        let padding_bytes = take_padding(feed)?;
        Ok(Report { text_bytes: summary.symbols, encoded_bytes: feed.offset, padding_bytes })
    }
}

/// All that is left of `feed`, if that is less than [`HEAD_BYTES`].
fn short_stream<'a>(feed: &'a mut Feed<'_>) -> Result<Option<&'a [u8]>> {
    Ok(Some(feed.peek(HEAD_BYTES)?).filter(|stream| stream.len() < HEAD_BYTES))
}

fn is_in_the_stream(error: &Error) -> bool {
    matches!(error, Error::CutShort { .. } | Error::InvalidBits { .. } | Error::Doubtful(_))
}
