//! How the mistakes are made that take more than a switch.
//!
//! Each is kept narrow. A mistake that could give any file would be a false cause for most.

use std::cmp::Ordering;

use huffman_core::{Code, Codeword, EOF, Symbol, TieRule};
use itertools::Itertools;

use super::model::{EofPlace, Model};

/// So few leaves can match a mistake by chance: each branch of a tree gives only a bit of evidence.
pub const CONVINCING_LEAVES: usize = 12;
const MAX_CHOSEN_BYTES: usize = 3;

/// The kinds of bytes that programs count, where they do not count all.
const ALPHABETS: [fn(&u8) -> bool; 10] = [
    |_| false,
    |&byte| byte != 0,
    |&byte| byte != u8::MAX,
    u8::is_ascii,
    u8::is_ascii_lowercase,
    u8::is_ascii_alphabetic,
    |&byte| byte == b' ' || byte.is_ascii_lowercase(),
    |&byte| byte == b' ' || byte.is_ascii_alphabetic(),
    |byte| !byte.is_ascii_whitespace(),
    |byte| !byte.is_ascii_control(),
];

/// The listed bytes that the program has no leaf for so far.
fn strangers(model: &Model, symbols: &[Symbol]) -> Vec<u8> {
    let bytes = symbols.iter().filter(|&&symbol| Some(symbol) != model.eof);
    let bytes = bytes.filter_map(|&symbol| u8::try_from(symbol).ok());
    bytes.filter(|byte| model.text.count(*byte) == 0 && !model.unused.contains(byte)).collect()
}

/// Gives the EOF a value that the file lists. Nobody picks a letter or a line end for it.
pub fn other_eof(model: &Model, symbols: &[Symbol]) -> Vec<Model> {
    let after_highest = model.counted().last().map(|byte| Symbol::from(byte) + 1);
    let is_likely = |&symbol: &Symbol| {
        u8::try_from(symbol).ok().is_none_or(|byte| {
            let is_text = byte.is_ascii_graphic() || byte.is_ascii_whitespace();
            model.text.count(byte) == 0 && (!is_text || Some(symbol) == after_highest)
        })
    };
    let Some(eof) = symbols.iter().copied().rfind(is_likely) else { return Vec::new() };
    // An EOF that is a byte's value is often counted as that byte, and enters in its place.
    let places = [EofPlace::Last].into_iter().chain((eof < EOF).then_some(EofPlace::AmongBytes));
    model.with_each(places, |model, place| (model.eof, model.eof_place) = (Some(eof), place))
}

/// Leaves for all that a count array has room for, or for the few that the file lists.
pub fn zero_counts(model: &Model, symbols: &[Symbol]) -> Vec<Model> {
    let is_unused = |&byte: &u8| !model.counts(byte) && Some(byte.into()) != model.eof;
    let mut ways =
        Vec::from([127, 254, 255].map(|last| Vec::from_iter((0..=last).filter(is_unused))));
    let chosen = strangers(model, symbols);
    if chosen.len() <= MAX_CHOSEN_BYTES || symbols.len() >= CONVINCING_LEAVES {
        ways.push(chosen);
    }
    let ways = ways.into_iter().filter(|unused| !unused.is_empty()).sorted().dedup();
    model.with_each(ways, |model, unused| model.unused = unused)
}

/// Another text with a few more bytes, once each. Where that fits, a count of 0 is not proved.
pub fn other_text(model: &Model, symbols: &[Symbol]) -> Vec<Model> {
    let added = strangers(model, symbols);
    if added.iter().all(|byte| b"\r\n".contains(byte)) || !model.unused.is_empty() {
        return Vec::new();
    }
    model.with(|model| (model.unused, model.unused_count) = (added, 1))
}

/// Skips the bytes that the file lacks, if they are of one kind or the rest is evidence enough.
pub fn skipped_symbols(model: &Model, symbols: &[Symbol]) -> Vec<Model> {
    let (kept, skipped): (Vec<u8>, Vec<u8>) =
        model.counted().partition(|&byte| symbols.binary_search(&byte.into()).is_ok());
    let is_one_kind =
        ALPHABETS.iter().any(|kind| kept.iter().all(kind) && !skipped.iter().any(kind));
    if skipped.is_empty() || !(is_one_kind || kept.len() >= CONVINCING_LEAVES) {
        return Vec::new();
    }
    model.with(|model| model.skipped = skipped)
}

/// Only Java's queue is known to do this with such a comparison, which leaves no room for another
/// mistake in the weights.
pub fn never_negative(model: &Model) -> Vec<Model> {
    let has_other_weights =
        model.heaviest_first || model.merged_weigh_nothing || model.compares_by_identity;
    if has_other_weights || model.rule != TieRule::Java {
        return Vec::new();
    }
    let ways: [fn(Ordering) -> bool; 5] =
        [Ordering::is_gt, Ordering::is_ge, Ordering::is_lt, Ordering::is_ne, |_| false];
    model.with_each(ways, |model, way| model.positive_for = Some(way))
}

pub fn mirrored(code: &Code) -> Code {
    let flip = |codeword: Codeword| {
        Codeword::from_bits(codeword.bits().map(|bit| !bit)).expect("as long as before")
    };
    Code::new(code.iter().map(|(symbol, codeword)| (symbol, flip(codeword))))
        .expect("as prefix-free as before")
}
