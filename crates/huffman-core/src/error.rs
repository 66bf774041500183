//! Everything that can go wrong, with the place where it did.

use std::{fmt, io};

use crate::symbol::MAX_CODE_BITS;
use crate::{BitOrder, Symbol, TieRule};

/// The result of a fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure to build a code, or to encode or decode with one. Offsets count from 0.
///
/// Each message is complete: it includes that of its [`source`](std::error::Error::source).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    /// The reader failed.
    #[error("cannot read: {0}")]
    Read(#[source] io::Error),
    /// The writer failed.
    #[error("cannot write: {0}")]
    Write(#[source] io::Error),

    /// A symbol was given two codes or two weights.
    #[error("symbol {symbol} is listed twice")]
    DuplicateSymbol { symbol: Symbol },
    /// One symbol's code equals or begins another's.
    #[error("the code of symbol {prefix} is a prefix of the code of symbol {symbol}")]
    NotPrefixFree { prefix: Symbol, symbol: Symbol },
    /// A code would pass [`Codeword::MAX_LEN`](crate::Codeword::MAX_LEN).
    #[error("a code is longer than {MAX_CODE_BITS} bits")]
    CodeTooLong,
    /// A `.code` file cannot be read. Lines count from 1.
    #[error("line {line}: {problem}")]
    CodeFile { line: usize, problem: CodeFileProblem },
    /// A `.code` file passes the size limit.
    #[error("more than {limit} bytes, too large to be a code file")]
    CodeFileTooLarge { limit: usize },

    /// The text holds a byte that the code lacks or uses as its EOF.
    #[error("byte {byte} at offset {offset} has no code")]
    NoCodeForByte { byte: u8, offset: u64 },
    /// The code lacks the symbol that was named as EOF.
    #[error("the code has no EOF symbol {eof}")]
    NoEof { eof: Symbol },
    /// The code's only symbol takes no bits, and nothing else gives the length of the text.
    #[error("the only symbol, {symbol}, has an empty code, so the length of the text is lost")]
    LengthLost { symbol: Symbol },
    /// The bits at `bit_offset` in the code stream begin no byte's code.
    #[error("the bits at bit offset {bit_offset} match no code ({decoded} bytes were decoded)")]
    InvalidBits { bit_offset: u64, decoded: u64 },
    /// The code stream ends too soon; its last whole code ends at `bit_offset`.
    #[error("the stream is cut short after bit offset {bit_offset} ({decoded} bytes were decoded)")]
    CutShort { bit_offset: u64, decoded: u64 },
    /// A string of bits holds something other than `0`, `1` and white space.
    #[error("stray {} at offset {offset}: expected 0 or 1", Stray(*found))]
    StrayCharacter { found: char, offset: u64 },

    /// There is not one byte to decode.
    #[error("the encoded file is empty")]
    Empty,
    /// A header is damaged, or the input has another format.
    #[error("not a valid {format} header: at byte offset {offset}, {problem}")]
    Header { format: &'static str, offset: u64, problem: HeaderProblem },
    /// The header promises more text than the bytes after it can hold.
    #[error(
        "the payload is cut short: the header's {length} bytes of text need at least {needed} \
         bytes after byte offset {offset}, but there are {actual}"
    )]
    PayloadTooShort { offset: u64, length: u64, needed: u64, actual: u64 },
    /// The payload decodes to other bytes than the table counted.
    #[error(
        "the table counts byte {byte} {expected} times, but the payload holds it {actual} times"
    )]
    CountMismatch { byte: u8, expected: u64, actual: u64 },
    /// A byte occurs more often than the 0x0BC0 table can say.
    #[error("byte {byte} occurs {count} times, but the 0x0BC0 format can count only to {limit}")]
    CountTooLarge { byte: u8, count: u64, limit: u64 },
    /// The text passes [`Options::max_size`](crate::Options::max_size) or its default.
    #[error("the text would be at least {size} bytes, above the limit of {limit}")]
    TooLarge { size: u64, limit: u64 },
    /// The second pass over an input saw other bytes than the first.
    #[error("the input changed while it was being read")]
    InputChanged,

    /// The name is no kernel's, or this processor cannot run that kernel.
    #[error("no kernel {name:?} on this processor, which has: {available}")]
    UnknownKernel { name: String, available: String },
    /// The name is no tie rule's.
    #[error("no tie rule {name:?}: the rules are fifo, jar and java")]
    UnknownTieRule { name: String },

    /// The input gave a text, but shows that this is not the text that was encoded, or not all of it.
    #[error(transparent)]
    Doubtful(#[from] Doubt),
    /// Several tie rules fit a 0x0BC0 file, and their texts differ first at byte `offset`.
    #[error(
        "the file does not record its tie rule, and those that fit give different texts, from byte offset {offset} on"
    )]
    Ambiguous { offset: u64, readings: Vec<Reading> },
    /// A file other than the first of a joined stream is at fault. The cause counts from its start.
    #[error("in the file joined at byte offset {offset}: {cause}")]
    InJoinedFile {
        offset: u64,
        #[source]
        cause: Box<Error>,
    },
    /// A decoder was asked to stop at another EOF than it was made with.
    #[error("the decoder was not made with symbol {eof} as its EOF")]
    OtherEof { eof: Symbol },
    /// The text holds a symbol that the code lacks or uses as its EOF.
    #[error("symbol {symbol} at offset {offset} has no code")]
    NoCodeForSymbol { symbol: Symbol, offset: u64 },
    /// There are too many short lengths for any prefix code.
    #[error("no prefix code has these lengths: no code of {len} bits is left for symbol {symbol}")]
    ImpossibleLengths { symbol: Symbol, len: usize },
    /// There are more symbols than codes of the allowed length.
    #[error("{symbols} symbols cannot have codes of at most {max_len} bits")]
    LimitTooLow { symbols: usize, max_len: usize },

    /// A gzip file repeats earlier text by reference, which is more than Huffman coding.
    #[error(
        "the gzip file has a back-reference at byte offset {offset}, so it needs a full DEFLATE decoder"
    )]
    BackReference { offset: u64 },
    /// A block of a gzip file is damaged.
    #[error("not a valid DEFLATE block: at byte offset {offset}, {problem}")]
    Block { offset: u64, problem: &'static str },
    /// The text does not have the CRC that its gzip file gives.
    #[error("the checksum is wrong: the file gives {expected:08X}, but the text has {actual:08X}")]
    ChecksumMismatch { expected: u32, actual: u32 },
    /// The text does not have the length that its gzip file gives, modulo 2³².
    #[error("the length is wrong: the file gives {expected}, but the text has {actual} bytes")]
    LengthMismatch { expected: u32, actual: u64 },

    /// A [`SymbolReader`](crate::SymbolReader) stands at bits that begin no codeword.
    #[error("the bits at bit offset {bit_offset} begin no codeword")]
    NoCodeword { bit_offset: u64 },
    /// A [`SymbolReader`](crate::SymbolReader) has too few bits left for what it was asked to read.
    #[error("the input ends inside the codeword or number at bit offset {bit_offset}")]
    OutOfBits { bit_offset: u64 },
    /// A [`SymbolWriter`](crate::SymbolWriter) was given a symbol that the code lacks.
    #[error("symbol {symbol}, to be written at bit offset {bit_offset}, has no codeword")]
    UnknownSymbol { symbol: Symbol, bit_offset: u64 },
}

