//! The error of reading counts.

use huffman_words::{printable, shortened};

/// Why a text cannot be read as counts: a sentence that names the line.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

impl Refusal {
    pub(super) fn of((line, words): (usize, &str), why: &str) -> Refusal {
        let words = shortened(printable(words.trim().as_bytes()), 30);
        Refusal(format!("Line {line}: \"{words}\" {why}."))
    }
}
