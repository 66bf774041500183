//! A string of 0 and 1 with no table. Ties and the EOF are open, so only its length can be judged.

use std::ops::RangeInclusive;

use huffman_core::{Code, Counts, EOF, Symbol, TieRule, Tree, symbol_name};
use huffman_words::counted;

use super::file::{CannotJudge, JudgedFile};
use super::payload::{after_codeword, after_text, codes_with_mistakes, least_bits};
use super::verdict::{Judgement, Verdict};
use crate::cause::causes::Cause;
use crate::cause::fits::{Fits, without_redundant};
use crate::cause::model::{EofPlace, LeafOrder, Model};
use crate::key::text::Text;

/// ASCII's "end of transmission", which some students take for the EOF.
const END_OF_TRANSMISSION: Symbol = 4;

pub fn judge(file: &[u8], text: &Text, bytes: &[u8]) -> Result<JudgedFile, CannotJudge> {
    let is_a_coding = file.iter().all(|byte| b"01 \r\n".contains(byte));
    Ok(JudgedFile { is_a_coding, ..judge_digits(file, text, bytes) })
}

fn judge_digits(file: &[u8], text: &Text, bytes: &[u8]) -> JudgedFile {
    if let Some(offset) = file.iter().position(|byte| !b"01".contains(byte)) {
        let found = symbol_name(file[offset].into());
        return JudgedFile::invalid(format!(
            "The string must have only 0 and 1, and has {found} at offset {offset}."
        ));
    }
    let (length, right) = (file.len() as u128, RightLengths::of(text));
    if right.contains(length) {
        let detail = "The string is as short as a Huffman code allows.";
        return JudgedFile::absent(Judgement::new(Verdict::Optimal, detail))
            .because(Cause::OtherTies.into());
    }
    let detail = format!(
        "The string has {}. A Huffman code gives {} without an EOF, and {} with one.",
        counted(length as u64, "bit"),
        right.without_eof,
        right.with_eof
    );
    if length < right.without_eof {
        return JudgedFile::invalid(detail);
    }
    let least = if length > right.with_eof { right.with_eof } else { right.without_eof };
    let judgement = Judgement { detail, ..Judgement::of_cost(length, least) };
    let bits = Vec::from_iter(file.iter().map(|&digit| digit == b'1'));
    with_causes(JudgedFile::absent(judgement), &bits, text, bytes)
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
        let (shortest, deepest_eof) = lengths_with_eof(&counts, EofTies::Wins);
        let (longest, _) = lengths_with_eof(&counts, EofTies::Loses);
        RightLengths {
            without_eof: least_bits(&counts),
            with_eof: shortest + deepest_eof,
            with_unwritten_eof: shortest..=longest,
            lone_symbol: (counts.present().count() <= 1).then_some(counts.total().max(1).into()),
        }
    }

    fn contains(&self, length: u128) -> bool {
        [Some(self.without_eof), Some(self.with_eof), self.lone_symbol].contains(&Some(length))
            || self.with_unwritten_eof.contains(&length)
    }
}

/// Whether the EOF leaves the queue before the trees that weigh as much, and so lies deepest.
enum EofTies {
    Wins,
    Loses,
}

/// The bits of the text and those of the EOF under an optimal code.
fn lengths_with_eof(counts: &Counts, ties: EofTies) -> (u128, u128) {
    // More than any depth, so that changing the EOF's weight by 1 decides nothing but ties.
    const SCALE: u64 = 512;
    let eof_weight = match ties {
        EofTies::Wins => SCALE - 1,
        EofTies::Loses => SCALE + 1,
    };
    let bytes = counts.present().map(|(byte, count)| (byte.into(), SCALE * count));
    let tree = Tree::from_leaves(bytes.chain([(EOF, eof_weight)]), TieRule::Java);
    let code = tree.and_then(|tree| Code::new(tree.codes())).expect("257 leaves have a code");
    (code.cost(counts).unwrap_or(0), code.get(EOF).map_or(0, |eof| eof.len() as u128))
}

/// The ways in which a right program is likely to build its tree.
fn models(text: &Text) -> Vec<Model> {
    let unused = Some(END_OF_TRANSMISSION).filter(|&eof| text.count(eof as u8) == 0);
    let eofs = [EOF].into_iter().chain(unused).flat_map(|eof| {
        [EofPlace::Last, EofPlace::First, EofPlace::AmongBytes].map(|place| (Some(eof), place))
    });
    let mut models = Vec::new();
    for (eof, eof_place) in eofs.chain([(None, EofPlace::Last)]) {
        for rule in [TieRule::Java, TieRule::Fifo] {
            let orders = [LeafOrder::Ascending].into_iter().chain(LeafOrder::ALL_HASHED);
            let model = |order| Model { eof, eof_place, rule, order, ..Model::right(text, false) };
            models.extend(orders.map(model));
        }
    }
    models
}

/// Adds the mistakes with which a program writes just these bits.
fn with_causes(mut judged: JudgedFile, bits: &[bool], text: &Text, bytes: &[u8]) -> JudgedFile {
    let mut cause_sets = Vec::new();
    for model in models(text) {
        for (causes, code) in codes_with_mistakes(&model) {
            let Some(rest) = after_text(bits, &code, bytes) else { continue };
            let after_eof = model.eof.and_then(|eof| after_codeword(rest, code.get(eof)?));
            let harmful = causes & (Cause::MaxHeap | Cause::MergedWeight);
            if after_eof.unwrap_or(rest).is_empty() && !harmful.is_empty() {
                cause_sets.push(harmful);
                judged.code = Some(code);
            }
        }
    }
    let leaves = text.counts().present().count();
    judged.fitted_by(Fits { cause_sets: without_redundant(cause_sets), evident: 0, leaves })
}
