//! `.short`: codes and nothing else, least significant bit first. The code is in a `.code` file.
//!
//! ```
//! use huffman_core::format::short::{self, Dialect};
//! use huffman_core::{Counts, EOF, Options};
//!
//! let (text, dialect, options) = (b"ab ab cab", Dialect::Eof(EOF), Options::default());
//! let code = short::make_code(&Counts::of(text), true);
//! let encoded = short::encode(&code, dialect, text, &options)?;
//! assert_eq!(short::decode(&code, dialect, &encoded, &options)?.text, text);
//! # Ok::<(), huffman_core::Error>(())
//! ```

use std::io::{self, Read, Seek, Write};

use byteorder::ReadBytesExt;

use super::bit_order::{Fit, Seen, Witness};
use super::two_passes::count_then;
use super::{Decoded, Report, Warning};
use crate::io::{Sink, Source};
use crate::stream::StreamDecoder;
use crate::{BitOrder, Code, Codeword, Counts, EOF, Encoder, End, Error, HeaderProblem};
use crate::{Options, Result, Symbol, TieRule};

/// The usual bit order of the stream. A [`Layout`] can have the other.
pub const BIT_ORDER: BitOrder = BitOrder::LsbFirst;

/// How a `.short` file ends. Only its code tells which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// With the code of this symbol.
    Eof(Symbol),
    /// With the file, whose first byte is the number of unused bits in its last.
    NoEof,
}

impl Dialect {
    /// The EOF dialect if `code` has symbol 256, and otherwise the other.
    pub fn of(code: &Code) -> Dialect {
        if code.get(EOF).is_some() { Dialect::Eof(EOF) } else { Dialect::NoEof }
    }

    /// The symbol that ends the stream.
    pub fn eof(self) -> Option<Symbol> {
        if let Dialect::Eof(eof) = self { Some(eof) } else { None }
    }

    /// Reads this dialect's header, if it has one, and tells how the stream after it ends.
    ///
    /// Only the no-EOF dialect has one: a byte from 0 to 7, the number of unused bits in the last
    /// byte.
    ///
    /// # Errors
    /// [`Error::Empty`], [`Error::Header`] or [`Error::Read`].
    pub fn read_header(self, mut encoded: impl Read) -> Result<End> {
        match self {
            Dialect::Eof(eof) => Ok(End::Eof(eof)),
            Dialect::NoEof => match encoded.read_u8() {
                Ok(unused @ 0..8) => Ok(End::UnusedBits(unused)),
                Ok(found) => Err(refuse(0, HeaderProblem::UnusedBits { found })),
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Error::Empty),
                Err(error) => Err(Error::Read(error)),
            },
        }
    }
}

/// The code that the course's `MakeCode` writes, with or without the pseudo-EOF.
pub fn make_code(counts: &Counts, with_eof: bool) -> Code {
    let build = if with_eof { Code::from_counts_with_eof } else { Code::from_counts };
    give_lone_byte_a_bit(build(counts, TieRule::Java))
}

/// Changes the empty code of a lone byte to `0`. Java leaves it empty, and loses the text's length.
pub fn give_lone_byte_a_bit(code: Code) -> Code {
    let lone = code.iter().find(|(symbol, codeword)| *symbol < EOF && codeword.is_empty());
    match lone {
        Some((byte, _)) => {
            Codeword::from_bits([false]).and_then(|zero| Code::new([(byte, zero)])).unwrap_or(code)
        }
        None => code,
    }
}

/// Encodes a slice.
///
/// The file has each byte's code, least significant bit first, and zeros fill its last byte. The
/// EOF's code comes last, or else the number of those zeros comes first, as a byte.
///
/// # Errors
/// [`Error::NoCodeForByte`] for the text, and [`Error::NoEof`] or [`Error::LengthLost`] for the
/// code.
pub fn encode(code: &Code, dialect: Dialect, text: &[u8], options: &Options) -> Result<Vec<u8>> {
    Layout::new(dialect, BIT_ORDER).encode(code, text, options)
}

/// Encodes a stream. Only the no-EOF dialect seeks, because its first byte needs a first pass.
///
/// # Errors
/// As [`encode`], and [`Error::InputChanged`], [`Error::Read`] or [`Error::Write`].
pub fn encode_stream(
    code: &Code,
    dialect: Dialect,
    text: impl Read + Seek + Send,
    encoded: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    Layout::new(dialect, BIT_ORDER).encode_stream(code, text, encoded, options)
}

/// Decodes a slice.
///
/// Codes are read least significant bit first, up to the EOF's code. With no EOF they end where the
/// unused bits begin, whose number is the file's first byte.
///
/// # Errors
/// - [`Error::Empty`], [`Error::Header`], [`Error::InvalidBits`], [`Error::CutShort`] or
///   [`Error::OtherBitOrder`] for the file.
/// - [`Error::NoEof`] or [`Error::LengthLost`] for the code.
/// - [`Error::TooLarge`].
pub fn decode(code: &Code, dialect: Dialect, encoded: &[u8], options: &Options) -> Result<Decoded> {
    Layout::new(dialect, BIT_ORDER).decode(code, encoded, options)
}

/// Decodes a stream.
///
/// # Errors
/// As [`decode`]. Also a failure to read or to write.
pub fn decode_stream(
    code: &Code,
    dialect: Dialect,
    encoded: impl Read + Send,
    text: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    Layout::new(dialect, BIT_ORDER).decode_stream(code, encoded, text, options)
}

