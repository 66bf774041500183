//! Writing a text as DEFLATE blocks: where to begin a new one, and of which kind.

use super::block_code::{self, FIXED, FIXED_CODE, LISTED, STORED, begin_block};
use crate::kernel::{BitBuffer, Pending};
use crate::{BitOrder, Code, Counts, EOF, Encoder, Options};

/// A new block can begin after each so many bytes.
const STEP_BYTES: usize = 16 << 10;
/// A new block must save the list of its code, at about this much for each symbol, and also enough
/// to be worth the time that its tables take.
const LIST_BITS_PER_SYMBOL: f64 = 4.0;
const WORTH_BITS: f64 = 600.0;
const MAX_STORED_BYTES: usize = u16::MAX as usize;

/// Appends blocks that hold `text` and end on a whole byte, so that parts can be joined as they are.
pub(super) fn write(text: &[u8], is_final: bool, bytes: &mut Vec<u8>, options: &Options) {
    let out = &mut BitBuffer { bytes, pending: Pending::default() };
    let (mut start, mut end, mut counts, mut bits) = (0, 0, Counts::default(), 0.0);
    for step in text.chunks(STEP_BYTES) {
        let next = Counts::of_block(step, options.kernel);
        if step.len() == text.len() {
            counts = next;
            break;
        }
        let (mut both, alone) = (next.clone(), ideal_bits(&next));
        both.add(&counts);
        let together = ideal_bits(&both);
        let price = WORTH_BITS + LIST_BITS_PER_SYMBOL * next.present().count() as f64;
        if bits + alone + price < together {
            block(&text[start..end], &counts, false, out, options);
            (start, counts, bits) = (end, next, alone);
        } else {
            (counts, bits) = (both, together);
        }
        end += step.len();
    }
    block(&text[start..], &counts, is_final, out, options);
    if !is_final && out.pending.len > 0 {
        stored(&[], false, out);
    }
    out.fill_byte();
}

/// One block, of the kind that is smallest.
fn block(text: &[u8], counts: &Counts, is_final: bool, out: &mut BitBuffer<'_>, options: &Options) {
    let cost = |code: &Code| {
        code.cost(counts).unwrap_or(0) + code.get(EOF).unwrap_or_default().len() as u128
    };
    let listed = (!text.is_empty()).then(|| block_code::listed(counts));
    let listed = listed.map(|(code, fields)| {
        (cost(&code) + fields.iter().map(|&(_, len)| u128::from(len)).sum::<u128>(), code, fields)
    });
    let fixed_bits = cost(&FIXED_CODE);
    let (kind, (bits, code, fields)) = match listed {
        Some(listed) if listed.0 < fixed_bits => (LISTED, listed),
        _ => (FIXED, (fixed_bits, FIXED_CODE.clone(), Vec::new())),
    };
    if bits > 8 * (text.len() + 5 * text.len().div_ceil(MAX_STORED_BYTES).max(1)) as u128 {
        let last = text.len().div_ceil(MAX_STORED_BYTES) - 1;
        for (index, part) in text.chunks(MAX_STORED_BYTES).enumerate() {
            stored(part, is_final && index == last, out);
        }
        return;
    }
    begin_block(kind, is_final, out);
    out.push_all(fields.into_iter());
    coded(code, text, out, options);
}

/// The codes of `text`, which `code` has, and the block's end.
pub(super) fn coded(code: Code, text: &[u8], out: &mut BitBuffer<'_>, options: &Options) {
    let encoder = Encoder::of(code, BitOrder::LsbFirst, Some(EOF), options);
    encoder.append(text, 0, out).expect("every byte has a code");
    encoder.append_eof(out);
}

fn stored(text: &[u8], is_final: bool, out: &mut BitBuffer<'_>) {
    begin_block(STORED, is_final, out);
    out.fill_byte();
    out.bytes
        .extend([text.len() as u16, !(text.len() as u16)].map(u16::to_le_bytes).as_flattened());
    out.bytes.extend_from_slice(text);
}

/// The entropy of a whole text, nearly.
fn ideal_bits(counts: &Counts) -> f64 {
    let weighted = |count: u64| count as f64 * log2(count);
    let total = weighted(counts.total());
    counts.present().fold(total, |bits, (_, count)| bits - weighted(count))
}

/// Right to 0.0003. The system's logarithm would not give the same cuts on every system.
fn log2(number: u64) -> f64 {
    let whole = number.max(1).ilog2();
    let rest = number as f64 / (1u64 << whole) as f64 - 1.0;
    f64::from(whole) + rest * (1.438 + rest * (-0.6747 + rest * (0.3179 - rest * 0.0812)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_logarithm_is_near_enough() {
        for number in 1..140_000 {
            assert!((super::log2(number) - (number as f64).log2()).abs() < 0.0003, "{number}");
        }
    }
}
