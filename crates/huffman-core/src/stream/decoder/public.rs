//! The decoder that other crates use.

use std::fmt;
use std::io::{Read, Write};
use std::sync::OnceLock;

use super::ending::{has_ended, most_symbols};
use super::input::Input;
use super::stream_decoder::StreamDecoder;
use super::symbols::SymbolTable;
use crate::bound::SizeBound;
use crate::io::{Sink, Source};
use crate::stream::end::{End, Summary};
use crate::{BitOrder, Code, Error, Options, Result, Symbol};

/// Turns codes back into bytes.
///
/// On an error, the bytes decoded before it have been written or appended. Among bytes, a symbol
/// above 255 that is not the EOF counts as having no code; [`Decoder::decode_symbols`] reads those.
///
/// ```
/// use huffman_core::{BitOrder, Code, Decoder, End};
///
/// let code = Code::new([(97, "0".parse()?), (98, "10".parse()?), (99, "11".parse()?)])?;
/// let decoder = Decoder::new(&code, BitOrder::MsbFirst, End::Symbols(4))?;
/// assert_eq!(decoder.decode(&[0b0_10_11_0_00])?, b"abca");
/// # Ok::<(), huffman_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Decoder {
    bytes: StreamDecoder,
    end: End,
    options: Options,
    symbols: OnceLock<SymbolTable>,
}

impl Decoder {
    /// A decoder for streams that stop at `end`. It builds large tables only for large inputs,
    /// and keeps them for the next.
    ///
    /// # Errors
    /// [`Error::NoEof`] or [`Error::LengthLost`] if no stream of this code can stop at `end`.
    pub fn new(code: &Code, order: BitOrder, end: End) -> Result<Decoder> {
        end.check(code, u8::MAX.into())?;
        let bytes = StreamDecoder::new(code.clone(), order, end.eof());
        Ok(Decoder { bytes, end, options: Options::default(), symbols: OnceLock::new() })
    }

