//! A string of 0 and 1 with no table. Ties and the EOF are open, so any optimal code will do.

use std::ops::RangeInclusive;

use huffman_core::{Code, Counts, EOF, Symbol, TieRule, symbol_name};
use huffman_words::counted;
use itertools::iproduct;

use super::code_search::{self, EofUse, Favoured, code_favouring, leaves_of};
use super::payload::{HARMFUL_IN_THE_QUEUE, after_codeword, after_text, codes_with_mistakes};
use super::verdict::least_bits;
use crate::cause::fits::{Fits, without_redundant};
use crate::cause::model::{EofPlace, LeafOrder, Model};
use crate::{CannotJudge, Cause, CauseSet, JudgedFile, Judgement, Text, Verdict};

/// ASCII's "end of transmission", which some students take for the EOF.
const END_OF_TRANSMISSION: Symbol = 4;

pub fn judge(file: &[u8], text: &Text) -> Result<JudgedFile, CannotJudge> {
    let is_a_coding = file.iter().all(|byte| b"01 \r\n".contains(byte));
    Ok(JudgedFile { is_a_coding, ..judge_digits(file, text, &text.to_vec())? })
}

fn judge_digits(file: &[u8], text: &Text, bytes: &[u8]) -> Result<JudgedFile, CannotJudge> {
    if let Some(offset) = file.iter().position(|byte| !b"01".contains(byte)) {
        let found = symbol_name(file[offset].into());
        let detail =
            format!("The string must have only 0 and 1, and has {found} at offset {offset}.");
        let has_null = file[offset..].starts_with(b"null") && !bytes.starts_with(b"null");
        let seen = CauseSet::from_iter(has_null.then_some(Cause::NullWritten));
        return Ok(JudgedFile { seen, ..JudgedFile::invalid(detail) });
    }
    let bits = Vec::from_iter(file.iter().map(|&digit| digit == b'1'));
    let (length, right) = (bits.len() as u128, RightLengths::of(text));
    let eof_uses = right.eof_uses_for(length);
    if !eof_uses.is_empty() {
        return Ok(if is_the_text(&bits, text, bytes, &eof_uses)? {
            let detail = "The string is the text, and as short as a Huffman code allows.";
            JudgedFile::of(Verdict::Optimal, detail).because(Cause::OtherTies.into())
        } else {
            JudgedFile::invalid("The string is not the text under any Huffman code.")
        });
    }
    let detail = format!(
        "The string has {}. A Huffman code gives {} without an EOF, and {} with one.",
        counted(length as u64, "bit"),
        right.without_eof,
        right.with_eof
    );
    if length < right.without_eof {
        return Ok(JudgedFile::invalid(detail));
    }
    let least = if length > right.with_eof { right.with_eof } else { right.without_eof };
    let judgement = Judgement { detail, ..Judgement::of_cost(length, least) };
    Ok(with_causes(JudgedFile::absent(judgement), &bits, text, bytes))
}

/// Whether a string's tree has an EOF, as far as it shows: by its code, or else by its length.
pub fn has_an_eof(file: &JudgedFile, text: &Text) -> bool {
    match (&file.code, &file.bytes) {
        (Some(code), _) => code.len() > text.counts().present().count(),
        (None, Some(bits)) => bits.len() as u128 == RightLengths::of(text).with_eof,
        (None, None) => false,
    }
}

/// For bits that have a right length under each of `eof_uses`.
fn is_the_text(
    bits: &[bool],
    text: &Text,
    bytes: &[u8],
    eof_uses: &[EofUse],
) -> Result<bool, CannotJudge> {
    // A lone symbol needs no bits, and a lone EOF may be given one.
    if bits.is_empty() || bytes.is_empty() {
        return Ok(true);
    }
    let mut outcome = Ok(false);
    for &eof in eof_uses {
        match code_search::find(bits, bytes, eof) {
            Ok(Some(_)) => return Ok(true),
            Ok(None) => {}
            Err(gave_up) => outcome = Err(gave_up),
        }
    }
    outcome.or_else(|gave_up| {
        let is_likely = |model: &Model| {
            let mut codes = codes_with_mistakes(model).into_iter();
            codes.any(|(_, code)| writes(model, &code, bytes, bits))
        };
        if models(text).iter().any(is_likely) { Ok(true) } else { Err(gave_up) }
    })
}

