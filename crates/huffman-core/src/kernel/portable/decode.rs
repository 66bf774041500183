//! Decoding in scalar registers.

use std::array;
use std::ops::Range;

use crate::kernel::{entry::Entry, lanes::*, lookup::*};

/// The lanes whose bits are in registers at once. With more, x86-64 spills their bits, and ARM the
/// addresses of their entries. The processor overlaps one group with the next.
const GROUP: usize = FEW_LANES;
const _: () = assert!(LANES.is_multiple_of(GROUP));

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
#[inline(never)]
pub(in crate::kernel) fn scan(
    table: &DecodeTable,
    input: &[u8],
    lanes: &mut Lanes,
    rounds: usize,
) -> usize {
    match lanes.count() {
        FEW_LANES => scan_with::<FEW_LANES, SHORT_STRIDE>(table, input, lanes, rounds),
        _ => scan_with::<LANES, LONG_STRIDE>(table, input, lanes, rounds),
    }
}

#[inline(always)]
fn scan_with<const COUNT: usize, const STRIDE: usize>(
    table: &DecodeTable,
    input: &[u8],
    lanes: &mut Lanes,
    rounds: usize,
) -> usize {
    let first = lanes.room(COUNT, STRIDE, input, rounds);
    let (mut column, mut end) = (first, first.wrapping_add(rounds * LOOKUPS));
    while column < end {
        for (group, positions) in
            lanes.positions[..COUNT].as_chunks_mut::<GROUP>().0.iter_mut().enumerate()
        {
            let column = column.wrapping_add(group * GROUP * STRIDE);
            // SAFETY: a lane advances by at most `ROUND_BITS` a round, so `room` covers these loads.
            let mut words = array::from_fn(|lane| unsafe {
                peek(input.as_ptr(), (&raw const positions[lane]).read_volatile())
            });
            // SAFETY: `room` covers this round's entries in every lane.
            unsafe { round::<STRIDE>(table, &mut words, positions, column, &mut end) };
        }
        column = column.wrapping_add(LOOKUPS);
    }
    let looked_up = (column.addr() - first.addr()) / size_of::<Entry>();
    lanes.filled += looked_up;
    looked_up / LOOKUPS
}

/// Volatile accesses keep all but the lanes' bits out of the registers, and keep the compiler from
/// gathering entries into vectors.
///
/// # Safety
/// `column`, and each `STRIDE` after it for every lane, has room for a round's entries.
#[inline(always)]
unsafe fn round<const STRIDE: usize>(
    table: &DecodeTable,
    words: &mut [u64; GROUP],
    positions: &mut [usize; GROUP],
    column: *mut Entry,
    end: &mut *mut Entry,
) {
    const { assert!(LOOKUPS == 4, "they are spelt out, since the compiler would not unroll them") };
    let mut look_up = |lookup: usize| {
        for (lane, word) in words.iter_mut().enumerate() {
            let entry = table.get(*word);
            // SAFETY: the caller's promise.
            unsafe { column.add(lane * STRIDE + lookup).write_volatile(entry) };
            *word = word.wrapping_shr(entry.0);
        }
    };
    look_up(0);
    look_up(1);
    look_up(2);
    for (lane, (&word, position)) in words.iter().zip(positions).enumerate() {
        let mut entry = table.get(word);
        if entry.0 as u8 == 0 {
            entry = long_code(table, entry, word, end);
        }
        // SAFETY: the caller's promise, and the earlier entries have just been written.
        unsafe {
            let round = column.add(lane * STRIDE);
            round.add(3).write_volatile(entry);
            // The lengths add up to less than 64, so whole entries can be summed.
            let sum = (0..3).fold(entry.0, |sum, earlier| {
                sum.wrapping_add(round.add(earlier).read_volatile().0)
            });
            std::ptr::write_volatile(
                position,
                std::ptr::read_volatile(position) + Entry(sum).bits(),
            );
        }
    }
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
    let mut pack = |bytes: [u8; 4], count: usize| {
        // SAFETY: each entry adds at most `MAX_BYTES` bytes and stores one more, as reserved.
        unsafe { start.add(filled).cast::<[u8; 4]>().write(bytes) };
        filled += count;
    };
    // In memory an entry's bytes follow its count, so loading them apart saves taking it apart.
    // That load ends in the next entry, so there has to be one.
    let grouped =
        if cfg!(target_endian = "little") { entries.len().saturating_sub(1) / 8 * 8 } else { 0 };
    for group in (0..grouped).step_by(8) {
        for index in group..group + 8 {
            // SAFETY: these are this entry's bytes and the first of the next.
            let (header, bytes) = unsafe {
                let entry = entries.as_ptr().add(index).cast::<u8>();
                (entry.read_volatile(), entry.add(1).cast::<[u8; 4]>().read())
            };
            pack(bytes, Entry(header.into()).count());
        }
    }
    entries[grouped..].iter().for_each(|entry| pack(entry.bytes(), entry.count()));
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.set_len(filled) };
}

