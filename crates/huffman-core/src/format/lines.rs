//! Text as editors and shells save it: any line ends, a byte-order mark, UTF-16 or UTF-32.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use byteorder::{BigEndian, ByteOrder, LittleEndian};

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf8,
    Wide { width: usize, big_endian: bool },
}

/// The encoding of a text that begins with `head`, and the length of its byte-order mark.
fn detect(head: &[u8]) -> (Encoding, usize) {
    let wide = |width, big_endian| Encoding::Wide { width, big_endian };
    match head {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (wide(4, false), 4),
        [0, 0, 0xFE, 0xFF, ..] => (wide(4, true), 4),
        [0xFF, 0xFE, ..] => (wide(2, false), 2),
        [0xFE, 0xFF, ..] => (wide(2, true), 2),
        [1..=127, 0, 1..=127, 0, ..] => (wide(2, false), 0),
        [0, 1..=127, 0, 1..=127, ..] => (wide(2, true), 0),
        _ => (Encoding::Utf8, 0),
    }
}

/// The characters of a text. What is no character, or lies past U+FFFF in UTF-16, becomes U+FFFD.
pub(super) fn characters(
    mut text: impl BufRead,
) -> io::Result<impl Iterator<Item = io::Result<char>>> {
    let mut head = Vec::new();
    text.by_ref().take(4).read_to_end(&mut head)?;
    let (encoding, mark) = detect(&head);
    let mut bytes = io::Cursor::new(head.split_off(mark)).chain(text).bytes();
    Ok(std::iter::from_fn(move || {
        let first = match bytes.next()? {
            Ok(byte) => byte,
            Err(error) => return Some(Err(error)),
        };
        let width = match encoding {
            Encoding::Utf8 => (first.leading_ones() as usize).clamp(1, 4),
            Encoding::Wide { width, .. } => width,
        };
        let mut unit = [first, 0xFF, 0xFF, 0xFF];
        for (slot, byte) in unit[1..width].iter_mut().zip(&mut bytes) {
            match byte {
                Ok(byte) => *slot = byte,
                Err(error) => return Some(Err(error)),
            }
        }
        let found = match encoding {
            Encoding::Utf8 => {
                str::from_utf8(&unit[..width]).ok().and_then(|text| text.chars().next())
            }
            Encoding::Wide { big_endian: true, .. } => {
                char::from_u32(BigEndian::read_uint(&unit, width) as u32)
            }
            Encoding::Wide { big_endian: false, .. } => {
                char::from_u32(LittleEndian::read_uint(&unit, width) as u32)
            }
        };
        Some(Ok(found.unwrap_or(char::REPLACEMENT_CHARACTER)))
    }))
}

/// The characters of `bytes`.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match detect(bytes) {
        (Encoding::Utf8, mark) => String::from_utf8_lossy(&bytes[mark..]),
        _ => characters(bytes).into_iter().flatten().map_while(Result::ok).collect(),
    }
}

pub(super) fn encoding_name(bytes: &[u8]) -> String {
    let (encoding, mark) = detect(bytes);
    let name = match encoding {
        Encoding::Utf8 => "UTF-8".into(),
        Encoding::Wide { width, big_endian } => {
            format!("UTF-{}{}", 8 * width, if big_endian { "BE" } else { "LE" })
        }
    };
    if mark > 0 { name + " with a byte-order mark" } else { name }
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
        let end = ["\r\r\n", "\r\n", "\r", "\n"]
            .into_iter()
            .find(|end| rest.starts_with(end))
            .unwrap_or("");
        text = &rest[end.len()..];
        (!line.is_empty() || !end.is_empty()).then_some((line, end))
    })
}
