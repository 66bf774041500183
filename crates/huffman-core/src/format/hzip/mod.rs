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

pub(crate) mod header;

use std::io::{BufRead, Read, Seek, Write};

pub use self::header::BIT_ORDER;
use self::header::{Header, Prepared};
use super::header::must_hold;
use super::joined::{self, EMPTY_FILE_BYTES, HEAD_BYTES, Member};
use super::report::{Decoded, Report};
use super::two_passes::count_then;
use crate::bound::SizeBound;
use crate::io::{Feed, Sink, Source, Unseekable};
use crate::stream::StreamDecoder;
use crate::tuning::BLOCK_BYTES;
use crate::{Code, Counts, Encoder, End, Error, HeaderProblem, Options, Result, TieRule};

/// Compresses a slice.
///
/// The header is followed by each byte's code, most significant bit first, and zeros fill the
/// last byte.
pub fn compress(text: &[u8], options: &Options) -> Vec<u8> {
    let mut file = Vec::new();
    write(&Counts::of_with(text, options), Source::Slice(text), Sink::Memory(&mut file), options)
        .expect("a text's own code encodes it");
    file
}

/// Compresses a stream in two passes.
///
/// # Errors
/// [`Error::InputChanged`], [`Error::Read`] or [`Error::Write`].
pub fn compress_stream(
    text: impl Read + Seek + Send,
    mut file: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    count_then(text, options, |counts, text| {
        write(counts, Source::Reader(text), Sink::Writer(&mut file), options)
    })
}

/// Decompresses a slice.
///
/// Codes follow the header, most significant bit first, until they have given as many bytes as
/// it says.
///
/// # Errors
/// [`Error::Header`], [`Error::PayloadTooShort`], [`Error::CutShort`] or [`Error::InvalidBits`] for
/// a damaged file, [`Error::Doubtful`] for one with more than its text, and [`Error::TooLarge`].
pub fn decompress(file: &[u8], options: &Options) -> Result<Decoded> {
    Decoded::by(|sink| joined::decode(&[&Hzip], &mut Feed::of_slice(file), sink, options))
}

/// Decompresses a stream in one pass.
///
/// # Errors
/// As [`decompress`]. Also a failure to read or to write.
pub fn decompress_stream(
    file: impl Read + Send,
    mut text: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    let file = &mut Unseekable(file);
    joined::decode(&[&Hzip], &mut Feed::of_stream(file), &mut Sink::Writer(&mut text), options)
}

fn write(
    counts: &Counts,
    source: Source<'_>,
    mut sink: Sink<'_>,
    options: &Options,
) -> Result<Report> {
    let code = Code::from_counts(counts, TieRule::Java);
    let length = code.leaves().iter().map(|leaf| counts[leaf.symbol as usize]).sum();
    sink.expect(header::room_for(&code) + Encoder::room_for(&code, counts));
    let header_bytes = sink.fill(&mut Vec::new(), |file| {
        header::write(length, &code, file);
        file.len() as u64
    })?;
    let summary = Encoder::of(code, BIT_ORDER, None, options).run(source, &mut sink)?;
    Ok(Report::new(header_bytes, summary))
}

pub(super) struct Hzip;

impl Member for Hzip {
    /// There is no signature, so the header has to make sense. Twelve zeros are an empty text, but
    /// a long or uneven run of them is padding.
    fn begins(&self, head: &[u8]) -> bool {
        let head = &head[..head.len().min(HEAD_BYTES)];
        if head.iter().all(|&byte| byte == 0) {
            return head.len() < HEAD_BYTES && head.len().is_multiple_of(EMPTY_FILE_BYTES);
        }
        if head[0] != 0 {
            return false;
        }
        match Header::read(head) {
            Ok(_) => true,
            Err(Error::Header { problem: HeaderProblem::CutShort, offset, .. }) => {
                let has_likely_length = head.starts_with(&[0, 0]) && !head.starts_with(&[0; 8]);
                offset >= EMPTY_FILE_BYTES as u64 && has_likely_length
            }
            Err(_) => false,
        }
    }

    fn decode(
        &self,
        feed: &mut Feed<'_>,
        sink: &mut Sink<'_>,
        bound: &SizeBound,
        options: &Options,
    ) -> Result<u64> {
        let header = &Prepared::read(feed.peek(HEAD_BYTES)?)?;
        let (decoder, length) = (&header.decoder, header.text_length);
        feed.consume(header.size as usize);
        let (least, _) = decoder.stream_bytes(length);
        let at_hand = feed.peek(least.min(BLOCK_BYTES as u64) as usize)?.len() as u64;
        if feed.is_all_at_hand() {
            must_hold(header.size, length, least, at_hand)?;
        }
        decoder.check_length(length, bound, sink)?;
        sink.expect(StreamDecoder::room_for(length.min(8 * at_hand)));
        decoder.decode_member(feed, End::Symbols(length), sink, None, options).map(|_| length)
    }
}