/// Appends the bytes of entries that have at most one, unless one of them has none.
#[inline(always)]
pub(in crate::kernel) fn pack_single(entries: &[Entry], out: &mut Vec<u8>) -> bool {
    let mut all = [!0; 16];
    let is_packed = append_mapped(entries, out, |group: &[Entry; 16]| {
        all = array::from_fn(|index| all[index] & group[index].0);
        array::from_fn(|index| group[index].bytes()[0])
    });
    let are_all_full = Entry(all.iter().fold(!0, |all, entry| all & entry)).count() > 0;
    if is_packed && !are_all_full {
        out.truncate(out.len() - entries.len());
    }
    is_packed && are_all_full
}

#[inline(always)]
pub(in crate::kernel) fn append_reversed(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend(bytes.iter().map(|byte| byte.reverse_bits()));
}

/// Appends a byte for each item, unless there are fewer than a group. The last group overlaps the
/// one before, so that all the work can be done in vectors.
#[inline(always)]
pub(in crate::kernel) fn append_mapped<T, const N: usize>(
    items: &[T],
    out: &mut Vec<u8>,
    mut map: impl FnMut(&[T; N]) -> [u8; N],
) -> bool {
    if items.len() < N {
        return false;
    }
    out.reserve(items.len());
    let (end, last) = (out.as_mut_ptr().wrapping_add(out.len()), items.len() - N);
    for start in (0..items.len()).step_by(N) {
        let start = start.min(last);
        // SAFETY: a group from `start` is inside the items, and inside the room for their bytes.
        unsafe { end.add(start).cast::<[u8; N]>().write(map(&*items.as_ptr().add(start).cast())) };
    }
    // SAFETY: the groups cover all the items.
    unsafe { out.set_len(out.len() + items.len()) };
    true
}

#[inline(always)]
pub(in crate::kernel) fn walk(
    table: &DecodeTable,
    input: &[u8],
    bits: Range<usize>,
    out: &mut Vec<u8>,
    full: usize,
) -> usize {
    let (mut position, lookups) =
        (bits.start, (ROUND_BITS - LONG_BITS) / table.width.max(LONG_BITS));
    out.reserve(2 * Entry::MAX_BYTES);
    let (start, mut filled) = (out.as_mut_ptr(), out.len());
    let full = full.min(out.capacity() - size_of::<Entry>());
    'rounds: while position / 8 + 8 <= input.len() {
        // SAFETY: the test above.
        let mut word = unsafe { peek(input.as_ptr(), position) };
        for _ in 0..lookups {
            let mut entry = table.get(word);
            let is_long = entry.count() == 0;
            if is_long {
                entry = table.get_long(entry, word);
            }
            let after = (position + entry.bits(), filled + entry.count());
            if entry.count() == 0 || after.0 > bits.end || after.1 > full {
                break 'rounds;
            }
            // SAFETY: there is capacity for a whole entry after `full`.
            unsafe { start.add(filled).cast::<[u8; 4]>().write(entry.bytes()) };
            ((position, filled), word) = (after, word.wrapping_shr(entry.0));
            if is_long {
                break;
            }
        }
    }
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.set_len(filled) };
    position
}
