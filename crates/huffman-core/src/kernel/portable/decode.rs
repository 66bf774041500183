//! Decoding in scalar registers.

use std::ops::Range;

use crate::kernel::{lanes::*, lookup::*};

/// The lanes whose bits are in registers at once. x86-64 has half as many registers as others do.
const GROUP: usize = if cfg!(target_arch = "x86_64") { LANES / 2 } else { LANES };

/// At least 57 bits from `position` on.
///
/// # Safety
/// `input` has eight bytes from the one that holds that bit.
#[inline(always)]
unsafe fn peek(input: *const u8, position: usize) -> u64 {
    // SAFETY: the caller's promise.
    u64::from_le_bytes(unsafe { input.add(position / 8).cast::<[u8; 8]>().read() })
        >> (position % 8)
}

/// A look-up must wait for the one before it in its lane, so the lanes take turns. A lane records
/// whole entries at a fixed place, and leaves their bytes to `pack`.
pub(in crate::kernel) fn scan(
    table: &DecodeTable,
    input: &[u8],
    lanes: &mut Lanes,
    rounds: usize,
) -> usize {
    match lanes.stride() {
        _ if rounds == 0 => 0,
        SHORT_STRIDE => scan_with::<SHORT_STRIDE>(table, input, lanes, rounds),
        _ => scan_with::<LONG_STRIDE>(table, input, lanes, rounds),
    }
}

#[inline(never)]
fn scan_with<const STRIDE: usize>(
    table: &DecodeTable,
    input: &[u8],
    lanes: &mut Lanes,
    rounds: usize,
) -> usize {
    let first = lanes.room(STRIDE, input, rounds);
    let (mut column, mut end) = (first, first.wrapping_add(rounds * LOOKUPS));
    while column < end {
        for (group, positions) in lanes.positions.as_chunks_mut::<GROUP>().0.iter_mut().enumerate()
        {
            // SAFETY: a lane advances by at most `ROUND_BITS` a round, so `room` covers these loads.
            let mut words = positions.map(|position| unsafe { peek(input.as_ptr(), position) });
            // The lengths in a round add up to less than 64, so whole entries can be summed.
            let mut sums = [0u32; GROUP];
            for lookup in 0..LOOKUPS {
                for lane in 0..GROUP {
                    let mut entry = table.get(words[lane]);
                    if lookup == LOOKUPS - 1 && entry.0 as u8 == 0 {
                        entry = long_code(table, entry, words[lane], &mut end);
                    }
                    let place = (group * GROUP + lane) * STRIDE + lookup;
                    // SAFETY: `room` covers this round in every lane. Being volatile keeps the
                    // compiler from gathering the stores of a lane into a vector.
                    unsafe { column.add(place).write_volatile(entry) };
                    words[lane] = words[lane].wrapping_shr(entry.0);
                    sums[lane] = sums[lane].wrapping_add(entry.0);
                }
            }
            for (position, sum) in positions.iter_mut().zip(sums) {
                // SAFETY: it is a reference. Being volatile keeps positions out of the registers.
                unsafe {
                    std::ptr::write_volatile(
                        position,
                        std::ptr::read_volatile(position) + Entry(sum).bits(),
                    )
                };
            }
        }
        column = column.wrapping_add(LOOKUPS);
    }
    let looked_up = (column.addr() - first.addr()) / size_of::<Entry>();
    lanes.filled += looked_up;
    looked_up / LOOKUPS
}

/// Looks in the second table. A stall makes this round the last.
#[cold]
#[inline(always)]
fn long_code(table: &DecodeTable, first: Entry, bits: u64, end: &mut *mut Entry) -> Entry {
    let entry = table.get_long(first, bits);
    if entry == Entry::STALL {
        *end = std::ptr::null_mut();
    }
    entry
}

#[inline(always)]
pub(in crate::kernel) fn pack(entries: &[Entry], out: &mut Vec<u8>) {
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
pub(in crate::kernel) fn walk(
    table: &DecodeTable,
    input: &[u8],
    bits: Range<usize>,
    out: &mut Vec<u8>,
    full: usize,
) -> usize {
    const ROUND_BYTES: usize = LOOKUPS * Entry::MAX_BYTES;
    let (mut position, end) = (bits.start, bits.end.min((8 * input.len()).saturating_sub(8)));
    out.reserve(ROUND_BYTES + 2);
    let (start, mut filled, full) = (out.as_mut_ptr(), out.len(), full.min(out.capacity() - 1));
    while position.saturating_add(ROUND_BITS) <= end && filled + ROUND_BYTES <= full {
        // SAFETY: the input has eight bits more than a round takes.
        let mut word = unsafe { peek(input.as_ptr(), position) };
        for lookup in 0..LOOKUPS {
            let mut entry = table.get(word);
            if lookup == LOOKUPS - 1 && entry.count() == 0 {
                entry = table.get_long(entry, word);
                if entry == Entry::STALL {
                    // SAFETY: the stores below initialised every byte up to `filled`.
                    unsafe { out.set_len(filled) };
                    return position;
                }
            }
            // SAFETY: a round adds at most `ROUND_BYTES` and stores one more, within the capacity.
            unsafe { start.add(filled).cast::<[u8; 4]>().write(entry.bytes()) };
            (filled, position) = (filled + entry.count(), position + entry.bits());
            word = word.wrapping_shr(entry.0);
        }
    }
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.set_len(filled) };
    position
}
