//! Reading bits as a known text, under the codes that programs are likely to build.

use enumset::enum_set;
use huffman_core::{BitOrder, BitReader, Code, Codeword};
use huffman_words::printable;

use super::decoded::SHOWN_BYTES;
use crate::cause::causes::Proof;
use crate::cause::mistakes::mirrored;
use crate::cause::model::Model;
use crate::{Cause, CauseSet};

/// The mistakes in a queue that make a code longer.
pub const HARMFUL_IN_THE_QUEUE: CauseSet =
    enum_set!(Cause::MaxHeap | Cause::MergedWeight | Cause::NeverNegative);

pub fn bits_of(payload: &[u8], order: BitOrder) -> Vec<bool> {
    BitReader::new(payload, order).map_while(Result::ok).collect()
}

/// What follows in `bits`, if they begin with `text` under `code`.
pub fn after_text<'a>(bits: &'a [bool], code: &Code, text: &[u8]) -> Option<&'a [bool]> {
    text.iter().try_fold(bits, |bits, &byte| after_codeword(bits, code.get(byte.into())?))
}

/// Where a payload is first seen not to be its text.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Departure {
    /// How many bytes of the text come before it.
    pub right_bytes: usize,
    /// Whether the payload only ends there.
    pub has_ended: bool,
}

/// None if `bits` begin with all of `text` under `code`.
pub fn departure(mut bits: &[bool], code: &Code, text: &[u8]) -> Option<Departure> {
    for (right_bytes, &byte) in text.iter().enumerate() {
        let codeword = code.get(byte.into());
        let Some(rest) = codeword.and_then(|codeword| after_codeword(bits, codeword)) else {
            let has_ended =
                codeword.is_some_and(|it| it.bits().take(bits.len()).eq(bits.iter().copied()));
            return Some(Departure { right_bytes, has_ended });
        };
        bits = rest;
    }
    None
}

impl Departure {
    pub fn in_words(&self, text: &[u8]) -> String {
        let (right, all) = (self.right_bytes, text.len());
        let next = printable(&text[right..all.min(right + SHOWN_BYTES)]);
        if self.has_ended {
            format!("it is cut short after the first {right} of the text's {all} bytes")
        } else {
            format!(
                "it first differs at byte offset {right} of the text, where \"{next}\" should follow"
            )
        }
    }
}

pub fn after_codeword(bits: &[bool], codeword: Codeword) -> Option<&[bool]> {
    let (start, rest) = bits.split_at_checked(codeword.len())?;
    codeword.bits().eq(start.iter().copied()).then_some(rest)
}

/// The codes that `model` gives with no mistake in its queue or with one, mirrored or not.
pub fn codes_with_mistakes(model: &Model) -> Vec<(CauseSet, Code)> {
    let mut models = vec![(CauseSet::empty(), model.clone())];
    for cause in HARMFUL_IN_THE_QUEUE | Cause::IntegerIdentity {
        if let Proof::Tree(ways) = cause.proof() {
            models.extend(ways(model).into_iter().map(|wrong| (cause.into(), wrong)));
        }
    }
    let codes = models.into_iter().filter_map(|(causes, model)| Some((causes, model.code()?)));
    codes
        .flat_map(|(causes, code)| [(causes | Cause::Mirrored, mirrored(&code)), (causes, code)])
        .collect()
}
