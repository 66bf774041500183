//! Wording that the tools, the judge and the pages share. It prints nothing, so it runs anywhere.

pub mod saved;

use std::fmt::Write as _;
use std::path::Path;

/// A longer name is shown by its two ends.
const MAX_NAME_CHARS: usize = 300;

/// A path as a message shows it.
pub fn shown(path: &Path) -> String {
    shortened(printable(path.as_os_str().as_encoded_bytes()), MAX_NAME_CHARS)
}

/// `bytes` on one line, with escapes such as `\n` and `\x1b` for whatever is not plain text.
pub fn printable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for found in chunk.valid().chars() {
            let _ = match found {
                '\0'..' ' | '\x7F' => write!(text, "{}", (found as u8).escape_ascii()),
                // The second set of controls, and the marks that reorder or break a line.
                '\u{80}'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                    write!(text, "{}", found.escape_unicode())
                }
                _ => text.write_char(found),
            };
        }
        let _ = write!(text, "{}", chunk.invalid().escape_ascii());
    }
    text
}

/// As [`printable`], but tabs stay, and lines that end in LF or CRLF stay lines.
pub fn printable_lines(bytes: &[u8]) -> String {
    let pieces = bytes.split_inclusive(|byte| b"\n\t".contains(byte)).map(|piece| match piece {
        [line @ .., b'\r', b'\n'] | [line @ .., b'\n'] => printable(line) + "\n",
        [cell @ .., b'\t'] => printable(cell) + "\t",
        rest => printable(rest),
    });
    pieces.collect()
}

/// Bytes in hexadecimal, as in `0B C0`.
pub fn hex(bytes: &[u8]) -> String {
    Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02X}"))).join(" ")
}

/// `part` as a percentage of `whole`, or a dash for a whole of 0.
pub fn ratio(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
}

/// A number with its noun, as in `1 bit` and `2 bits`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A line for each row, in columns two spaces apart. `flush_right` is for columns of numbers.
pub fn aligned<const N: usize>(rows: &[[String; N]], flush_right: [bool; N]) -> Vec<String> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let padded = (0..N).map(|column| match (&row[column], widths[column]) {
            (cell, width) if flush_right[column] => format!("{cell:>width$}  "),
            (cell, width) => format!("{cell:width$}  "),
        });
        padded.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// `text`, or its two ends if it has more than `most` characters.
pub fn shortened(text: String, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return text;
    }
    let (start, end) = (text.chars().take(most / 2), text.chars().skip(length - most / 2));
    start.chain("...".chars()).chain(end).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_text_passes() {
        assert_eq!(printable("é \x1b[2J\n\u{9B}\u{202E}".as_bytes()), r"é \x1b[2J\n\u{9b}\u{202e}");
        assert_eq!(printable(b"caf\xE9"), r"caf\xe9");
        assert_eq!(printable_lines(b"a\tb\r\nc\rd\n"), "a\tb\nc\\rd\n");
        assert_eq!(shown(Path::new(&"x".repeat(5000))).len(), 303);
    }
}
