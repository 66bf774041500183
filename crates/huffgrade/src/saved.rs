//! Text files as people save them.

use encoding_rs::{UTF_8, WINDOWS_1252};

/// The text of a file with a byte-order mark, in UTF-8, or else in Latin-1 as Windows has it.
pub fn text(bytes: &[u8]) -> String {
    let unmarked = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    unmarked.decode(bytes).0.into_owned()
}