/// Why a text that did decode is wrong or incomplete. A reader of streams has written all that it
/// could read by the time it fails with one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Doubt {
    #[error("the stream ends after {offset} of the {} bytes, and the rest is unread", offset + count)]
    TrailingBytes { offset: u64, count: u64 },
    #[error("the EOF code leaves {count} of the bits unread")]
    TrailingBits { count: u64 },
    #[error("the filling bits after the last code are not zero")]
    Filling,
    #[error("the file seems to be packed {likely}")]
    OtherBitOrder { likely: BitOrder },
    #[error(
        "the stream is valid UTF-8 and holds EF BF BD at byte offset {offset}, the mark of a copy and paste through a text editor"
    )]
    PastedAsText { offset: u64 },
    #[error("every LF in the stream has a CR before it, the mark of a conversion of line ends")]
    ConvertedLineEnds,
    #[error("the code is that of the text as it is now, and not of the text that was encoded")]
    StaleCode,
}

/// One of the texts that an ambiguous 0x0BC0 file can be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Reading {
    /// The rules that give it. A rule can have two readings if the table is not ascending: with
    /// the leaves in the table's order, and with the leaves ascending.
    pub rules: Vec<TieRule>,
    /// The text around the places where it first differs from the others.
    pub excerpt: Vec<u8>,
}

