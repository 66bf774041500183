//! Kernels in plain Rust, for any processor. They are inlined into the x86 kernels that have
//! nothing better, where the same source compiles to newer instructions.

mod encode;

pub(super) use encode::encode;

use super::{encoding::*, lookup::*};

pub(super) fn name() -> &'static str {
    "portable"
}

/// Spreads the bytes over several tables, so that a run of one byte does not wait for its own
/// counter to be stored and loaded again.
#[inline(always)]
pub(super) fn count(text: &[u8], counts: &mut [u64; 256]) {
    const TABLES: usize = 8;
    const WORTH_TABLES: usize = 1024;
    // The padding keeps one byte's counters in different cache sets.
    const PADDED: usize = 256 + 8;
    if text.len() < WORTH_TABLES {
        return text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    }
    for part in text.chunks(u32::MAX as usize) {
        let mut tables = [[0u32; PADDED]; TABLES];
        let (groups, rest) = part.as_chunks::<{ 2 * TABLES }>();
        for group in groups {
            for (index, &byte) in group.iter().enumerate() {
                tables[index % TABLES][usize::from(byte)] += 1;
            }
        }
        rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
        for table in &tables {
            counts.iter_mut().zip(table).for_each(|(count, &more)| *count += u64::from(more));
        }
    }
}

pub(super) fn prepare_for_long_text(table: &EncodeTable) {
    table.build_pairs();
}

/// A look-up must wait for the one before it in its lane, so the lanes take turns. A lane needs
/// one register only: it records whole entries at a fixed place and leaves their bytes to `pack`,
/// and a marker bit above its input tells afterwards how far it has shifted.
#[inline(always)]
pub(super) fn scan(table: &DecodeTable, input: &[u8], lanes: &mut Lanes, rounds: usize) -> usize {
    lanes.assert_room(input, rounds);
    let Lanes { positions, filled, entries, .. } = lanes;
    let entries = entries.as_mut_ptr().cast::<Entry>();
    let (first, end) = (*filled, *filled + rounds * LOOKUPS);
    let mut column = first;
    while column < end {
        let mut words = [0; LANES];
        for (word, position) in words.iter_mut().zip(&*positions) {
            // SAFETY: a lane advances by at most `ROUND_BITS` a round, so `assert_room`
            // covers these eight bytes. The volatile read keeps positions out of the registers.
            *word = unsafe {
                let position = std::ptr::read_volatile(position);
                u64::from_le_bytes(input.as_ptr().add(position / 8).cast::<[u8; 8]>().read())
                    >> (position % 8)
            } | MARKER;
        }
        let mut stalled = false;
        for lookup in 0..LOOKUPS {
            for (lane, word) in words.iter_mut().enumerate() {
                let mut entry = table.get(*word);
                if lookup == LOOKUPS - 1 && entry.count() == 0 {
                    entry = table.get_long(entry, *word);
                    stalled |= entry == Entry::STALL;
                }
                // SAFETY: `assert_room` keeps `column + lookup` below `LANE_CAPACITY`.
                unsafe { entries.add(lane * LANE_STRIDE + column + lookup).write_volatile(entry) };
                *word = word.wrapping_shr(entry.0);
            }
        }
        for (position, word) in positions.iter_mut().zip(words) {
            *position += word.leading_zeros() as usize;
        }
        column += LOOKUPS;
        if stalled {
            break;
        }
    }
    *filled = column;
    (column - first) / LOOKUPS
}

#[inline(always)]
pub(super) fn pack(entries: &[Entry], out: &mut Vec<u8>) {
    out.reserve(entries.len() * Entry::MAX_BYTES + 1);
    let start = out.as_mut_ptr();
    let mut filled = out.len();
    for entry in entries {
        // SAFETY: each entry adds at most `MAX_BYTES` bytes and stores one more, as reserved.
        unsafe { start.add(filled).cast::<[u8; 4]>().write(entry.bytes()) };
        filled += entry.count();
    }
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.set_len(filled) };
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
