//! `.hzip`: the length of the text and a table of codes, then codes, most significant bit first.
//!
//! ```
//! use huffman_core::Options;
//! use huffman_core::format::hzip;
//!
//! let file = hzip::compress(b"The brown fox", &Options::default());
//! assert_eq!(hzip::decompress(&file, &Options::default())?.text, b"The brown fox");
//! # Ok::<(), huffman_core::Error>(())
//! ```

use std::io::{BufRead, Read, Seek, Write};

use byteorder::{BigEndian, WriteBytesExt};

use super::header::{FieldReader, must_hold};
use super::joined::{self, HEAD_BYTES, Member};
use super::two_passes::count_then;
use super::{Decoded, Field, Meaning, Report};
use crate::blocks::{BLOCK_BYTES, Feed, Sink, Source, Unseekable};
use crate::{BitOrder, BitReader, BitWriter, Code, Codeword, Counts, Decoder, Encoder, End, Error};
use crate::{HeaderProblem, Options, Result, TieRule, Tree};

/// The bit order of the payload and of the table's codes.
pub const BIT_ORDER: BitOrder = BitOrder::MsbFirst;

/// The length and the table at the start of a file.
#[derive(Clone, Debug)]
pub struct Header {
    text_length: u64,
    code: Code,
    size: u64,
}

/// Where a table entry keeps the bits that its code does not use. The handout leaves this open.
#[derive(Clone, Copy)]
enum Unused {
    Trailing,
    Leading,
    LeadingInLastByte,
}

struct Entry {
    byte: u8,
    len: usize,
    packed: Vec<u8>,
}

impl Header {
    /// Reads a header. `fields` gets each field that could be read, also on an error.
    pub fn read(file: impl Read, fields: &mut Vec<Field>) -> Result<Header> {
        let mut reader = FieldReader::new(file, ".hzip", Some(fields));
        let text_length = reader.number(8, Meaning::TextLength)?;
        let mut entries = Vec::new();
        for _ in 0..reader.entries()? {
            let byte = reader.symbol()?;
            let len = reader.number(1, Meaning::CodeLength)? as usize;
            let mut packed = vec![0; len.div_ceil(8)];
            if len > 0 {
                reader.bytes(&mut packed, |_| Meaning::CodeBits)?;
            }
            entries.push(Entry { byte, len, packed });
        }
        if entries.is_empty() && text_length > 0 {
            return Err(reader.refuse(HeaderProblem::NoSymbols { length: text_length }));
        }
        // At most one alignment has zeros in its unused bits and gives a complete code.
        let code = [Unused::Trailing, Unused::Leading, Unused::LeadingInLastByte]
            .into_iter()
            .find_map(|unused| {
                let codes =
                    entries.iter().map(|entry| Some((entry.byte.into(), entry.unpack(unused)?)));
                let code = Code::new(codes.collect::<Option<Vec<_>>>()?).ok()?;
                (matches!(entries[..], [] | [Entry { len: 1, .. }]) || code.is_complete())
                    .then_some(code)
            });
        Ok(Header {
            text_length,
            code: code.ok_or_else(|| reader.refuse(HeaderProblem::NotACode))?,
            size: reader.offset,
        })
    }

    /// The number of bytes in the header.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The length of the text.
    pub fn text_length(&self) -> u64 {
        self.text_length
    }

    /// The code of the payload.
    pub fn code(&self) -> &Code {
        &self.code
    }
}

impl Entry {
    /// The code, if the bits that this alignment leaves unused are zero.
    fn unpack(&self, unused: Unused) -> Option<Codeword> {
        let mut bits: Vec<_> =
            BitReader::new(&self.packed[..], BIT_ORDER).map_while(Result::ok).collect();
        let start = match unused {
            Unused::Trailing => self.len,
            Unused::Leading => 0,
            Unused::LeadingInLastByte => self.len / 8 * 8,
        };
        let spare = bits.len() - self.len;
        let all_zero = bits.drain(start..start + spare).all(|bit| !bit);
        Codeword::from_bits(bits).ok().filter(|_| all_zero)
    }
}

/// Compresses a slice.
pub fn compress(text: &[u8], options: &Options) -> Vec<u8> {
    let mut file = Vec::new();
    write(&Counts::of_with(text, options), Source::Slice(text), Sink::Memory(&mut file), options)
        .expect("a text's own code encodes it");
    file
}

