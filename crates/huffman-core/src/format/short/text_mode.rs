//! The marks that a binary file gets from a program that takes it for a text.

use std::collections::HashSet;
use std::io::BufRead;

/// Where an editor has put U+FFFD for a byte that was no character, if all of `head` is UTF-8 now.
pub(super) fn paste_mark(head: &[u8], is_whole: bool) -> Option<usize> {
    let text = head.utf8_chunks().next()?.valid();
    // The head of a long file may end inside a character.
    let cut = if is_whole { 0 } else { 3 };
    if text.len() + cut >= head.len() { text.find(char::REPLACEMENT_CHARACTER) } else { None }
}

/// How many different line ends `head` has, if every LF has a CR before it, and otherwise 0.
///
/// In a right stream each LF has one chance in 256 of that. A stream that repeats itself has the
/// same chance again and again, so line ends that follow the same byte count as one.
pub(super) fn converted_line_ends(head: &[u8]) -> usize {
    let (mut rest, mut bytes_before) = (head, Vec::new());
    while let Ok(1..) = rest.skip_until(b'\n') {
        match head[..head.len() - rest.len()] {
            [ref before @ .., b'\r', b'\n'] => bytes_before.push(before.last().copied()),
            [.., b'\n'] => return 0,
            _ => {}
        }
    }
    HashSet::<_>::from_iter(bytes_before).len()
}

/// `stream` with LF for each CR LF.
pub(super) fn with_lf(stream: &[u8]) -> Vec<u8> {
    let is_kept = |&at: &usize| !stream[at..].starts_with(b"\r\n");
    (0..stream.len()).filter(is_kept).map(|at| stream[at]).collect()
}
