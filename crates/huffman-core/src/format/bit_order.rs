//! Telling which way round a no-EOF `.short` stream was packed, since the file does not say.
//!
//! Three signs speak for an order: the stream ends on a code, its unused bits are zero, and the
//! counts of its text give this very code. A file that shows all three is never doubted.

use std::io::{self, Read};

use crate::io::{Sink, Source};
use crate::stream::StreamDecoder;
use crate::{BitOrder, Code, Counts, End, Options};

/// A longer stream is judged by its last byte alone, so that it is not decoded twice.
const COMPARED_BYTES: usize = 1 << 20;

/// How well a stream reads in one order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Broken,
    Whole,
    GivesTheCode,
}

/// What is known of a stream after a pass over it.
pub(super) enum Seen<'a> {
    All(&'a [u8]),
    LastByte(u8),
}

impl Seen<'_> {
    pub fn of(stream: &[u8]) -> Seen<'_> {
        match stream {
            [.., last] if stream.len() > COMPARED_BYTES => Seen::LastByte(*last),
            _ => Seen::All(stream),
        }
    }

    /// Whether the bits that `order` leaves unused are zero.
    pub fn is_zero_filled(&self, order: BitOrder, unused: u8) -> bool {
        let (&Seen::All(&[.., last]) | &Seen::LastByte(last)) = self else { return true };
        let zeros =
            if order == BitOrder::LsbFirst { last.leading_zeros() } else { last.trailing_zeros() };
        zeros >= unused.into()
    }

    /// `code_of` is the code that a text with those counts gets.
    pub fn fit(
        &self,
        code: &Code,
        order: BitOrder,
        unused: u8,
        code_of: fn(&Counts) -> Code,
    ) -> Fit {
        if !self.is_zero_filled(order, unused) {
            return Fit::Broken;
        }
        let Seen::All(stream) = self else { return Fit::Whole };
        let (decoder, end) =
            (StreamDecoder::new(code.clone(), order, None), End::UnusedBits(unused));
        let nowhere = &mut Sink::Writer(&mut io::sink());
        match decoder.decode_and_count(Source::Slice(stream), end, nowhere, &Options::default()) {
            Err(_) => Fit::Broken,
            Ok(counts) if code_of(&counts) == *code => Fit::GivesTheCode,
            Ok(_) => Fit::Whole,
        }
    }
}

/// Remembers as much of what passes through it as [`Seen`] needs.
pub(super) struct Witness<R> {
    reader: R,
    /// None once the stream has proved long.
    kept: Option<Vec<u8>>,
    last: u8,
    ended: bool,
}

impl<R> Witness<R> {
    pub fn new(reader: R) -> Self {
        Witness { reader, kept: Some(Vec::new()), last: 0, ended: false }
    }

    /// Nothing, unless the stream was read to its end.
    pub fn seen(&self) -> Option<Seen<'_>> {
        self.ended.then(|| self.kept.as_deref().map_or(Seen::LastByte(self.last), Seen::All))
    }
}

impl<R: Read> Read for Witness<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(buffer)?;
        self.ended = read == 0 && !buffer.is_empty();
        self.last = buffer[..read].last().copied().unwrap_or(self.last);
        self.kept.take_if(|kept| kept.len() + read > COMPARED_BYTES);
        if let Some(kept) = &mut self.kept {
            kept.extend_from_slice(&buffer[..read]);
        }
        Ok(read)
    }
}
