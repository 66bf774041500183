//! What a format's functions tell their caller besides the bytes.

use std::fmt;

use crate::io::Sink;
use crate::{BitOrder, Result, Summary, TieRule};

/// The sizes of a file and its text, and anything doubtful about it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Report {
    /// The length of the text.
    pub text_bytes: u64,
    /// The length of the encoded file, with its header and any bytes after its end.
    pub encoded_bytes: u64,
    /// Reasons to doubt a text that did decode.
    pub warnings: Vec<Warning>,
}

impl Report {
    pub(super) fn new(header_bytes: u64, summary: Summary) -> Report {
        let (offset, count) = (header_bytes + summary.bits.div_ceil(8), summary.trailing_bytes);
        let warnings =
            Vec::from_iter((count > 0).then_some(Warning::TrailingBytes { offset, count }));
        Report { text_bytes: summary.symbols, encoded_bytes: offset + count, warnings }
    }
}

/// A text decoded in memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Decoded {
    /// The decoded bytes.
    pub text: Vec<u8>,
    /// Reasons to doubt them.
    pub warnings: Vec<Warning>,
}

impl Decoded {
    /// What `decode` writes to memory.
    #[inline]
    pub(super) fn by(decode: impl FnOnce(&mut Sink<'_>) -> Result<Report>) -> Result<Decoded> {
        let mut text = Vec::new();
        let report = decode(&mut Sink::Memory(&mut text))?;
        Ok(Decoded { text, warnings: report.warnings })
    }
}

/// Something doubtful about a file that decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// The file goes on after the end of its stream.
    TrailingBytes {
        /// Where the first of them stands.
        offset: u64,
        /// How many there are.
        count: u64,
    },
    /// A 0x0BC0 file is valid under two tie rules, which give different texts.
    Ambiguous {
        /// The rule that gave the text.
        used: TieRule,
        /// The first other rule that fits. It is the same one if only the order of the leaves differs.
        other: TieRule,
    },
    /// A 0x0BC0 file that follows the `jar` rule has bytes above 127, where the jars have characters.
    NotAscii,
    /// A no-EOF `.short` file shows signs of the bit order that it was not read in.
    OtherBitOrder {
        /// The order that fits better.
        likely: BitOrder,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Warning::TrailingBytes { offset, count } => {
                let plural = if count == 1 { "" } else { "s" };
                write!(
                    f,
                    "ignored {count} byte{plural} after the end of the stream, from byte offset {offset}"
                )
            }
            Warning::NotAscii => f.write_str(
                "the text has bytes above 127, and the course's jars read and write characters, so they will not agree on it",
            ),
            Warning::OtherBitOrder { likely } => {
                write!(f, "the text is probably wrong: the file seems to be packed {likely}")
            }
            Warning::Ambiguous { used, other } if used == other => write!(
                f,
                "the file is ambiguous: it was read with the {used} tie rule and the leaves in table order, but ascending leaves fit too and give another text"
            ),
            Warning::Ambiguous { used, other } => {
                write!(
                    f,
                    "the file is ambiguous: it was read with the {used} tie rule, but {other} fits too and gives another text"
                )
            }
        }
    }
}