    /// Sets the threads, the kernel and the size bound.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Decoder {
        Decoder { options: *options, ..self }
    }

    /// Decodes a slice. Bytes after the end of the stream are ignored.
    ///
    /// # Errors
    /// [`Error::InvalidBits`], [`Error::CutShort`] or [`Error::TooLarge`].
    pub fn decode(&self, encoded: &[u8]) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        self.decode_into(encoded, &mut text)?;
        Ok(text)
    }

    /// Decodes a slice onto the end of `text`.
    ///
    /// # Errors
    /// As [`Decoder::decode`].
    pub fn decode_into(&self, encoded: &[u8], text: &mut Vec<u8>) -> Result<Summary> {
        self.decode_from(Source::Slice(encoded), self.end, Sink::Memory(text))
    }

    /// As [`Decoder::decode_into`], for one of many messages that each have an `end` of their own.
    /// The first call builds the fastest tables. After that, nothing is allocated unless a message
    /// is longer than those that the thread has decoded before.
    ///
    /// An EOF must be the one that the decoder was made with, and is no code under other ends.
    ///
    /// # Errors
    /// As [`Decoder::new`] and [`Decoder::decode`], and [`Error::OtherEof`].
    ///
    /// # Examples
    /// ```
    /// use huffman_core::{BitOrder, Code, Decoder, End};
    ///
    /// let code = Code::new([(97, "0".parse()?), (98, "1".parse()?)])?;
    /// let (decoder, mut text) = (Decoder::new(&code, BitOrder::MsbFirst, End::Symbols(0))?, vec![]);
    /// decoder.decode_message(&[0b0110_0000], End::Symbols(4), &mut text)?;
    /// decoder.decode_message(&[0b1000_0000], End::Bits(2), &mut text)?;
    /// assert_eq!(text, b"abbaba");
    /// # Ok::<(), huffman_core::Error>(())
    /// ```
    pub fn decode_message(&self, encoded: &[u8], end: End, text: &mut Vec<u8>) -> Result<Summary> {
        match end {
            End::Eof(eof) if end != self.end => return Err(Error::OtherEof { eof }),
            _ => end.check(self.bytes.code(), u8::MAX.into())?,
        }
        self.bytes.tables.build_all();
        self.decode_from(Source::Slice(encoded), end, Sink::Memory(text))
    }

    /// Decodes symbols of any size, where the other methods give bytes.
    ///
    /// # Errors
    /// As [`Decoder::decode`], and [`Error::LengthLost`].
    ///
    /// # Examples
    /// ```
    /// use std::collections::HashMap;
    ///
    /// use huffman_core::{BitOrder, Code, Decoder, Encoder, End, Symbol, TieRule};
    ///
    /// // Each distinct word gets a number.
    /// let text = "to be or not to be that is the question";
    /// let (mut numbers, mut words, mut counts) = (HashMap::new(), Vec::new(), Vec::new());
    /// let mut symbols = Vec::new();
    /// for word in text.split(' ') {
    ///     let number = *numbers.entry(word).or_insert_with(|| {
    ///         words.push(word);
    ///         counts.push(0);
    ///         words.len() - 1
    ///     });
    ///     counts[number] += 1;
    ///     symbols.push(number as Symbol);
    /// }
    ///
    /// let code = Code::from_counts(&counts, TieRule::Fifo);
    /// let encoded = Encoder::new(&code, BitOrder::LsbFirst, None)?.encode_symbols(&symbols)?;
    /// assert_eq!(encoded.len(), 4);
    ///
    /// let decoder = Decoder::new(&code, BitOrder::LsbFirst, End::Symbols(10))?;
    /// let decoded = decoder.decode_symbols(&encoded)?;
    /// let decoded: Vec<_> = decoded.iter().map(|&number| words[number as usize]).collect();
    /// assert_eq!(decoded.join(" "), text);
    /// # Ok::<(), huffman_core::Error>(())
    /// ```
    pub fn decode_symbols(&self, encoded: &[u8]) -> Result<Vec<Symbol>> {
        let (code, end) = (self.bytes.code(), self.end);
        end.check(code, Symbol::MAX)?;
        let (mut text, bits) = (Vec::new(), 8 * encoded.len() as u64);
        if let End::Symbols(length) = end {
            let bound = SizeBound::of(&self.options);
            match code.leaves() {
                [lone] if lone.len == 0 => bound.check_unbacked(length, true)?,
                _ => bound.check(length)?,
            }
            // If there is no room after all, growing says so.
            let _ = text.try_reserve(length.min(bits) as usize);
        }
        let mut reversed = Vec::new();
        let bytes = match self.bytes.order {
            BitOrder::LsbFirst => encoded,
            BitOrder::MsbFirst => {
                self.options.kernel.append_reversed(encoded, &mut reversed);
                &reversed
            }
        };
        let input = Input { bytes, limit: end.last_bit(bits).unwrap_or(bits).min(bits) as usize };
        let table = self.symbols.get_or_init(|| SymbolTable::new(code, end.eof()));
        let full = most_symbols(end, &self.options).try_into().unwrap_or(usize::MAX);
        let (stop, position) = table.run(code, input, &mut text, full);
        let mut summary =
            Summary { symbols: text.len() as u64, bits: position as u64, trailing_bytes: 0 };
        has_ended(end, stop, &mut summary, bits, true).map(|_| text)
    }

    /// Reads `encoded` to its end and decodes it, in bounded memory. Neither side needs a buffer.
    ///
    /// # Errors
    /// As [`Decoder::decode`]. Also a failure to read or to write.
    pub fn decode_stream(
        &self,
        mut encoded: impl Read + Send,
        mut text: impl Write + Send,
    ) -> Result<Summary> {
        self.decode_from(Source::Reader(&mut encoded), self.end, Sink::Writer(&mut text))
    }

    fn decode_from(&self, source: Source<'_>, end: End, mut sink: Sink<'_>) -> Result<Summary> {
        self.bytes.decode_all(source, end, &mut sink, &self.options)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("order", &self.bytes.order)
            .field("end", &self.end)
            .finish_non_exhaustive()
    }
}
