//! Where to begin a new block: where the text changes enough that a new code repays its header.

use crate::{Counts, Kernel};

/// A new block can begin after each so many bytes.
const STEP_BYTES: usize = 16 << 10;
/// A new block must save the list of its code, at about this much for each symbol, and also enough
/// to be worth the time that its tables take.
const HEADER_BITS_PER_SYMBOL: f32 = 4.0;
const WORTH_BITS: f32 = 600.0;

/// Gives `write` each block of `text`, its counts, and whether it is the last. An empty text has one block.
pub(super) fn for_each_block(
    text: &[u8],
    kernel: Kernel,
    mut write: impl FnMut(&[u8], &Counts, bool),
) {
    let (first, later) = text.split_at(text.len().min(STEP_BYTES));
    let mut counts = Counts::default();
    counts.count(first, kernel);
    if later.is_empty() {
        return write(text, &counts, true);
    }
    let (mut block, mut bits) = (0..first.len(), ideal_bits(&counts, first.len()));
    for step in later.chunks(STEP_BYTES) {
        let next = Counts::of_block(step, kernel);
        let mut both = next.clone();
        both.add(&counts);
        let alone = ideal_bits(&next, step.len());
        let together = ideal_bits(&both, block.len() + step.len());
        let symbols = next.iter().filter(|&&count| count as u32 > 0).count();
        let price = WORTH_BITS + HEADER_BITS_PER_SYMBOL * symbols as f32;
        if bits + alone + price < together {
            write(&text[block.clone()], &counts, false);
            (block.start, counts, bits) = (block.end, next, alone);
        } else {
            (counts, bits) = (both, together);
        }
        block.end += step.len();
    }
    write(&text[block], &counts, true);
}

/// The entropy of a text of less than 2³¹ bytes, nearly.
fn ideal_bits(counts: &Counts, length: usize) -> f32 {
    let weighted = |count: i32| count as f32 * log2(count);
    // Separate sums let the compiler use vectors.
    let mut sums = [0.0; 8];
    for group in counts.as_chunks::<8>().0 {
        sums = std::array::from_fn(|index| sums[index] + weighted(group[index] as i32));
    }
    weighted(length as i32) - sums.iter().sum::<f32>()
}

/// Right to 0.0003, and finite for 0. The system's logarithm would not give the same cuts on every system.
fn log2(number: i32) -> f32 {
    const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    let (bits, one) = ((number as f32).to_bits(), 1f32.to_bits());
    let whole = (bits.wrapping_sub(one) as i32 >> FRACTION_BITS) as f32;
    let rest = f32::from_bits(one | (bits % (1 << FRACTION_BITS))) - 1.0;
    whole + rest * (1.438 + rest * (-0.6747 + rest * (0.3179 - rest * 0.0812)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_logarithm_is_near_enough() {
        for number in 1..140_000 {
            assert!(
                (f64::from(super::log2(number)) - f64::from(number).log2()).abs() < 0.0003,
                "{number}"
            );
        }
    }
}