/// Compresses a stream in two passes.
pub fn compress_stream(
    text: impl Read + Seek + Send,
    mut file: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    count_then(text, options, |counts, text| write(counts, text, Sink::Writer(&mut file), options))
}

/// Decompresses a slice.
pub fn decompress(file: &[u8], options: &Options) -> Result<Decoded> {
    let format = Hzip { measures: false };
    Decoded::by(|sink| joined::decode(&[&format], &mut Feed::of_slice(file), sink, options))
}

/// Decompresses a stream in one pass. It seeks only to refuse a length that the file cannot hold.
pub fn decompress_stream(
    mut file: impl Read + Seek + Send,
    mut text: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    let format = Hzip { measures: true };
    joined::decode(
        &[&format],
        &mut Feed::of_stream(&mut file),
        &mut Sink::Writer(&mut text),
        options,
    )
}

/// As [`decompress_stream`], for input that cannot seek.
pub fn decompress_reader(
    file: impl Read + Send,
    mut text: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    let (format, file) = (Hzip { measures: false }, &mut Unseekable(file));
    joined::decode(&[&format], &mut Feed::of_stream(file), &mut Sink::Writer(&mut text), options)
}

fn write(
    counts: &Counts,
    source: Source<'_>,
    mut sink: Sink<'_>,
    options: &Options,
) -> Result<Report> {
    let code = Code::from_tree(&Tree::from_counts(counts, TieRule::Java));
    let header = header_bytes(counts.total(), &code).map_err(Error::Write)?;
    sink.write(&header)?;
    let encoder = Encoder::new(&code, BIT_ORDER, None)?.with_options(options);
    Ok(Report::new(header.len() as u64, encoder.run(source, &mut sink)?))
}

fn header_bytes(text_length: u64, code: &Code) -> std::io::Result<Vec<u8>> {
    let mut header = Vec::new();
    header.write_u64::<BigEndian>(text_length)?;
    header.write_u32::<BigEndian>(code.len() as u32)?;
    for (byte, codeword) in code.iter() {
        header.extend([byte as u8, codeword.len() as u8]);
        let mut bits = BitWriter::new(&mut header, BIT_ORDER);
        bits.write_bits(codeword.bits())?;
        bits.finish()?;
    }
    Ok(header)
}

pub(super) struct Hzip {
    /// Whether to seek to the end, to refuse at once a length that the file cannot hold.
    pub measures: bool,
}

impl Member for Hzip {
    /// There is no signature, so the header has to make sense. Twelve zeros are an empty text, but
    /// a long or uneven run of them is padding.
    fn begins(&self, head: &[u8]) -> bool {
        let head = &head[..head.len().min(HEAD_BYTES)];
        if head.iter().all(|&byte| byte == 0) {
            return head.len() < HEAD_BYTES && head.len().is_multiple_of(12);
        }
        match Header::read(head, &mut Vec::new()) {
            Ok(_) => head[0] == 0,
            Err(Error::Header { problem: HeaderProblem::CutShort, offset, .. }) => {
                offset >= 12 && head.starts_with(&[0, 0])
            }
            Err(_) => false,
        }
    }

    fn decode(
        &self,
        feed: &mut Feed<'_>,
        sink: &mut Sink<'_>,
        options: &Options,
    ) -> Result<Report> {
        let header = Header::read(feed.peek(HEAD_BYTES)?, &mut Vec::new())?;
        feed.consume(header.size as usize);
        let length = header.text_length;
        let lens = || header.code.iter().map(|(_, codeword)| codeword.len());
        let bytes_at = |len: Option<usize>| {
            (u128::from(length) * len.unwrap_or(0) as u128)
                .div_ceil(8)
                .try_into()
                .unwrap_or(u64::MAX)
        };
        let (least, most) = (bytes_at(lens().min()), bytes_at(lens().max()));
        let at_hand = feed.peek(least.min(BLOCK_BYTES as u64) as usize)?.len() as u64;
        if feed.is_all_at_hand() {
            must_hold(header.size, length, least, at_hand)?;
        } else if self.measures && least > at_hand {
            must_hold(header.size, length, least, feed.mark()?.remaining)?;
        }
        sink.expect(length.min(8 * at_hand) as usize);
        let decoder = Decoder::new(&header.code, BIT_ORDER, End::Symbols(length))?;
        Ok(Report::new(0, decoder.with_options(options).run_on(feed, most, sink)?))
    }
}
