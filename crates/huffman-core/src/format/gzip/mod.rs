//! gzip with Huffman codes alone: the one format here that has a checksum, and opens everywhere.
//!
//! It compresses less than the `gzip` program, which also replaces repeats with back-references.
//! For the same reason it reads only files without those, such as what `pigz -H` writes. With the
//! `inflate` feature, `Options::any_gzip` makes it read every gzip file.
//!
//! ```
//! use huffman_core::Options;
//! use huffman_core::format::gzip;
//!
//! let file = gzip::compress(b"to be, or not to be", &Options::default());
//! assert_eq!(gzip::decompress(&file, &Options::default())?.text, b"to be, or not to be");
//! # Ok::<(), huffman_core::Error>(())
//! ```

mod deflate;
mod frame;
mod read;
mod write;

use std::io::{Read, Write};

pub(super) use self::read::Gzip;
pub use self::read::{Inflate, Reader};
pub use self::write::Writer;
use super::joined;
use super::report::{Decoded, Report};
#[cfg(doc)]
use crate::Error;
use crate::io::{Feed, Sink, Source, Unseekable};
use crate::stream::StreamDecoder;
use crate::{Encoder, Options, Result};

/// Compresses a slice.
pub fn compress(text: &[u8], options: &Options) -> Vec<u8> {
    let mut file =
        Vec::with_capacity(text.len() / 8 * 5 + Encoder::spare_room(text.len() as u64) as usize);
    write::member(Source::Slice(text), &mut Sink::Memory(&mut file), options)
        .expect("memory takes any bytes");
    file
}

/// Compresses a stream in one pass, to the same bytes as [`compress`].
///
/// # Errors
/// [`Error::Read`] or [`Error::Write`].
pub fn compress_stream(
    mut text: impl Read + Send,
    mut file: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    write::member(Source::Reader(&mut text), &mut Sink::Writer(&mut file), options)
}

/// Decompresses a slice, and checks it.
///
/// # Errors
/// - [`Error::BackReference`] for a file that needs `Options::any_gzip`.
/// - [`Error::Header`], [`Error::Block`], [`Error::CutShort`], [`Error::ChecksumMismatch`] or
///   [`Error::LengthMismatch`] for a damaged one. After the first member they are inside an
///   [`Error::InJoinedFile`].
/// - [`Error::Doubtful`] if anything but zeros and white space follows the last member.
/// - [`Error::TooLarge`].
pub fn decompress(file: &[u8], options: &Options) -> Result<Decoded> {
    let format = Gzip { inflate: None };
    Decoded::by(|sink| {
        sink.expect(StreamDecoder::room_for(likely_length(file, options)));
        joined::decode(&[&format], &mut Feed::of_slice(file), sink, options)
    })
}

/// What the last trailer says, as far as codes alone could bear it out.
fn likely_length(file: &[u8], options: &Options) -> u64 {
    let stated = file.last_chunk().map_or(0, |&length| u32::from_le_bytes(length));
    u64::from(stated).min(8 * file.len() as u64).min(options.max_size.unwrap_or(u64::MAX))
}

/// Decompresses a stream in one pass. The checksum comes last, so **discard `text` after an error**.
///
/// # Errors
/// As [`decompress`]. Also a failure to read or to write.
pub fn decompress_stream(
    file: impl Read + Send,
    mut text: impl Write + Send,
    options: &Options,
) -> Result<Report> {
    let (format, file) = (Gzip { inflate: None }, &mut Unseekable(file));
    joined::decode(&[&format], &mut Feed::of_stream(file), &mut Sink::Writer(&mut text), options)
}
