//! The text that a program decoded, which must be exact.

use huffman_words::{counted, printable};

use super::verdict::{Judgement, Verdict};

const SHOWN_BYTES: usize = 24;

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

/// Both from where they part.
pub fn first_difference(got: &[u8], text: &[u8]) -> String {
    let offset = common_length(got, text);
    let [theirs, ours] = [got, text].map(|bytes| match &bytes[offset..] {
        [] => "nothing more".into(),
        rest => format!("\"{}\"", printable(&rest[..rest.len().min(SHOWN_BYTES)])),
    });
    format!("There the text has {ours}, and the file has {theirs}.")
}

fn common_length(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one == other).count()
}
