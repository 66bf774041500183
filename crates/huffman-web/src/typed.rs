//! What is typed as Bits.

use huffman_words::printable;

/// White space may stand anywhere. The error is a sentence that names the line.
pub fn bits(typed: &str) -> Result<Vec<bool>, String> {
    let mut bits = Vec::new();
    for (line, number) in typed.trim_start_matches('\u{FEFF}').lines().zip(1..) {
        for found in line.chars().filter(|found| !found.is_whitespace()) {
            if !matches!(found, '0' | '1') {
                let found = printable(found.to_string().as_bytes());
                return Err(format!("Line {number}: \"{found}\" is neither 0 nor 1."));
            }
            bits.push(found == '1');
        }
    }
    Ok(bits)
}

#[cfg(test)]
mod tests {
    #[test]
    fn what_cannot_be_read_is_refused_with_its_line() {
        assert_eq!(super::bits("0 1\n1x").unwrap_err(), "Line 2: \"x\" is neither 0 nor 1.");
    }
}
