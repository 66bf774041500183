//! `.short`: codes and nothing else, least significant bit first. The code is in a `.code` file.
//!
//! ```
//! use huffman_core::format::short::{self, Layout};
//! use huffman_core::{Counts, Options};
//!
//! let (text, options) = (b"ab ab cab", Options::default());
//! let code = short::make_code(&Counts::of(text), true);
//! let encoded = Layout::of(&code).encode(&code, text, &options)?;
//! assert_eq!(Layout::of(&code).decode(&code, &encoded, &options)?.text, text);
//! # Ok::<(), huffman_core::Error>(())
//! ```

pub(crate) mod dialect;
pub(crate) mod order;
mod reader;
mod text_mode;

use std::io::{self, Read, Seek, Write};

pub use self::dialect::{BIT_ORDER, Dialect, give_lone_byte_a_bit, make_code};
use self::reader::Reader;
use super::two_passes::count_then;
use super::{Decoded, Report};
use crate::io::{Feed, Sink, Source};
use crate::{BitOrder, Code, Counts, Doubt, Encoder, Error, Options, Result};

/// A dialect and a bit order. One edition of the course packs the most significant bit first.
///
/// ```
/// use huffman_core::format::code_file;
/// use huffman_core::format::short::Layout;
/// use huffman_core::{BitOrder, Options};
///
/// let code = code_file::parse(b"97\n0\n99\n10\n98\n11\n")?;
/// let layout = Layout::of(&code).in_order(BitOrder::MsbFirst);
/// assert_eq!(layout.encode(&code, b"cbbaaa", &Options::default())?, [0x07, 0xBC, 0x00]);
/// # Ok::<(), huffman_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    /// How the stream ends.
    pub dialect: Dialect,
    /// Without one, a file is written in [`BIT_ORDER`], and read in the order that its signs show.
    pub order: Option<BitOrder>,
}

impl Layout {
    /// The dialect that `code` calls for, with no order chosen.
    pub fn of(code: &Code) -> Layout {
        Layout { dialect: Dialect::of(code), order: None }
    }

    /// The same dialect, in this order alone.
    #[must_use]
    pub fn in_order(self, order: BitOrder) -> Layout {
        Layout { order: Some(order), ..self }
    }

    /// Encodes a slice.
    ///
    /// The file has each byte's code, and zeros fill its last byte. The EOF's code comes last, or
    /// else the number of those zeros comes first, as a byte.
    ///
    /// # Errors
    /// [`Error::NoCodeForByte`] for the text, and [`Error::NoEof`] or [`Error::LengthLost`] for the
    /// code.
    pub fn encode(self, code: &Code, text: &[u8], options: &Options) -> Result<Vec<u8>> {
        let mut encoded = Vec::from_iter((self.dialect == Dialect::NoEof).then_some(0));
        let summary = self.encoder(code, options)?.encode_into(text, &mut encoded)?;
        if self.dialect == Dialect::NoEof {
            encoded[0] = unused_bits(summary.bits.into());
        }
        Ok(encoded)
    }

    /// Encodes a stream. Only the no-EOF dialect seeks, because its first byte needs a first pass.
    ///
    /// # Errors
    /// As [`Layout::encode`], and [`Error::InputChanged`], [`Error::Read`] or [`Error::Write`].
    pub fn encode_stream(
        self,
        code: &Code,
        text: impl Read + Seek + Send,
        mut encoded: impl Write + Send,
        options: &Options,
    ) -> Result<Report> {
        let encoder = self.encoder(code, options)?;
        if self.dialect != Dialect::NoEof {
            return Ok(Report::new(0, encoder.encode_stream(text, encoded)?));
        }
        count_then(text, options, |counts, text| {
            let text = Source::Reader(text);
            let Some(bits) = code.cost(counts) else {
                // Only encoding finds the offset of the byte that has no code.
                return encoder
                    .run(text, &mut Sink::Writer(&mut io::sink()))
                    .and(Err(Error::InputChanged));
            };
            let mut sink = Sink::Writer(&mut encoded);
            sink.write(&[unused_bits(bits)])?;
            Ok(Report::new(1, encoder.run(text, &mut sink)?))
        })
    }

    /// Decodes a slice. Almost any bytes decode with almost any code, so it also looks for proof
    /// that the text is garbage. A code that merely does not suit its text is no proof.
    ///
    /// # Errors
    /// - [`Error::Empty`], [`Error::Header`], [`Error::InvalidBits`], [`Error::CutShort`] or
    ///   [`Error::Doubtful`] for the file.
    /// - [`Error::NoEof`] or [`Error::LengthLost`] for the code.
    /// - [`Error::TooLarge`].
    pub fn decode(self, code: &Code, encoded: &[u8], options: &Options) -> Result<Decoded> {
        Decoded::by(|sink| {
            sink.expect(2 * encoded.len() as u64 + 64);
            self.reader(code, options).decode(&mut Feed::of_slice(encoded), sink, None)
        })
    }

    /// Decodes a stream. Only a no-EOF file of more than 16 KiB seeks, since its last byte shows its order.
    ///
    /// # Errors
    /// As [`Layout::decode`]. Also a failure to read or to write.
    pub fn decode_stream(
        self,
        code: &Code,
        mut encoded: impl Read + Seek + Send,
        mut text: impl Write + Send,
        options: &Options,
    ) -> Result<Report> {
        let (feed, sink) = (&mut Feed::of_stream(&mut encoded), &mut Sink::Writer(&mut text));
        self.reader(code, options).decode(feed, sink, None)
    }

    /// As [`Layout::decode_stream`], where the file's `original` text is at hand, perhaps edited
    /// since. If `code` is the code of that text and not of the decoded one, it was made again
    /// after the file was encoded.
    ///
    /// # Errors
    /// As [`Layout::decode_stream`], and [`Doubt::StaleCode`].
    pub fn decode_beside(
        self,
        original: impl Read + Send,
        code: &Code,
        mut encoded: impl Read + Seek + Send,
        mut text: impl Write + Send,
        options: &Options,
    ) -> Result<Report> {
        let (feed, sink) = (&mut Feed::of_stream(&mut encoded), &mut Sink::Writer(&mut text));
        let mut decoded = Counts::default();
        let report = self.reader(code, options).decode(feed, sink, Some(&mut decoded))?;
        let gives_the_code = |counts: &Counts| self.dialect.code_of(counts) == *code;
        if !gives_the_code(&decoded) && gives_the_code(&Counts::from_reader(original, options)?) {
            return Err(Doubt::StaleCode.into());
        }
        Ok(report)
    }

    fn reader<'a>(self, code: &'a Code, options: &'a Options) -> Reader<'a> {
        Reader { dialect: self.dialect, order: self.order, code, options }
    }

    fn encoder(self, code: &Code, options: &Options) -> Result<Encoder> {
        self.dialect.check(code)?;
        let order = self.order.unwrap_or(BIT_ORDER);
        Ok(Encoder::new(code, order, self.dialect.eof())?.with_options(options))
    }
}

fn unused_bits(bits: u128) -> u8 {
    (bits.wrapping_neg() % 8) as u8
}
