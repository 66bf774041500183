//! Kernels in plain Rust, for any processor. They are inlined into the x86 kernels that have
//! nothing better, where the same source compiles to newer instructions.

use super::layout::*;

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

/// Encodes as many bytes to a word as will nearly always fit in one.
#[inline(always)]
pub(super) fn encode(table: &EncodeTable, text: &[u8], out: &mut BitBuffer<'_>) -> Progress {
    match table.mean_len {
        ..4.9 => encode_groups::<8>(table, text, out),
        ..7.0 => encode_groups::<6>(table, text, out),
        _ => encode_groups::<4>(table, text, out),
    }
}

/// Codes enter a word at the top and push the earlier ones down, so a table word is at once the
/// bits to add, the shift count and the length to sum. The lengths litter only the low bits,
/// which the last shift drops.
#[inline(always)]
fn encode_groups<const GROUP: usize>(
    table: &EncodeTable,
    text: &[u8],
    out: &mut BitBuffer<'_>,
) -> Progress {
    let groups = text.as_chunks::<GROUP>().0;
    out.bytes.reserve(groups.len() * (WORD_BITS / 8) + 8);
    let start = out.bytes.as_mut_ptr();
    let mut filled = out.bytes.len();
    let (mut pending, mut pending_len) =
        (u64::from(out.pending.bits), u32::from(out.pending.len % 8));
    let mut encoded = 0;
    for group in groups {
        let (mut word, mut sum) = (0u64, 0u64);
        for &byte in group {
            let code = table.words[usize::from(byte)];
            word = word.wrapping_shr(code as u32) | code;
            sum = sum.wrapping_add(code);
        }
        let len = u32::from(sum as u16);
        if len > WORD_BITS as u32 {
            break;
        }
        pending |= word.wrapping_shr(len.wrapping_neg()) << pending_len;
        pending_len += len;
        // SAFETY: each group adds at most `WORD_BITS / 8` bytes, and eight more are reserved.
        unsafe { start.add(filled).cast::<[u8; 8]>().write(pending.to_le_bytes()) };
        filled += pending_len as usize / 8;
        pending >>= pending_len & !7;
        pending_len %= 8;
        encoded += GROUP;
    }
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.bytes.set_len(filled) };
    out.pending = Pending { bits: pending as u8, len: pending_len as u8 };
    Progress { encoded, declined: GROUP }
}

/// A look-up must wait for the one before it in its lane, so the lanes take turns. A lane needs
/// one register only: it records whole entries at a fixed place and leaves their bytes to `pack`,
/// and a marker bit above its input tells afterwards how far it has shifted.
#[inline(always)]
pub(super) fn scan(table: &DecodeTable, input: &[u8], lanes: &mut Lanes, rounds: usize) -> usize {
    const MARKER: u64 = 1 << 63;
    let Lanes { positions, filled, entries } = lanes;
    assert!(rounds <= LANE_CAPACITY.saturating_sub(*filled) / LOOKUPS);
    let furthest = positions.iter().copied().max().unwrap_or(0);
    assert!(furthest / 8 + (rounds * ROUND_BITS).div_ceil(8) + 8 <= input.len());

    let entries = entries.as_mut_ptr().cast::<Entry>();
    let (first, end) = (*filled, *filled + rounds * LOOKUPS);
    let mut column = first;
    while column < end {
        let mut words = [0; LANES];
        for (word, position) in words.iter_mut().zip(&*positions) {
            // SAFETY: a lane advances by at most `ROUND_BITS` a round, so the second assertion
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
                let entry = table.get(*word);
                // SAFETY: the first assertion keeps `column + lookup` below `LANE_CAPACITY`.
                unsafe { entries.add(lane * LANE_STRIDE + column + lookup).write_volatile(entry) };
                *word = word.wrapping_shr(entry.0);
                stalled |= lookup == LOOKUPS - 1 && entry == Entry::STALL;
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