struct RightLengths {
    without_eof: u128,
    with_eof: u128,
    /// With an EOF that has a leaf and is not written. Its depth depends on the ties.
    with_unwritten_eof: RangeInclusive<u128>,
    /// A lone symbol needs no bits, and programs give it one.
    lone_symbol: Option<u128>,
}

impl RightLengths {
    fn of(text: &Text) -> RightLengths {
        let counts = text.counts();
        let (shortest, deepest_eof) = lengths_with_eof(&counts, Favoured::First);
        let (longest, _) = lengths_with_eof(&counts, Favoured::Last);
        RightLengths {
            without_eof: least_bits(&counts),
            with_eof: shortest + deepest_eof,
            with_unwritten_eof: shortest..=longest,
            lone_symbol: (counts.present().count() <= 1).then_some(counts.total().max(1).into()),
        }
    }

    /// What a right string of this length may have of an EOF. Nothing, if none is that long.
    fn eof_uses_for(&self, length: u128) -> Vec<EofUse> {
        let uses = [
            (EofUse::Written, length == self.with_eof),
            (EofUse::NoLeaf, length == self.without_eof || Some(length) == self.lone_symbol),
            (EofUse::Unwritten, self.with_unwritten_eof.contains(&length)),
        ];
        uses.into_iter().filter_map(|(eof, fits)| fits.then_some(eof)).collect()
    }
}

/// The bits of the text and those of the EOF under an optimal code.
fn lengths_with_eof(counts: &Counts, ties: Favoured) -> (u128, u128) {
    let code = code_favouring(&leaves_of(counts, true), EOF, ties);
    (code.cost(counts).unwrap_or(0), code.get(EOF).map_or(0, |eof| eof.len() as u128))
}

/// The ways in which a right program is likely to build its tree.
fn models(text: &Text) -> Vec<Model> {
    let unused = Some(END_OF_TRANSMISSION).filter(|&eof| text.count(eof as u8) == 0);
    let eofs = [EOF].into_iter().chain(unused).flat_map(|eof| {
        [EofPlace::Last, EofPlace::First, EofPlace::AmongBytes].map(|place| (Some(eof), place))
    });
    let orders = [LeafOrder::Ascending].into_iter().chain(LeafOrder::ALL_HASHED);
    let ways =
        iproduct!(eofs.chain([(None, EofPlace::Last)]), [TieRule::Java, TieRule::Fifo], orders);
    let right = || Model::right(text, false);
    ways.map(|((eof, eof_place), rule, order)| Model { eof, eof_place, rule, order, ..right() })
        .collect()
}

/// Adds the mistakes with which a program writes just these bits.
fn with_causes(mut judged: JudgedFile, bits: &[bool], text: &Text, bytes: &[u8]) -> JudgedFile {
    let mut cause_sets = Vec::new();
    for model in models(text) {
        for (causes, code) in codes_with_mistakes(&model) {
            let harmful = causes & HARMFUL_IN_THE_QUEUE;
            if !harmful.is_empty() && writes(&model, &code, bytes, bits) {
                cause_sets.push(harmful);
                judged.code = Some(code);
            }
        }
    }
    let leaves = text.counts().present().count();
    judged.fitted_by(Fits { cause_sets: without_redundant(cause_sets), evident: 0, leaves })
}

/// Whether `bits` are the text under `code`, with the model's EOF after it or without.
fn writes(model: &Model, code: &Code, text: &[u8], bits: &[bool]) -> bool {
    let Some(rest) = after_text(bits, code, text) else { return false };
    let after_eof = model.eof.and_then(|eof| after_codeword(rest, code.get(eof)?));
    after_eof.unwrap_or(rest).is_empty()
}
