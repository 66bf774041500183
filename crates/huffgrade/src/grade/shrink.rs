//! Making a text that a program fails on as small as a few runs allow.

use std::collections::HashSet;

const MAX_RUNS: usize = 24;

/// Asks `fails` about ever smaller texts, each smaller than any that failed, until it says None.
pub fn shrink(text: &[u8], mut fails: impl FnMut(&[u8]) -> Option<bool>) {
    let (mut best, mut tried) = (text.to_vec(), HashSet::new());
    'smaller: loop {
        let usual = candidates(&best).filter(|candidate| is_as_usual(candidate, text));
        for candidate in Vec::from_iter(usual.take(4 * MAX_RUNS)) {
            if tried.len() == MAX_RUNS || !tried.insert(candidate.clone()) {
                continue;
            }
            let Some(has_failed) = fails(&candidate) else { return };
            if has_failed {
                best = candidate;
                continue 'smaller;
            }
        }
        return;
    }
}

/// Short ends first, since most bugs show on any text. Then the text less ever smaller pieces.
fn candidates(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let lengths = [2, 4, 16, 128].into_iter().filter(|&length| 2 * length <= text.len());
    let ends =
        lengths.flat_map(|length| [text[..length].to_vec(), text[text.len() - length..].to_vec()]);
    let halved = |&size: &usize| (size > 1).then(|| size.div_ceil(2));
    let cuts = std::iter::successors(halved(&text.len()), halved).flat_map(move |size| {
        let starts = (0..text.len()).step_by(size).rev();
        starts.map(move |start| [&text[..start], &text[text.len().min(start + size)..]].concat())
    });
    ends.chain(cuts)
}

/// A text of one symbol, or one that newly ends in LF, would show another fault than the first did.
fn is_as_usual(candidate: &[u8], text: &[u8]) -> bool {
    let is_varied = |text: &[u8]| text.iter().any(|&byte| byte != text[0]);
    (is_varied(candidate) || !is_varied(text))
        && (text.ends_with(b"\n") || !candidate.ends_with(b"\n"))
}
