//! One symbol at a time, for formats that mix several codes with raw bits.

mod codebook;
mod reader;
mod writer;

pub use self::codebook::Codebook;
pub use self::reader::SymbolReader;
pub use self::writer::SymbolWriter;

/// The most raw bits that one call reads or writes.
const MAX_RAW_BITS: u32 = u32::BITS;

/// The bits that fill the last byte of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filling {
    /// As in DEFLATE and the courses' formats.
    Zeros,
    /// As in HPACK and JPEG.
    Ones,
}
