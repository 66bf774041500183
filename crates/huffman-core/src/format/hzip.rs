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

use std::io::{Cursor, Read, Seek, Write};

use byteorder::{BigEndian, WriteBytesExt};

use super::header::{FieldReader, Payload};
use super::two_passes::count_then;
use super::{Decoded, Field, Meaning, Report};
use crate::blocks::{Sink, Source};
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
        let mut reader = FieldReader::new(file, ".hzip", fields);
        let text_length = reader.number(8, Meaning::TextLength)?;
        let mut entries = Vec::new();
        for _ in 0..reader.entries()? {
            let byte = reader.symbol()?;
            let len = reader.number(1, Meaning::CodeLength)? as usize;
            let packed = if len == 0 {
                Vec::new()
            } else {
                reader.bytes(len.div_ceil(8), |_| Meaning::CodeBits)?
            };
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
    let (header, decoder, _) = open(Cursor::new(file), options)?;
    let mut text = Vec::new();
    let summary = decoder.decode_into(&file[header.size as usize..], &mut text)?;
    Ok(Decoded { text, warnings: Report::new(header.size, summary).warnings })
}

/// Decompresses a stream in one pass. It seeks only to refuse a length that the file cannot hold.
pub fn decompress_stream(
    file: impl Read + Seek + Send,
    mut text: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    let (header, decoder, mut payload) = open(file, options)?;
    Ok(Report::new(
        header.size,
        decoder.run(payload.source()?, &mut Sink::Writer(&mut text), None)?,
    ))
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

fn open<R: Read + Seek + Send>(
    mut file: R,
    options: &Options,
) -> Result<(Header, Decoder, Payload<R>)> {
    let header = Header::read(&mut file, &mut Vec::new())?;
    let payload = Payload::new(file)?;
    let shortest = header.code.iter().map(|(_, codeword)| codeword.len()).min().unwrap_or(0);
    payload.must_hold(
        header.size,
        header.text_length,
        u128::from(header.text_length) * shortest as u128,
    )?;
    let decoder = Decoder::new(&header.code, BIT_ORDER, End::Symbols(header.text_length))?
        .with_options(options);
    Ok((header, decoder, payload))
}
