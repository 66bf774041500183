//! Streams of codes: one encoder and one decoder, for either bit order and any way of ending.

mod bits;
mod decoder;
mod encoder;
pub mod reference;

pub use bits::{BitReader, BitWriter};
pub use decoder::Decoder;
pub use encoder::Encoder;

use crate::{BitOrder, Code, Codeword, Error, Result, Symbol};

/// How a decoder knows that the stream is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The bytes of text.
    pub symbols: u64,
    /// The bits of their codes and of the EOF code, without the zeros that fill the last byte.
    pub bits: u64,
    /// The whole bytes of input after the end of the stream.
    pub trailing_bytes: u64,
}

fn eof_codeword(code: &Code, eof: Symbol) -> Result<Codeword> {
    code.get(eof).ok_or(Error::NoEof { eof })
}

impl End {
    fn eof(self) -> Option<Symbol> {
        if let End::Eof(eof) = self { Some(eof) } else { None }
    }

    /// The part of `code` that such a stream can hold, if it lets the stream end this way.
    pub(crate) fn usable(self, code: &Code) -> Result<Code> {
        let code = code.of_bytes_and(self.eof());
        let without_bits = code.iter().find(|(_, codeword)| codeword.is_empty());
        match (self, without_bits) {
            (End::Eof(eof), _) => eof_codeword(&code, eof).map(|_| code),
            (End::Bits(_) | End::UnusedBits(_), Some((symbol, _))) => {
                Err(Error::LengthLost { symbol })
            }
            _ => Ok(code),
        }
    }

    /// Where the stream must end, if a count of bits says so, given the bits of the whole input.
    fn last_bit(self, input_bits: u64) -> Option<u64> {
        match self {
            End::Bits(bits) => Some(bits),
            End::UnusedBits(unused) => Some(input_bits.saturating_sub(unused.min(7).into())),
            End::Eof(_) | End::Symbols(_) => None,
        }
    }
}
