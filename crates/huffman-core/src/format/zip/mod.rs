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

mod candidates;
mod header;
mod payload;
mod readings;
mod rivals;

use std::io::{Read, Seek, Write};

pub use self::candidates::Ties;
pub(super) use self::header::SIGNATURE;
pub use self::header::{BIT_ORDER, Header};
use super::joined;
use super::report::{Decoded, Report, Warning};
use super::two_passes::count_then;
#[cfg(doc)]
use crate::Error;
use crate::io::{Feed, Sink, Source};
use crate::{Code, Counts, Encoder, Options, Result, TieRule};

/// Compresses a slice.
///
/// The [`Header`] is followed by each byte's code, most significant bit first, and zeros fill the
/// last byte. A text of one distinct byte has no codes.
///
/// # Errors
/// [`Error::CountTooLarge`] if a byte occurs more than 2^31 - 1 times.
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
///
/// # Errors
/// [`Error::CountTooLarge`], [`Error::InputChanged`], [`Error::Read`] or [`Error::Write`].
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
///
/// The tree is built again from the counts in the [`Header`]. A tie rule fits if its text has
/// exactly those counts.
///
/// # Errors
/// - [`Error::Header`] or [`Error::PayloadTooShort`] for a damaged file.
/// - [`Error::CountMismatch`] or [`Error::CutShort`] if no rule fits. It tells of the first that
///   was tried.
/// - [`Error::TooLarge`].
pub fn decompress(file: &[u8], ties: Ties, options: &Options) -> Result<Decoded> {
    Decoded::by(|sink| joined::decode(&[&ties], &mut Feed::of_slice(file), sink, options))
}

/// Decompresses a stream. Nothing is written until a pass without output has found a valid reading.
///
/// # Errors
/// As [`decompress`], and [`Error::InputChanged`], [`Error::Read`] or [`Error::Write`].
pub fn decompress_stream(
    mut file: impl Read + Seek + Send,
    mut text: impl Write + Send,
    ties: Ties,
    options: &Options,
) -> Result<Report> {
    joined::decode(&[&ties], &mut Feed::of_stream(&mut file), &mut Sink::Writer(&mut text), options)
}

/// As [`decompress_stream`] with one pass less, for output that nobody sees yet, such as a
/// temporary file. Each rule writes over the one before, so **discard `draft` after an error**.
/// A file must not be open for appending.
///
/// # Errors
/// As [`decompress_stream`].
pub fn decompress_to_draft(
    mut file: impl Read + Seek + Send,
    mut draft: impl Write + Seek + Send,
    ties: Ties,
    options: &Options,
) -> Result<Report> {
    joined::decode(&[&ties], &mut Feed::of_stream(&mut file), &mut Sink::Draft(&mut draft), options)
}

fn write(
    counts: &Counts,
    source: Source<'_>,
    mut sink: Sink<'_>,
    rule: TieRule,
    options: &Options,
) -> Result<Report> {
    let header = header::bytes(counts)?;
    let code = Code::from_counts(counts, rule);
    sink.expect(Encoder::room_for(&code, counts) + header.len() as u64);
    sink.write(&header)?;
    let encoder = Encoder::of(code, BIT_ORDER, None, options);
    let mut report = Report::new(header.len() as u64, encoder.run(source, &mut sink)?);
    let is_for_jars = rule == TieRule::Jar && counts[128..].iter().any(|&count| count > 0);
    report.warnings.extend(is_for_jars.then_some(Warning::NotAscii));
    Ok(report)
}
