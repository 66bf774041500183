//! The slow coder, one bit at a time: the specification that the fast one is tested against.
//!
//! A stream is the code of each byte of the text in turn, then the EOF code if there is one, then
//! zeros up to the end of a byte. Nothing else is in it.

use super::bits::{BitReader, BitWriter};
use super::end::{End, Summary, eof_codeword};
use crate::{BitOrder, Code, Error, Result, Symbol, Tree};

/// Writes the code of each byte and then that of `eof`. A byte that is the EOF has no code.
///
/// # Errors
/// Those of [`Encoder`](crate::Encoder).
pub fn encode(
    code: &Code,
    order: BitOrder,
    eof: Option<Symbol>,
    text: &[u8],
) -> Result<(Vec<u8>, Summary)> {
    let last = eof.map(|eof| eof_codeword(code, eof)).transpose()?;
    let codewords = text.iter().zip(0..).map(|(&byte, offset)| {
        let codeword = if eof == Some(byte.into()) { None } else { code.get(byte.into()) };
        codeword.ok_or(Error::NoCodeForByte { byte, offset })
    });
    let mut writer = BitWriter::new(Vec::new(), order);
    let mut summary = Summary { symbols: text.len() as u64, ..Summary::default() };
    for codeword in codewords.chain(last.map(Ok)) {
        let codeword = codeword?;
        writer.write_bits(codeword.bits()).map_err(Error::Write)?;
        summary.bits += codeword.len() as u64;
    }
    Ok((writer.finish().map_err(Error::Write)?, summary))
}

/// Reads one symbol after another into `text` until `end`. On an error, `text` keeps what came
/// before it. A symbol above 255 that is not the EOF counts as having no code.
///
/// # Errors
/// Those of [`Decoder`](crate::Decoder).
pub fn decode(
    code: &Code,
    order: BitOrder,
    end: End,
    encoded: &[u8],
    text: &mut Vec<u8>,
) -> Result<Summary> {
    end.check(code, u8::MAX.into())?;
    let tree = code.of_bytes_and(end.eof()).to_tree();
    let last_bit = end.last_bit(8 * encoded.len() as u64);
    let readable = last_bit.map_or(usize::MAX, |bits| bits.try_into().unwrap_or(usize::MAX));
    let mut bits = BitReader::new(encoded, order).map_while(Result::ok).take(readable);
    let (mut bit_offset, mut decoded) = (0, 0);
    while end != End::Symbols(decoded) && last_bit != Some(bit_offset) {
        match read_symbol(&tree, &mut bits) {
            Reading::CutShort => return Err(Error::CutShort { bit_offset, decoded }),
            Reading::NoCode => return Err(Error::InvalidBits { bit_offset, decoded }),
            Reading::Symbol { symbol, len } => {
                bit_offset += len as u64;
                if end == End::Eof(symbol) {
                    break;
                }
                text.push(symbol as u8);
                decoded += 1;
            }
        }
    }
    let trailing_bytes = encoded.len() as u64 - bit_offset.div_ceil(8);
    Ok(Summary { symbols: decoded, bits: bit_offset, trailing_bytes })
}

/// What the next bits of a stream are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    /// A symbol's code.
    Symbol {
        /// The symbol at the leaf.
        symbol: Symbol,
        /// The bits that led there.
        len: usize,
    },
    /// A path that leaves the tree.
    NoCode,
    /// Too few to reach a leaf.
    CutShort,
}

/// Walks down from the root, left on 0 and right on 1, until it stands on a leaf.
pub fn read_symbol(tree: &Tree, bits: &mut impl Iterator<Item = bool>) -> Reading {
    let (mut node, mut len) = (tree.root(), 0);
    loop {
        if let Some(symbol) = node.and_then(|node| node.symbol()) {
            return Reading::Symbol { symbol, len };
        }
        let Some(bit) = bits.next() else { return Reading::CutShort };
        (node, len) = (node.and_then(|node| node.child(bit)), len + 1);
        if node.is_none() {
            return Reading::NoCode;
        }
    }
}
