//! What is typed as Counts and as Bits. An error is a sentence that names the line.

use huffman_core::{Counts, symbol_name};
use huffman_words::{printable, shortened};

/// Keeps every sum of bits within 64 of them.
const MAX_COUNT: u64 = 1_000_000_000_000;

/// Entries such as `a 45`, one on a line or with commas between them. If every symbol is a number,
/// they are the values of bytes, as `makecode --counts` prints them.
pub fn counts(typed: &str) -> Result<Counts, String> {
    let lines = typed.trim_start_matches('\u{FEFF}').lines().zip(1..);
    let entries =
        Vec::from_iter(lines.flat_map(|(line, number)| {
            entries_in(line).into_iter().map(move |entry| (number, entry))
        }));
    let are_values = entries.iter().all(|(_, entry)| is_a_number(parts_of(entry).0));
    let mut counts = [None; 256];
    for (number, entry) in entries {
        let refusal = |why: &str| format!("Line {number}: \"{}\" {why}.", shown(entry));
        let (byte, count) = byte_and_count(entry, are_values).map_err(refusal)?;
        if counts[usize::from(byte)].replace(count).is_some() {
            return Err(refusal("names a symbol that has a count already"));
        }
    }
    Ok(counts.map(Option::unwrap_or_default).into())
}

/// White space may stand anywhere.
pub fn bits(typed: &str) -> Result<Vec<bool>, String> {
    let mut bits = Vec::new();
    for (line, number) in typed.trim_start_matches('\u{FEFF}').lines().zip(1..) {
        for found in line.chars().filter(|found| !found.is_whitespace()) {
            if !matches!(found, '0' | '1') {
                let found = shown(&found.to_string());
                return Err(format!("Line {number}: \"{found}\" is neither 0 nor 1."));
            }
            bits.push(found == '1');
        }
    }
    Ok(bits)
}

/// A comma ends an entry only after a count, so it can be a symbol too.
fn entries_in(line: &str) -> Vec<&str> {
    let (mut entries, mut start) = (Vec::new(), 0);
    for (at, _) in line.match_indices([',', ';']) {
        if line[start..at].trim_end().ends_with(|found: char| found.is_ascii_digit()) {
            entries.push(line[start..at].trim());
            start = at + 1;
        }
    }
    entries.push(line[start..].trim());
    entries.retain(|entry| !entry.is_empty());
    entries
}

/// The symbol, and the digits at the end. A colon or an equals sign may stand between them.
fn parts_of(entry: &str) -> (&str, &str) {
    let start = entry.trim_end_matches(|found: char| found.is_ascii_digit());
    let (symbol, count) = (start.trim_end(), &entry[start.len()..]);
    let without_sign = symbol.strip_suffix([':', '=']).filter(|symbol| !symbol.is_empty());
    (without_sign.map_or(symbol, str::trim_end), count)
}

fn byte_and_count(entry: &str, are_values: bool) -> Result<(u8, u64), &'static str> {
    const NO_ENTRY: &str = "is not one symbol and a whole number, such as a 45 or space 7";
    let (symbol, count) = parts_of(entry);
    if count.is_empty() {
        return Err(NO_ENTRY);
    }
    let count = count.parse().ok().filter(|&count| count <= MAX_COUNT);
    let byte = match symbol.as_bytes() {
        _ if is_a_number(symbol) && (are_values || symbol.len() > 1) => {
            symbol.parse().map_err(|_| "names a byte above 255")?
        }
        [byte] | [b'\'', byte, b'\''] | [b'"', byte, b'"'] => *byte,
        _ if symbol.eq_ignore_ascii_case("eof") => {
            return Err("counts the EOF, which your assignment adds if it has one");
        }
        _ if symbol.chars().count() == 1 => return Err("has a character of more than one byte"),
        _ => (0..=255)
            .find(|&byte| symbol_name(u32::from(byte)).eq_ignore_ascii_case(symbol))
            .ok_or(NO_ENTRY)?,
    };
    Ok((byte, count.ok_or("has a count above a million million")?))
}

fn is_a_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn shown(text: &str) -> String {
    shortened(printable(text.as_bytes()), 30)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn present(typed: &str) -> Vec<(u8, u64)> {
        counts(typed).unwrap().present().collect()
    }

    #[test]
    fn counts_are_read_as_people_write_them() {
        for typed in [
            "a 45\nb 13",
            "a 45, b 13,",
            "\u{FEFF}a:45\r\n\r\nb = 13\r\n",
            "97 45\n98\t13",
            "'a' 45; 98 13; c 0",
        ] {
            assert_eq!(present(typed), [(b'a', 45), (b'b', 13)], "{typed}");
        }
        assert_eq!(present("9 1\n10 2"), [(9, 1), (10, 2)]);
        assert_eq!(
            present("9 1, , 2, space 3, \\n 4, : 5"),
            [(10, 4), (32, 3), (44, 2), (57, 1), (58, 5)]
        );
    }

    #[test]
    fn what_cannot_be_read_is_refused_with_its_line() {
        for bad in [
            "b",
            "45",
            "b 0.4",
            "b -1",
            "b 1,000",
            "a 2",
            "256 1",
            "eof 1",
            "\u{E9} 1",
            "b 99999999999999999999",
        ] {
            assert!(counts(&format!("a 1\n\n{bad}")).unwrap_err().starts_with("Line 3: "), "{bad}");
        }
        assert_eq!(bits("0 1\n1x").unwrap_err(), "Line 2: \"x\" is neither 0 nor 1.");
    }
}
