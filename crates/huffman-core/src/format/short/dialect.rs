//! The two ways in which a `.short` file ends, and the code of a text in each.

use std::io::{self, Read};

use byteorder::ReadBytesExt;

use crate::counts::present;
use crate::{BitOrder, Code, Codeword, Counts, EOF, End, Error, HeaderProblem};
use crate::{Result, Symbol, TieRule};

/// The usual bit order of the stream.
pub const BIT_ORDER: BitOrder = BitOrder::LsbFirst;

/// How a `.short` file ends. Only its code tells which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// With the code of this symbol.
    Eof(Symbol),
    /// With the file, whose first byte is the number of unused bits in its last.
    NoEof,
}

impl Dialect {
    /// The EOF dialect if `code` has symbol 256, and otherwise the other.
    pub fn of(code: &Code) -> Dialect {
        if code.get(EOF).is_some() { Dialect::Eof(EOF) } else { Dialect::NoEof }
    }

    /// The symbol that ends the stream.
    pub fn eof(self) -> Option<Symbol> {
        if let Dialect::Eof(eof) = self { Some(eof) } else { None }
    }

    /// Refuses a code under which a stream cannot end in this way.
    ///
    /// # Errors
    /// [`Error::NoEof`] or [`Error::LengthLost`].
    pub fn check(self, code: &Code) -> Result<()> {
        End::check_optional_eof(self.eof(), code)
    }

    /// The code that `MakeCode` gives a text with these counts.
    pub(super) fn code_of(self, counts: &Counts) -> Code {
        let mut leaves = present(counts, false);
        leaves.retain(|&(symbol, _)| Some(symbol) != self.eof());
        leaves.extend(self.eof().map(|eof| (eof, 1)));
        let code = Code::from_weights(&leaves, TieRule::Java);
        if self == Dialect::NoEof { give_lone_byte_a_bit(code) } else { code }
    }
}

/// Reads the header of a `.short` file, if it has one, and tells how the stream after it ends.
///
/// Only the no-EOF dialect has one: a byte from 0 to 7, the number of unused bits in the last
/// byte.
///
/// # Errors
/// [`Error::Empty`], [`Error::Header`] or [`Error::Read`].
pub fn read_short_header(dialect: Dialect, mut encoded: impl Read) -> Result<End> {
    match dialect {
        Dialect::Eof(eof) => Ok(End::Eof(eof)),
        Dialect::NoEof => match encoded.read_u8() {
            Ok(unused @ 0..8) => Ok(End::UnusedBits(unused)),
            Ok(found) => Err(refuse(0, HeaderProblem::UnusedBits { found })),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Error::Empty),
            Err(error) => Err(Error::Read(error)),
        },
    }
}

/// The code that the course's `MakeCode` writes, with or without the pseudo-EOF.
pub fn make_code(counts: &Counts, with_eof: bool) -> Code {
    let dialect = if with_eof { Dialect::Eof(EOF) } else { Dialect::NoEof };
    dialect.code_of(counts)
}

/// Changes the empty code of a lone byte to `0`. Java leaves it empty, and loses the text's length.
pub fn give_lone_byte_a_bit(code: Code) -> Code {
    let lone = code.iter().find(|(symbol, codeword)| *symbol < EOF && codeword.is_empty());
    match lone {
        Some((byte, _)) => {
            Codeword::from_bits([false]).and_then(|zero| Code::new([(byte, zero)])).unwrap_or(code)
        }
        None => code,
    }
}

pub(super) fn refuse(offset: u64, problem: HeaderProblem) -> Error {
    Error::Header { format: "no-EOF .short", offset, problem }
}
