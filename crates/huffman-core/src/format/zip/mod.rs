//! The 0x0BC0 `.zip`: a table of counts, then codes, most significant bit first.
//!
//! The file does not say which tie rule built its tree, so the reader has to find out.
//!
//! ```
//! use huffman_core::format::zip::{self, Ties};
//! use huffman_core::{Options, TieRule};
//!
//! let file = zip::compress(b"abcd", TieRule::Jar, &Options::default())?;
//! assert_eq!(file.last(), Some(&0x27));
//! let decoded = zip::decompress(&file, Ties::Only(TieRule::Jar), &Options::default())?;
//! assert_eq!(decoded.text, b"abcd");
//! # Ok::<(), huffman_core::Error>(())
//! ```

mod draft;
mod readings;

use std::io::{Cursor, Read, Seek, Write};

use byteorder::{BigEndian, WriteBytesExt};

use self::draft::{Draft, Overwriting};
use self::readings::File;
pub use self::readings::Ties;
use super::header::{FieldReader, Payload};
use super::two_passes::count_then;
use super::{Decoded, Field, Meaning, Report};
use crate::blocks::{Sink, Source};
use crate::{
    BitOrder, Code, Counts, Encoder, Error, HeaderProblem, Options, Result, TieRule, Tree,
};

/// The bit order of the payload.
pub const BIT_ORDER: BitOrder = BitOrder::MsbFirst;
pub(super) const SIGNATURE: [u8; 2] = [0x0B, 0xC0];
/// Java reads counts as signed.
const MAX_COUNT: u64 = i32::MAX as u64;

/// The table at the start of a file.
#[derive(Clone, Debug)]
pub struct Header {
    /// In the file's order, which the `fifo` rule depends on.
    table: Vec<(u8, u64)>,
    size: u64,
}

impl Header {
    /// Reads a header. `fields` gets each field that could be read, also on an error.
    pub fn read(file: impl Read, fields: &mut Vec<Field>) -> Result<Header> {
        let mut reader = FieldReader::new(file, "0x0BC0", fields);
        let found = reader.number(2, |_| Meaning::Signature)? as u16;
        if found.to_be_bytes() != SIGNATURE {
            return Err(reader.refuse(HeaderProblem::Signature { found }));
        }
        let entries = 0..reader.entries()?;
        let table = entries
            .map(|_| Ok((reader.symbol()?, reader.number(4, Meaning::Count)?)))
            .collect::<Result<_>>()?;
        Ok(Header { table, size: reader.offset })
    }

    /// The number of bytes in the header.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The number of entries in the table.
    pub fn symbols(&self) -> usize {
        self.table.len()
    }

    /// The length of the text.
    pub fn text_length(&self) -> u64 {
        self.table.iter().map(|&(_, count)| count).sum()
    }

    /// The code under `rule`. Leaves enter in table order for `fifo`, and ascending otherwise.
    pub fn code(&self, rule: TieRule) -> Code {
        let mut leaves: Vec<_> =
            self.table.iter().map(|&(byte, count)| (byte.into(), count)).collect();
        if rule != TieRule::Fifo {
            leaves.sort_unstable();
        }
        Code::from_tree(&Tree::from_leaves(leaves, rule).expect("256 distinct leaves fit a tree"))
    }

    /// Finds the rule that `payload`, the rest of the file, was written with, by decoding it.
    pub fn find_rule(
        &self,
        payload: impl Read + Seek + Send,
        ties: Ties,
        options: &Options,
    ) -> Result<(TieRule, Report)> {
        let reading = File { header: self, payload: Payload::new(payload)?, options }
            .find_reading(ties, None)?;
        Ok((reading.rule, reading.report))
    }

    fn counts(&self) -> Counts {
        let mut counts = [0; 256];
        self.table.iter().for_each(|&(byte, count)| counts[usize::from(byte)] = count);
        counts.into()
    }
}

/// Compresses a slice. Fails if a byte occurs more than 2^31 - 1 times.
pub fn compress(text: &[u8], rule: TieRule, options: &Options) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    write(
        &Counts::of_with(text, options),
        Source::Slice(text),
        Sink::Memory(&mut file),
        rule,
        options,
    )?;
    Ok(file)
}

/// Compresses a stream in two passes.
pub fn compress_stream(
    text: impl Read + Seek + Send,
    mut file: impl Write + Send,
    rule: TieRule,
    options: &Options,
) -> Result<Report> {
    count_then(text, options, |counts, text| {
        write(counts, text, Sink::Writer(&mut file), rule, options)
    })
}

/// Decompresses a slice.
pub fn decompress(file: &[u8], ties: Ties, options: &Options) -> Result<Decoded> {
    let mut text = Vec::new();
    let report = read_into(Cursor::new(file), &mut text, ties, options)?;
    Ok(Decoded { text, warnings: report.warnings })
}

/// Decompresses a stream. Nothing is written until a pass without output has found a valid reading.
pub fn decompress_stream(
    mut file: impl Read + Seek + Send,
    mut text: impl Write + Send,
    ties: Ties,
    options: &Options,
) -> Result<Report> {
    let header = Header::read(&mut file, &mut Vec::new())?;
    let mut file = File { header: &header, payload: Payload::new(file)?, options };
    let reading = file.find_reading(ties, None)?;
    file.write(&reading, &mut Sink::Writer(&mut text)).map(|()| reading.report)
}

/// As [`decompress_stream`] with one pass less, for output that nobody sees yet, such as a
/// temporary file. Each rule writes over the one before, so **discard `draft` after an error**.
/// A file must not be open for appending.
pub fn decompress_to_draft(
    file: impl Read + Seek + Send,
    draft: impl Write + Seek + Send,
    ties: Ties,
    options: &Options,
) -> Result<Report> {
    read_into(file, &mut Overwriting::new(draft)?, ties, options)
}

fn write(
    counts: &Counts,
    source: Source<'_>,
    mut sink: Sink<'_>,
    rule: TieRule,
    options: &Options,
) -> Result<Report> {
    let mut header = SIGNATURE.to_vec();
    header.write_u32::<BigEndian>(counts.present().count() as u32).map_err(Error::Write)?;
    for (byte, count) in counts.present() {
        if count > MAX_COUNT {
            return Err(Error::CountTooLarge { byte, count, limit: MAX_COUNT });
        }
        header.push(byte);
        header.write_u32::<BigEndian>(count as u32).map_err(Error::Write)?;
    }
    sink.write(&header)?;
    let encoder =
        Encoder::new(&Code::from_tree(&Tree::from_counts(counts, rule)), BIT_ORDER, None)?;
    Ok(Report::new(header.len() as u64, encoder.with_options(options).run(source, &mut sink)?))
}

fn read_into(
    mut file: impl Read + Seek + Send,
    draft: &mut dyn Draft,
    ties: Ties,
    options: &Options,
) -> Result<Report> {
    let header = Header::read(&mut file, &mut Vec::new())?;
    let mut file = File { header: &header, payload: Payload::new(file)?, options };
    Ok(file.find_reading(ties, Some(draft))?.report)
}