/// What is wrong with a line of a `.code` file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum CodeFileProblem {
    #[error("stray {} in column {column}: expected a symbol in decimal digits", Stray(*found))]
    StrayInSymbol { found: char, column: usize },
    #[error("stray {} in column {column}: expected a code of 0 and 1 for symbol {symbol}", Stray(*found))]
    StrayInCode { found: char, column: usize, symbol: Symbol },
    #[error("the number is too large for a symbol")]
    SymbolTooLarge,
    #[error("the code of symbol {symbol} is longer than {MAX_CODE_BITS} bits")]
    CodeTooLong { symbol: Symbol },
    #[error("symbol {symbol} has no code on the next line")]
    HalfPair { symbol: Symbol },
    #[error("duplicate symbol {symbol}, already listed on line {first_line}")]
    Duplicate { symbol: Symbol, first_line: usize },
    #[error(
        "the code of symbol {prefix} is a prefix of the code of symbol {symbol} on line {symbol_line}"
    )]
    Prefix { prefix: Symbol, symbol: Symbol, symbol_line: usize },
    #[error(
        "the symbols are written as characters, but a code file gives each as its number: 97 for a"
    )]
    SymbolsAsCharacters,
}

/// What is wrong with a binary header.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum HeaderProblem {
    #[error("the file is cut short")]
    CutShort,
    #[error("the signature is {found:04X} instead of 0BC0")]
    Signature { found: u16 },
    #[error("the table claims {found} entries, but there are only 256 bytes")]
    TooManyEntries { found: u32 },
    #[error("byte {byte} has a duplicate entry")]
    Duplicate { byte: u8 },
    #[error("the table is empty, but the text has {length} bytes")]
    NoSymbols { length: u64 },
    #[error("the table's codes are not a complete prefix code")]
    NotACode,
    #[error("the count of unused bits is {found} instead of 0 to 7")]
    UnusedBits { found: u8 },
    #[error("the file does not begin with 1F 8B 08")]
    NotGzip,
    #[error("the flags {found:02X} have a reserved bit")]
    UnknownFlags { found: u8 },
    #[error("the header's checksum is wrong")]
    Checksum,
}

/// Names a character without ever printing a control code.
struct Stray(char);

impl fmt::Display for Stray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            char::REPLACEMENT_CHARACTER => f.write_str("binary data"),
            '\0' => f.write_str("zero byte (save the file as UTF-8, if it is text)"),
            visible @ ' '..='~' => write!(f, "character '{visible}'"),
            other => write!(f, "character U+{:04X}", u32::from(other)),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Read(cause) | Error::Write(cause) => cause,
            _ if error.is_cut_short() => io::Error::new(io::ErrorKind::UnexpectedEof, error),
            _ => io::Error::new(io::ErrorKind::InvalidData, error),
        }
    }
}

impl Error {
    /// The message for someone who gave a whole file. One wrong bit can put the decoder out of step,
    /// so that it runs out of input. Such a file cannot be told from one that was cut.
    pub fn for_a_whole_file(&self) -> String {
        const EITHER: &str = "it is damaged or cut short";
        match self {
            Error::CutShort { bit_offset, decoded } => format!(
                "{EITHER}: the bits run out before the last code or the EOF, after {decoded} bytes of text; the fault may lie anywhere up to bit offset {bit_offset}"
            ),
            Error::PayloadTooShort { offset, length, needed, actual } => format!(
                "{EITHER}: the header's {length} bytes of text need at least {needed} bytes after byte offset {offset}, but there are {actual}"
            ),
            other => other.to_string(),
        }
    }

    /// This error, or the cause of an [`Error::InJoinedFile`].
    pub fn root(&self) -> &Error {
        if let Error::InJoinedFile { cause, .. } = self { cause } else { self }
    }

    /// This error, for a file that begins at `offset` of a joined stream.
    pub(crate) fn in_file_at(self, offset: u64) -> Error {
        match self {
            Error::Read(_) | Error::Write(_) | Error::TooLarge { .. } => self,
            _ if offset == 0 => self,
            _ => Error::InJoinedFile { offset, cause: Box::new(self) },
        }
    }

    fn is_cut_short(&self) -> bool {
        match self.root() {
            Error::Header { problem, .. } => *problem == HeaderProblem::CutShort,
            root => matches!(
                root,
                Error::Empty | Error::CutShort { .. } | Error::PayloadTooShort { .. }
            ),
        }
    }
}
