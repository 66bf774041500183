//! What a format's functions tell their caller besides the bytes.

use crate::io::Sink;
use crate::{Result, Summary};

/// The sizes of a file and its text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Report {
    /// The length of the text.
    pub text_bytes: u64,
    /// The length of the encoded file, with its header and its padding.
    pub encoded_bytes: u64,
    /// The zeros and white space after the end of the last stream.
    pub padding_bytes: u64,
}

impl Report {
    pub(super) fn new(header_bytes: u64, summary: Summary) -> Report {
        let encoded_bytes = header_bytes + summary.bits.div_ceil(8);
        Report { text_bytes: summary.symbols, encoded_bytes, padding_bytes: 0 }
    }
}

/// A text decoded in memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Decoded {
    /// The decoded bytes.
    pub text: Vec<u8>,
}

impl Decoded {
    /// What `decode` writes to memory.
    #[inline]
    pub(super) fn by(decode: impl FnOnce(&mut Sink<'_>) -> Result<Report>) -> Result<Decoded> {
        let mut text = Vec::new();
        decode(&mut Sink::Memory(&mut text))?;
        Ok(Decoded { text })
    }
}
