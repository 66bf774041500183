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
mod excerpts;
pub(crate) mod header;
mod payload;
mod readings;
mod rivals;

use std::cell::LazyCell;
use std::io::{Read, Seek, Write};

use self::candidates::Candidate;
pub use self::candidates::Ties;
use self::header::Header;
pub use self::header::{BIT_ORDER, SIGNATURE};
use self::rivals::{Rivals, SAMPLE_BYTES};
use super::joined;
use super::report::{Decoded, Report};
use super::two_passes::count_then;
use crate::io::{Feed, Sink, Source};
use crate::{Code, Counts, Encoder, Error, Options, Result, TieRule};

/// Compresses a slice.
///
/// The header is followed by each byte's code, most significant bit first, and zeros fill the
/// last byte. A text of one distinct byte has no codes. `ties` is a [`TieRule`], or [`Ties::Only`]
/// for a table that is ascending even where that makes a `fifo` file ambiguous.
///
/// # Errors
/// [`Error::CountTooLarge`] if a byte occurs more than 2^31 - 1 times.
pub fn compress(text: &[u8], ties: impl Into<Ties>, options: &Options) -> Result<Vec<u8>> {
    let (mut file, counts) = (Vec::new(), Counts::of_with(text, options));
    let sample = &text[..text.len().min(SAMPLE_BYTES as usize)];
    write(&counts, sample, Source::Slice(text), Sink::Memory(&mut file), ties.into(), options)?;
    Ok(file)
}

/// Compresses a stream in two passes.
///
/// # Errors
/// [`Error::CountTooLarge`], [`Error::InputChanged`], [`Error::Read`] or [`Error::Write`].
pub fn compress_stream(
    text: impl Read + Seek + Send,
    mut file: impl Write + Send,
    ties: impl Into<Ties>,
    options: &Options,
) -> Result<Report> {
    count_then(text, options, |counts, text| {
        let mut sample = Vec::new();
        text.take(SAMPLE_BYTES).read_to_end(&mut sample).map_err(Error::Read)?;
        let source = Source::Reader(&mut sample.chain(text));
        write(counts, &sample, source, Sink::Writer(&mut file), ties.into(), options)
    })
}

/// Decompresses a slice.
///
/// The tree is built again from the counts in the header. A tie rule fits if its text has
/// exactly those counts.
///
/// # Errors
/// - [`Error::Header`] or [`Error::PayloadTooShort`] for a damaged file.
/// - [`Error::CountMismatch`] or [`Error::CutShort`] if no rule fits. It tells of the first that
///   was tried.
/// - [`Error::Ambiguous`] if several do, and give different texts.
/// - [`Error::Doubtful`] if anything but zeros and white space follows the file.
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

/// `sample` is the start of the text, which `source` gives as well.
fn write(
    counts: &Counts,
    sample: &[u8],
    source: Source<'_>,
    mut sink: Sink<'_>,
    ties: Ties,
    options: &Options,
) -> Result<Report> {
    let mut header = Header::of(counts)?;
    let mut code = header.code(ties.rule());
    let must_read_back = matches!(ties, Ties::Detect | Ties::Prefer(TieRule::Fifo));
    if must_read_back && !reads_back(&header, counts, &code, sample, options) {
        header = header.proving_fifo();
        code = header.code(TieRule::Fifo);
    }
    sink.expect(Encoder::room_for(&code, counts) + header.size());
    sink.write(&header.to_bytes())?;
    let summary = Encoder::of(code, BIT_ORDER, None, options).run(source, &mut sink)?;
    Ok(Report::new(header.size(), summary))
}

/// Whether a reader that knows no rule is left with the `fifo` code alone.
fn reads_back(
    header: &Header,
    counts: &Counts,
    code: &Code,
    sample: &[u8],
    options: &Options,
) -> bool {
    // Encoding fails only if the input has changed, which the second pass reports.
    let payload = LazyCell::new(|| {
        Encoder::of(code.clone(), BIT_ORDER, None, options).encode(sample).unwrap_or_default()
    });
    let ours = Candidate { rules: vec![TieRule::Fifo], code: code.clone() };
    let rivals = Rivals { header, counts, sample: &|| &payload, options };
    let meant = rivals.meant(ours, Ties::Detect.ways(header).into_iter().skip(1));
    matches!(&meant[..], [only] if only.code == *code)
}
