//! A message as a string of `0` and `1`.
//!
//! ```
//! use huffman_core::format::{bit_string, short};
//! use huffman_core::{Counts, EOF};
//!
//! let code = short::make_code(&Counts::of(b"ab ab cab"), true);
//! let bits = bit_string::compress(&code, Some(EOF), b"ab ab cab")?;
//! assert_eq!(bits, "1110001110000101110011");
//! assert_eq!(bit_string::decompress(&code, Some(EOF), &bits)?.text, b"ab ab cab");
//! # Ok::<(), huffman_core::Error>(())
//! ```

use std::io::{BufRead, Write};

use super::{Decoded, lines};
use crate::reference::{Reading, read_symbol};
use crate::{BitOrder, BitReader, Code, Doubt, Encoder, End, Error, Result, Symbol};

/// The code of each byte of `text`, then that of `eof`.
///
/// Each bit is the character `0` or `1`, with nothing between codes.
///
/// # Errors
/// [`Error::NoCodeForByte`] or [`Error::NoEof`].
pub fn compress(code: &Code, eof: Option<Symbol>, text: &[u8]) -> Result<String> {
    let mut packed = Vec::new();
    let summary = Encoder::new(code, BitOrder::LsbFirst, eof)?.encode_into(text, &mut packed)?;
    let bits = BitReader::new(&packed[..], BitOrder::LsbFirst)
        .map_while(Result::ok)
        .take(summary.bits as usize);
    Ok(bits.map(|bit| if bit { '1' } else { '0' }).collect())
}

/// The text of `bits`, up to the code of `eof` or else to their end. White space is ignored.
///
/// # Errors
/// - [`Error::StrayCharacter`], [`Error::InvalidBits`] or [`Error::CutShort`] for the string.
/// - [`Error::Doubtful`] if more follows the EOF than the zeros that would fill a byte.
/// - [`Error::NoEof`] or [`Error::LengthLost`] for the code.
pub fn decompress(code: &Code, eof: Option<Symbol>, bits: &str) -> Result<Decoded> {
    let mut text = Vec::new();
    decompress_stream(code, eof, bits.as_bytes(), &mut text)?;
    Ok(Decoded { text })
}

/// As [`decompress`], in bounded memory, for a string saved in UTF-8, or in UTF-16 with its mark.
/// Bytes go to `text` one at a time.
///
/// # Errors
/// As [`decompress`]. Also a failure to read or to write.
pub fn decompress_stream(
    code: &Code,
    eof: Option<Symbol>,
    bits: impl BufRead,
    mut text: impl Write,
) -> Result<()> {
    End::check_optional_eof(eof, code)?;
    let tree = code.of_bytes_and(eof).to_tree();
    let mut failure = None;
    let characters = lines::characters(bits).zip(0..);
    let bits = characters.filter_map(|(found, offset)| match found {
        Ok(found @ ('0' | '1')) => Some(Ok(found == '1')),
        Ok(found) if lines::is_blank(found) => None,
        Ok(found) => Some(Err(Error::StrayCharacter { found, offset })),
        Err(error) => Some(Err(Error::Read(error))),
    });
    let mut bits =
        bits.map_while(|bit| bit.map_err(|error| failure = Some(error)).ok()).fuse().peekable();
    let (mut bit_offset, mut decoded) = (0, 0);
    let result = loop {
        if eof.is_none() && bits.peek().is_none() {
            break Ok(());
        }
        match read_symbol(&tree, &mut bits) {
            Reading::CutShort => break Err(Error::CutShort { bit_offset, decoded }),
            Reading::NoCode => break Err(Error::InvalidBits { bit_offset, decoded }),
            Reading::Symbol { symbol, len } if Some(symbol) == eof => {
                let (count, has_one) =
                    bits.by_ref().fold((0, false), |(count, one), bit| (count + 1, one || bit));
                let fills_a_byte =
                    !has_one && count == (bit_offset + len as u64).wrapping_neg() % 8;
                if count == 0 || fills_a_byte {
                    break Ok(());
                }
                break Err(Doubt::TrailingBits { count }.into());
            }
            Reading::Symbol { symbol, len } => {
                text.write_all(&[symbol as u8]).map_err(Error::Write)?;
                (bit_offset, decoded) = (bit_offset + len as u64, decoded + 1);
            }
        }
    };
    drop(bits);
    text.flush().map_err(Error::Write)?;
    failure.map_or(result, Err)
}
