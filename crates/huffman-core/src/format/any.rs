//! A file of any self-contained format, or several joined end to end, told apart by their content.
//!
//! ```
//! use huffman_core::format::zip::{self, Ties};
//! use huffman_core::format::{any, hzip};
//! use huffman_core::{Options, TieRule};
//!
//! let options = Options::default();
//! let joined = [hzip::compress(b"to be, ", &options), zip::compress(b"or not", TieRule::Fifo, &options)?];
//! let reader = any::Reader::new(Ties::Prefer(TieRule::Fifo), &options);
//! assert_eq!(reader.decompress(&joined.concat())?.text, b"to be, or not");
//! # Ok::<(), huffman_core::Error>(())
//! ```

use std::io::{self, Read, Seek, Write};

use super::gzip::{Gzip, Inflate};
use super::hzip::Hzip;
use super::joined::{self, HEAD_BYTES, Member};
use super::report::{Decoded, Report};
use super::sniff::Format;
use super::zip::Ties;
#[cfg(doc)]
use crate::Error;
use crate::bound::SizeBound;
use crate::inspect::{HzipHeader, ZipHeader};
use crate::io::{Feed, Sink};
use crate::{Options, Result};

/// Reads whatever comes. It seeks only in a 0x0BC0 file of more than 1 MiB, which needs several passes.
#[derive(Clone, Copy, Debug)]
pub struct Reader {
    ties: Ties,
    gzip: Gzip,
    options: Options,
}

/// One file of a joined stream.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Listed {
    /// Its format.
    pub format: Format,
    /// The entries in its table, if it has one table.
    pub symbols: Option<usize>,
    /// Its own length.
    pub encoded_bytes: u64,
    /// The length of its text.
    pub text_bytes: u64,
}

impl Reader {
    /// `ties` is for 0x0BC0 files.
    pub fn new(ties: Ties, options: &Options) -> Reader {
        Reader { ties, gzip: Gzip { inflate: None }, options: *options }
    }

    /// Lets `inflate` decode gzip files from their first block that may have back-references. Their
    /// checksum, length and size bound are checked all the same. With flate2 it is
    /// `|blocks, text| io::copy(&mut bufread::DeflateDecoder::new(blocks), text).map(drop)`.
    #[must_use]
    pub fn inflating_with(self, inflate: Inflate) -> Reader {
        Reader { gzip: Gzip { inflate: Some(inflate) }, ..self }
    }

    /// Decompresses a slice.
    ///
    /// # Errors
    /// As the `decompress` of the file's format. A fault in a later file is an
    /// [`Error::InJoinedFile`].
    pub fn decompress(&self, file: &[u8]) -> Result<Decoded> {
        Decoded::by(|sink| self.decode(&mut Feed::of_slice(file), sink))
    }

    /// Decompresses a stream.
    ///
    /// # Errors
    /// As [`Reader::decompress`]. Also a failure to read or to write.
    pub fn decompress_stream(
        &self,
        mut file: impl Read + Seek + Send,
        mut text: impl Write + Send,
    ) -> Result<Report> {
        self.decode(&mut Feed::of_stream(&mut file), &mut Sink::Writer(&mut text))
    }

    /// As [`decompress_to_draft`](super::zip::decompress_to_draft), which saves a pass over a large 0x0BC0 file.
    ///
    /// # Errors
    /// As [`Reader::decompress_stream`].
    pub fn decompress_to_draft(
        &self,
        mut file: impl Read + Seek + Send,
        mut draft: impl Write + Seek + Send,
    ) -> Result<Report> {
        self.decode(&mut Feed::of_stream(&mut file), &mut Sink::Draft(&mut draft))
    }

    /// Tells `found` of each file, and returns the length of the padding after the last. Only a
    /// 0x0BC0 header says where its file ends, so the others are decoded.
    ///
    /// # Errors
    /// As [`Reader::decompress_stream`], except that a 0x0BC0 payload is not checked.
    pub fn list(
        &self,
        mut file: impl Read + Seek + Send,
        mut found: impl FnMut(Listed),
    ) -> Result<u64> {
        let formats = self.formats();
        joined::for_each(&formats, &mut Feed::of_stream(&mut file), |index, feed| {
            let (format, start) = (FORMATS[index], feed.offset);
            let decode = |feed: &mut Feed<'_>| {
                let (nowhere, options) = (&mut Sink::Writer(&mut io::sink()), &self.options);
                formats[index].decode(feed, nowhere, &SizeBound::of(options), options)
            };
            let (symbols, text_bytes) = match format {
                Format::Zip => {
                    let header = ZipHeader::read(&mut *feed)?;
                    feed.skip(header.payload_bytes())?;
                    (Some(header.table().len()), header.text_length())
                }
                Format::Hzip => {
                    let header = HzipHeader::read(feed.peek(HEAD_BYTES)?)?;
                    match header.code().longest() {
                        0 => feed.skip(header.size())?,
                        _ => decode(feed)?,
                    };
                    (Some(header.code().len()), header.text_length())
                }
                _ => (None, decode(feed)?),
            };
            found(Listed { format, symbols, encoded_bytes: feed.offset - start, text_bytes });
            Ok(())
        })
    }

    fn formats(&self) -> [&dyn Member; 3] {
        [&Hzip, &self.ties, &self.gzip]
    }

    fn decode(&self, feed: &mut Feed<'_>, sink: &mut Sink<'_>) -> Result<Report> {
        joined::decode(&self.formats(), feed, sink, &self.options)
    }
}

/// In the order of [`Reader::formats`].
const FORMATS: [Format; 3] = [Format::Hzip, Format::Zip, Format::Gzip];
