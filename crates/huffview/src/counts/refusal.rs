//! The error of reading counts.

use std::fmt;

use huffman_words::{printable, shortened};

/// Why a text cannot be read as counts: a sentence that names the line.
#[derive(Debug)]
pub struct Refusal(String);

impl Refusal {
    pub(super) fn of(line: usize, words: &str, why: &str) -> Refusal {
        let words = shortened(printable(words.trim().as_bytes()), 30);
        Refusal(format!("Line {line}: \"{words}\" {why}."))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}
