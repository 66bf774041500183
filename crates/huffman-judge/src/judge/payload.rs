//! Reading bits as a known text, under the codes that programs are likely to build.

use huffman_core::{BitOrder, BitReader, Code, Codeword, Counts, TieRule};

use crate::cause::causes::{Cause, CauseSet, Proof};
use crate::cause::mistakes::mirrored;
use crate::cause::model::Model;

pub fn bits_of(payload: &[u8], order: BitOrder) -> Vec<bool> {
    BitReader::new(payload, order).map_while(Result::ok).collect()
}

/// What follows in `bits`, if they begin with `text` under `code`.
pub fn after_text<'a>(mut bits: &'a [bool], code: &Code, text: &[u8]) -> Option<&'a [bool]> {
    for &byte in text {
        bits = after_codeword(bits, code.get(byte.into())?)?;
    }
    Some(bits)
}

pub fn after_codeword(bits: &[bool], codeword: Codeword) -> Option<&[bool]> {
    let (start, rest) = bits.split_at_checked(codeword.len())?;
    codeword.bits().eq(start.iter().copied()).then_some(rest)
}

/// The codes that `model` gives with no mistake in its queue or with one, mirrored or not.
pub fn codes_with_mistakes(model: &Model) -> Vec<(CauseSet, Code)> {
    let mut models = vec![(CauseSet::empty(), model.clone())];
    for cause in
        Cause::MaxHeap | Cause::MergedWeight | Cause::IntegerIdentity | Cause::NeverNegative
    {
        if let Proof::Tree(ways) = cause.proof() {
            models.extend(ways(model).into_iter().map(|wrong| (cause.into(), wrong)));
        }
    }
    let codes = models.into_iter().filter_map(|(causes, model)| Some((causes, model.code()?)));
    codes
        .flat_map(|(causes, code)| [(causes | Cause::Mirrored, mirrored(&code)), (causes, code)])
        .collect()
}

/// The length of `text` under an optimal code.
pub fn least_bits(counts: &Counts) -> u128 {
    Code::from_counts(counts, TieRule::Java).cost(counts).unwrap_or(0)
}
