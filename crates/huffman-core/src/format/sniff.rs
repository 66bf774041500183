//! Guessing what a file is from its first bytes, to pick a reader or explain a refusal.

use std::cell::LazyCell;

use super::{code_file, lines, zip};

/// What a file appears to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// No bytes at all.
    Empty,
    /// The 0x0BC0 format.
    Zip,
    /// `.hzip`.
    Hzip,
    /// A `.code` file of two or more entries.
    CodeFile,
    /// An ordinary ZIP archive.
    Pkzip,
    /// A gzip file.
    Gzip,
    /// Readable text.
    Text,
    /// Anything else, which includes `.short`: it has no mark.
    Binary,
}

/// Guesses from `head`, the first few kilobytes of a file or all of it.
///
/// ```
/// use huffman_core::format::{Format, sniff};
/// assert_eq!(sniff(b"97\n0\n98\n1\n"), Format::CodeFile);
/// assert_eq!(sniff(&huffman_core::compress(b"abc")), Format::Gzip);
/// ```
pub fn sniff(head: &[u8]) -> Format {
    let text = LazyCell::new(|| lines::decode(head));
    match head {
        [] => Format::Empty,
        _ if zip::SIGNATURE.starts_with(&head[..head.len().min(2)]) => Format::Zip,
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Format::Pkzip,
        [0x1F, 0x8B, ..] => Format::Gzip,
        _ if is_code_file(&text) => Format::CodeFile,
        // A length below 2^48, or any length before a likely number of symbols.
        [0]
        | [0, 0, ..]
        | [_, _, _, _, _, _, _, _, 0, 0, 0, 1..=255, ..]
        | [_, _, _, _, _, _, _, _, 0, 0, 1, 0, ..] => Format::Hzip,
        _ if is_text(&text) => Format::Text,
        _ => Format::Binary,
    }
}

fn is_code_file(text: &str) -> bool {
    // The head may end anywhere, so only its first pairs are judged.
    let pairs: Vec<_> = text.split_whitespace().take(8).collect();
    pairs.len() >= 4 && code_file::parse(pairs.join("\n").as_bytes()).is_ok()
}

fn is_text(text: &str) -> bool {
    let odd = |found: &char| {
        (found.is_control() && !found.is_whitespace()) || *found == char::REPLACEMENT_CHARACTER
    };
    let most_odd = text.chars().count() / 20;
    text.chars().filter(odd).nth(most_odd).is_none()
}
