//! A file in a format of the student's own, of which only the size can be judged.
//!
//! Doubling a text doubles every count, so its optimal codes stay optimal and a header hardly grows.
//! The file of the doubled text, less the file of the text, is therefore the payload.

use huffman_core::Counts;

use super::verdict::least_bits;
use crate::{CannotJudge, Cause, JudgedFile, Judgement, Verdict};

/// A shorter text is repeated, so that the tolerance is a small part of its payload.
const LEAST_MEASURED_BYTES: usize = 64 << 10;
/// One more digit or byte for each of 257 counts, and some filling.
const TOLERANCE_BYTES: u128 = 300;
/// A run of the text this long is in no file by chance.
const TELLING_BYTES: usize = 64;

/// The two texts whose files are compared: `text` repeated until it is long, and that twice over.
pub fn measured_texts(text: &[u8]) -> [Vec<u8>; 2] {
    [1, 2].map(|times| text.repeat(times * copies_of(text)))
}

fn copies_of(text: &[u8]) -> usize {
    LEAST_MEASURED_BYTES.div_ceil(text.len().max(1))
}

/// `file` is that of the second of the [`measured_texts`], and the first one's has `first_size` bytes.
pub(super) fn judge(file: &[u8], first_size: u64, text: &[u8]) -> Result<JudgedFile, CannotJudge> {
    if text.is_empty() {
        let detail = "The text is empty, so there is nothing to measure.";
        return Ok(JudgedFile::of(Verdict::Optimal, detail));
    }
    let (counts, copies) = (Counts::of(text), copies_of(text) as u128);
    let least = copies * least_bits(&counts);
    // A leaf for an EOF, or for bytes that do not occur, costs the rarest byte one bit more.
    let rarest = counts.present().map(|(_, count)| count).min().unwrap_or(0);
    let most = least + copies * u128::from(rarest);
    let bits = 8 * u128::from((file.len() as u64).saturating_sub(first_size));

    let a_byte = |bits: u128| bits as f64 / (copies * text.len() as u128) as f64;
    let (theirs, ours) = (a_byte(bits), a_byte(least));
    let takes = format!("takes {theirs:.3} bits for each byte of the text");
    let figures =
        format!("Without its header the file {takes}, and a Huffman code takes {ours:.3}");
    if bits + 8 * TOLERANCE_BYTES < least {
        let why = format!("it {takes}, and no Huffman code of bytes takes less than {ours:.3}");
        return Err(CannotJudge(why));
    }
    if bits <= most + 8 * TOLERANCE_BYTES {
        let with_eof = format!(", or {:.3} with an EOF", a_byte(most));
        let with_eof = if bits > least + 8 * TOLERANCE_BYTES { &with_eof } else { "" };
        return Ok(JudgedFile::of(Verdict::Optimal, format!("{figures}{with_eof}.")));
    }
    let (cause, why) = why_so_long(file, text);
    let judgement = Judgement {
        extra_bits: Some((bits - least) / copies),
        ..Judgement::new(Verdict::Suboptimal, format!("{figures}. {why}"))
    };
    Ok(JudgedFile { seen: cause.into_iter().collect(), ..JudgedFile::absent(judgement) })
}

fn why_so_long(file: &[u8], text: &[u8]) -> (Option<Cause>, &'static str) {
    let start = Vec::from_iter(text.iter().copied().cycle().take(TELLING_BYTES));
    // The header comes first, and may be followed by a little.
    let payload = &file[file.len() / 2..];
    let is_mostly = |digits: &[u8]| {
        let others =
            payload.iter().filter(|byte| !digits.contains(byte) && !byte.is_ascii_whitespace());
        100 * others.count() < payload.len() && payload.iter().any(|byte| digits.contains(byte))
    };
    if file.windows(start.len()).any(|run| run == start) {
        (Some(Cause::TextCopied), "It holds the text as it is.")
    } else if is_mostly(b"01") {
        (Some(Cause::BitsAsCharacters), "It is made of the characters 0 and 1.")
    } else {
        (None, "So its codes are longer than those of a Huffman tree of the text's counts.")
    }
}
