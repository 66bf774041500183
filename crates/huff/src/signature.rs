//! Recognising a 0x0BC0 file whose writer got the signature wrong.

use huffman_cli::terminal::hex;
use huffman_core::format::zip;
use huffman_core::inspect::{HzipHeader, ZipHeader};

/// What stands in the place of the signature, in words, if `head` is a 0x0BC0 file but for that.
pub fn wrong_signature(head: &[u8]) -> Option<String> {
    if HzipHeader::read(head).is_ok() {
        return None;
    }
    // Other bytes, an `int` in place of two bytes, or nothing at all.
    [2, 4, 0].into_iter().find_map(|length| {
        let (found, rest) = head.split_at_checked(length)?;
        // Zeros are how a damaged .hzip file begins.
        if matches!(found, [0, 0] | [0, 0, 0, 0]) {
            return None;
        }
        let mended = [&zip::SIGNATURE, rest].concat();
        let header = ZipHeader::read(&mended[..]).ok()?;
        // Only a table that accounts for all that follows it is unlikely to be chance.
        let is_whole = mended.len() as u64 <= header.size() + header.payload_bytes();
        (!header.table().is_empty() && is_whole)
            .then(|| if found.is_empty() { "missing".into() } else { hex(found) })
    })
}
