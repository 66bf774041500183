//! Text as editors and shells save it: any line ends, and UTF-8 or what a byte-order mark says.

use std::borrow::Cow;
use std::io::{self, BufRead};

use encoding_rs::{Encoding, UTF_8};

/// The characters of a text, in bounded memory. What is no character becomes U+FFFD.
pub(super) fn characters(mut text: impl BufRead) -> impl Iterator<Item = io::Result<char>> {
    let (mut decoder, mut has_ended) = (UTF_8.new_decoder(), false);
    let mut next_piece = move || {
        if has_ended {
            return Ok(None);
        }
        let (bytes, mut piece) = (text.fill_buf()?, String::with_capacity(4096));
        has_ended = bytes.is_empty();
        let (_, taken, _) = decoder.decode_to_string(bytes, &mut piece, has_ended);
        text.consume(taken);
        Ok(Some(piece))
    };
    std::iter::from_fn(move || next_piece().transpose()).flat_map(|piece| match piece {
        Ok(piece) => piece.chars().map(Ok).collect(),
        Err(error) => vec![Err(error)],
    })
}

/// The characters of `bytes`.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    UTF_8.decode(bytes).0
}

pub(super) fn encoding_name(bytes: &[u8]) -> String {
    let marked = |(encoding, _): (&'static Encoding, _)| {
        format!("{} with a byte-order mark", encoding.name())
    };
    Encoding::for_bom(bytes).map_or("UTF-8".into(), marked)
}

/// White space, a second byte-order mark, or the end-of-file mark that DOS tools append.
pub(super) fn is_blank(found: char) -> bool {
    found.is_whitespace() || matches!(found, '\u{FEFF}' | '\x1A')
}

/// Each line and what ends it: LF, CRLF, CR, or nothing at the end of the text.
pub(super) fn split(mut text: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let (line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        // CR CR LF is what CRLF becomes when Windows converts it a second time.
        let ends = ["\r\r\n", "\r\n", "\r", "\n"];
        let end = ends.into_iter().find(|end| rest.starts_with(end)).unwrap_or("");
        text = &rest[end.len()..];
        (!line.is_empty() || !end.is_empty()).then_some((line, end))
    })
}
