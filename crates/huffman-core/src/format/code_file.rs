//! `.code`: two lines for each leaf, its symbol in decimal and then its code in `0` and `1`.
//!
//! ```
//! use huffman_core::format::code_file::{self, LineEnding};
//!
//! let code = code_file::parse(b"\r\n98\r\n1 \r\n97\r\n0")?;
//! assert_eq!(code_file::to_string(&code, LineEnding::Lf), "97\n0\n98\n1\n");
//! # Ok::<(), huffman_core::Error>(())
//! ```

use std::io::Read;

use super::listing::Listing;
use crate::{Code, Error, Result};

/// The largest file that [`read_bytes`] takes. The longest code over bytes and an EOF needs less
/// than a sixth of this, even in UTF-16.
pub const MAX_BYTES: usize = 1 << 20;

/// What ends each line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LineEnding {
    /// As Java writes on Linux and macOS.
    Lf,
    /// As Java writes on Windows.
    CrLf,
}

/// The file for `code`, leaves from left to right.
///
/// Each leaf gets a line with its symbol in decimal, and a line with its code in `0` and `1`.
pub fn to_string(code: &Code, ending: LineEnding) -> String {
    let end = if ending == LineEnding::Lf { "\n" } else { "\r\n" };
    let lines = |(symbol, codeword)| format!("{symbol}{end}{codeword}{end}");
    code.left_to_right().into_iter().map(lines).collect()
}

/// Reads a code, however untidily it was saved.
///
/// Lines come in pairs: a symbol in decimal, and its code in `0` and `1`. No symbol may come twice,
/// and no code may begin another.
///
/// # Errors
/// [`Error::CodeFile`], which names the line, or [`Error::CodeFileTooLarge`].
pub fn parse(bytes: &[u8]) -> Result<Code> {
    Listing::parse(bytes)?.to_code()
}

/// Reads a file for [`parse`], and refuses one of more than [`MAX_BYTES`] without reading on.
///
/// # Errors
/// [`Error::Read`] or [`Error::CodeFileTooLarge`].
pub fn read_bytes(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(4 << 10);
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(Error::Read)?;
    if bytes.len() > MAX_BYTES {
        Err(Error::CodeFileTooLarge { limit: MAX_BYTES })
    } else {
        Ok(bytes)
    }
}
