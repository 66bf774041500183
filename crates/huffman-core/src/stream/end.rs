//! How a stream ends, and how much it held.

use crate::{Code, Codeword, Error, Result, Symbol};

/// How a decoder knows that the stream is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum End {
    /// At the code of this symbol.
    Eof(Symbol),
    /// After this many symbols.
    Symbols(u64),
    /// After this many bits.
    Bits(u64),
    /// With the input, whose last byte has this many unused bits. More than 7 count as 7.
    UnusedBits(u8),
}

/// The size of what was encoded or decoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Summary {
    /// The bytes or symbols of text.
    pub symbols: u64,
    /// The bits of their codes and of the EOF code, without the zeros that fill the last byte.
    pub bits: u64,
    /// The whole bytes of input after the end of the stream.
    pub trailing_bytes: u64,
}

pub(super) fn eof_codeword(code: &Code, eof: Symbol) -> Result<Codeword> {
    code.get(eof).ok_or(Error::NoEof { eof })
}

impl End {
    pub(super) fn eof(self) -> Option<Symbol> {
        if let End::Eof(eof) = self { Some(eof) } else { None }
    }

    /// Refuses a code under which a stream of symbols up to `largest` cannot end this way.
    pub(crate) fn check(self, code: &Code, largest: Symbol) -> Result<()> {
        match (self, code.leaves()) {
            (End::Eof(eof), _) => eof_codeword(code, eof).map(drop),
            (End::Bits(_) | End::UnusedBits(_), [lone])
                if lone.len == 0 && lone.symbol <= largest =>
            {
                Err(Error::LengthLost { symbol: lone.symbol })
            }
            _ => Ok(()),
        }
    }

    /// As [`End::check`], for bytes that end at `eof`, or else with their input.
    pub(crate) fn check_optional_eof(eof: Option<Symbol>, code: &Code) -> Result<()> {
        eof.map_or(End::UnusedBits(0), End::Eof).check(code, u8::MAX.into())
    }

    /// Where the stream must end, if a count of bits says so, given the bits of the whole input.
    pub(super) fn last_bit(self, input_bits: u64) -> Option<u64> {
        match self {
            End::Bits(bits) => Some(bits),
            End::UnusedBits(unused) => Some(input_bits.saturating_sub(unused.min(7).into())),
            End::Eof(_) | End::Symbols(_) => None,
        }
    }
}
