//! What a tool says that it writes.

/// What is written, which decides what a terminal gets of it, and which files it may replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Code,
    /// Encoded bytes with no mark, which a terminal gets only with `-f`.
    Encoded,
    /// A file of `huff` or an archive, likewise.
    Compressed,
    /// A user's bytes, whose control characters are escaped without `-f`.
    Decoded,
    /// The tool's own text.
    Report,
}
