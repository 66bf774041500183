//! The text that a program decoded, which must be exact.

use huffman_words::{counted, printable};

use crate::{Judgement, Verdict};

pub(super) const SHOWN_BYTES: usize = 24;

/// Compares what a decoder wrote with the text.
pub fn judge(got: &[u8], text: &[u8]) -> Judgement {
    if got == text {
        return Judgement::new(Verdict::Identical, "The decoded file is the text.");
    }
    let [theirs, ours] = [got, text].map(|bytes| counted(bytes.len() as u64, "byte"));
    let offset = common_length(got, text);
    let detail = format!(
        "The decoded file has {theirs} and the text {ours}; they differ from byte offset {offset}."
    );
    Judgement::new(Verdict::Different, detail)
}

/// The place where a decoded text first differs, safe to print.
#[derive(Clone)]
pub struct Parting {
    /// The last that both have in common.
    pub before: String,
    /// How the text goes on. Empty at its end.
    pub expected: String,
    /// How the decoded file goes on.
    pub got: String,
}

impl Parting {
    /// None if `got` is the text.
    pub fn of(got: &[u8], text: &[u8]) -> Option<Parting> {
        let offset = common_length(got, text);
        let rest = |bytes: &[u8]| printable(&bytes[offset..bytes.len().min(offset + SHOWN_BYTES)]);
        let before = printable(&text[offset.saturating_sub(SHOWN_BYTES)..offset]);
        (got != text).then(|| Parting { before, expected: rest(text), got: rest(got) })
    }
}

/// Both from where they part.
pub(crate) fn first_difference(got: &[u8], text: &[u8]) -> String {
    let offset = common_length(got, text);
    let [theirs, ours] = [got, text].map(|bytes| match &bytes[offset..] {
        [] => "nothing more".into(),
        rest => format!("\"{}\"", printable(&rest[..rest.len().min(SHOWN_BYTES)])),
    });
    format!("There the text has {ours}, and the file has {theirs}.")
}

pub(crate) fn common_length(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one == other).count()
}
