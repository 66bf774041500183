//! What may follow the end of a file: the zeros of a tape or a writer, and an editor's white space.

use std::io::BufRead;

use crate::io::Feed;
use crate::{Doubt, Result};

pub(super) fn is_padding(byte: u8) -> bool {
    byte == 0 || byte.is_ascii_whitespace()
}

/// Takes all that is left, and returns its length. Fails unless it is padding.
pub(super) fn take_padding(feed: &mut Feed<'_>) -> Result<u64> {
    let (offset, mut is_all_padding) = (feed.offset, true);
    while let bytes @ [_, ..] = feed.peek(16 << 10)? {
        let length = bytes.len();
        is_all_padding = is_all_padding && bytes.iter().copied().all(is_padding);
        feed.consume(length);
    }
    let count = feed.offset - offset;
    if is_all_padding { Ok(count) } else { Err(Doubt::TrailingBytes { offset, count }.into()) }
}
