//! Kernels in plain Rust, for any processor. They are inlined into the x86 kernels that have
//! nothing better, where the same source compiles to newer instructions.

mod decode;
mod encode;

pub(super) use decode::*;
pub(super) use encode::*;

use super::encoding::*;
use crate::tuning::{EIGHT_COUNTERS_FROM_BYTES, FOUR_COUNTERS_FROM_BYTES};

pub(super) fn name() -> &'static str {
    "portable"
}

/// Spreads the bytes over several tables, so that a run of one byte does not wait for its own
/// counter to be stored and loaded again.
#[inline(always)]
pub(super) fn count(text: &[u8], counts: &mut [u64; 256]) {
    // More tables take longer to clear and add up.
    match text.len() {
        ..FOUR_COUNTERS_FROM_BYTES => text.iter().for_each(|&byte| counts[usize::from(byte)] += 1),
        FOUR_COUNTERS_FROM_BYTES..EIGHT_COUNTERS_FROM_BYTES => count_in::<4>(text, counts),
        _ => text.chunks(u32::MAX as usize).for_each(|part| count_in::<8>(part, counts)),
    }
}

#[inline(always)]
fn count_in<const TABLES: usize>(text: &[u8], counts: &mut [u64; 256]) {
    // The padding keeps one byte's counters in different cache sets.
    let mut tables = [[0u32; 256 + 8]; TABLES];
    let (groups, rest) = text.as_chunks::<16>();
    for group in groups {
        for (index, &byte) in group.iter().enumerate() {
            tables[index % TABLES][usize::from(byte)] += 1;
        }
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    for (byte, count) in counts.iter_mut().enumerate() {
        *count += u64::from(tables.iter().map(|table| table[byte]).sum::<u32>());
    }
}

pub(super) fn prepare_for_long_text(table: &EncodeTable, _length: u64) {
    table.build_pairs();
}

#[inline(always)]
pub(super) fn reverse_bits(bytes: &mut [u8]) {
    bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
}

#[inline(always)]
pub(super) fn splice(bytes: &[u8], out: &mut BitBuffer<'_>) {
    let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return };
    let shift = out.pending.len % 8;
    if shift == 0 {
        return out.bytes.extend_from_slice(bytes);
    }
    out.bytes.push(out.pending.bits | first << shift);
    out.bytes.extend(
        bytes.iter().zip(&bytes[1..]).map(|(&low, &high)| low >> (8 - shift) | high << shift),
    );
    out.pending.bits = last >> (8 - shift);
}