/// A dialect in either bit order: one edition of the course packs the no-EOF dialect most
/// significant bit first. Where a no-EOF file shows signs of the order that was not asked for,
/// decoding gives [`Warning::OtherBitOrder`] or [`Error::OtherBitOrder`].
///
/// ```
/// use huffman_core::format::code_file;
/// use huffman_core::format::short::{Dialect, Layout};
/// use huffman_core::{BitOrder, Options};
///
/// let code = code_file::parse(b"97\n0\n99\n10\n98\n11\n")?;
/// let layout = Layout::new(Dialect::NoEof, BitOrder::MsbFirst);
/// assert_eq!(layout.encode(&code, b"cbbaaa", &Options::default())?, [0x07, 0xBC, 0x00]);
/// # Ok::<(), huffman_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Layout {
    /// How the stream ends.
    pub dialect: Dialect,
    /// How it is packed.
    pub order: BitOrder,
}

impl Layout {
    /// That dialect in that order.
    pub fn new(dialect: Dialect, order: BitOrder) -> Layout {
        Layout { dialect, order }
    }

    /// As [`encode`].
    ///
    /// # Errors
    /// As [`encode`].
    pub fn encode(self, code: &Code, text: &[u8], options: &Options) -> Result<Vec<u8>> {
        let mut encoded = Vec::from_iter((self.dialect == Dialect::NoEof).then_some(0));
        let summary = self.encoder(code, options)?.encode_into(text, &mut encoded)?;
        if self.dialect == Dialect::NoEof {
            encoded[0] = unused_bits(summary.bits.into());
        }
        Ok(encoded)
    }

    /// As [`encode_stream`].
    ///
    /// # Errors
    /// As [`encode_stream`].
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

    /// As [`decode`].
    ///
    /// # Errors
    /// As [`decode`].
    pub fn decode(self, code: &Code, mut encoded: &[u8], options: &Options) -> Result<Decoded> {
        let end = self.dialect.read_header(&mut encoded)?;
        let mut text = Vec::with_capacity(2 * encoded.len() + 64);
        let result = self.run(code, end, Source::Slice(encoded), Sink::Memory(&mut text), options);
        let report = self.doubt_order(code, end, Some(Seen::of(encoded)), result)?;
        Ok(Decoded { text, warnings: report.warnings })
    }

    /// As [`decode_stream`].
    ///
    /// # Errors
    /// As [`decode_stream`].
    pub fn decode_stream(
        self,
        code: &Code,
        mut encoded: impl Read + Send,
        mut text: impl Write + Send,
        options: &Options,
    ) -> Result<Report> {
        let end = self.dialect.read_header(&mut encoded)?;
        let sink = Sink::Writer(&mut text);
        if self.dialect != Dialect::NoEof {
            return self.run(code, end, Source::Reader(&mut encoded), sink, options);
        }
        let mut witness = Witness::new(encoded);
        let result = self.run(code, end, Source::Reader(&mut witness), sink, options);
        self.doubt_order(code, end, witness.seen(), result)
    }

    fn run(
        self,
        code: &Code,
        end: End,
        source: Source<'_>,
        mut sink: Sink<'_>,
        options: &Options,
    ) -> Result<Report> {
        end.check(code, u8::MAX.into())?;
        let decoder = StreamDecoder::new(code.clone(), self.order, self.dialect.eof());
        let summary = decoder.decode_all(source, end, &mut sink, options)?;
        match end {
            End::UnusedBits(1..) if summary.bits == 0 => Err(refuse(1, HeaderProblem::CutShort)),
            End::UnusedBits(_) => Ok(Report::new(1, summary)),
            _ => Ok(Report::new(0, summary)),
        }
    }

    /// Adds to the result of decoding that the other order fits better, if it does.
    fn doubt_order(
        self,
        code: &Code,
        end: End,
        seen: Option<Seen<'_>>,
        result: Result<Report>,
    ) -> Result<Report> {
        let (End::UnusedBits(unused), Some(seen)) = (end, seen) else { return result };
        let likely = self.order.other();
        let fit = |order| seen.fit(code, order, unused, |counts| make_code(counts, false));
        match result {
            Ok(mut report) => {
                let theirs = fit(likely);
                let is_better = match theirs {
                    Fit::Broken => false,
                    Fit::Whole => !seen.is_zero_filled(self.order, unused),
                    Fit::GivesTheCode => fit(self.order) < theirs,
                };
                report.warnings.extend(is_better.then_some(Warning::OtherBitOrder { likely }));
                Ok(report)
            }
            Err(Error::CutShort { .. } | Error::InvalidBits { .. })
                if fit(likely) == Fit::GivesTheCode =>
            {
                Err(Error::OtherBitOrder { likely })
            }
            error => error,
        }
    }

    fn encoder(self, code: &Code, options: &Options) -> Result<Encoder> {
        if self.dialect == Dialect::NoEof {
            End::UnusedBits(0).check(code, u8::MAX.into())?;
        }
        Ok(Encoder::new(code, self.order, self.dialect.eof())?.with_options(options))
    }
}

fn unused_bits(bits: u128) -> u8 {
    (bits.wrapping_neg() % 8) as u8
}

fn refuse(offset: u64, problem: HeaderProblem) -> Error {
    Error::Header { format: "no-EOF .short", offset, problem }
}
