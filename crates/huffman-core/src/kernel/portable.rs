//! Kernels in plain Rust, for any processor. They are inlined into the x86 kernels that have
//! nothing better, where the same source compiles to newer instructions.

use super::{WORD_BITS, encoding::*, lookup::*};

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

/// Encodes as many bytes to a word as will nearly always fit in one.
#[inline(always)]
pub(super) fn encode(table: &EncodeTable, text: &[u8], out: &mut BitBuffer<'_>) -> Progress {
    match (table.pairs.get(), table.mean_len) {
        (None, ..4.9) => encode_groups::<8>(|group| merge_bytes(table, group), text, out),
        (None, ..7.0) => encode_groups::<6>(|group| merge_bytes(table, group), text, out),
        (None, _) => encode_groups::<4>(|group| merge_bytes(table, group), text, out),
        (Some(pairs), ..4.9) => encode_groups::<8>(|group| merge_pairs(pairs, group), text, out),
        (Some(pairs), ..8.5) => encode_groups::<6>(|group| merge_pairs(pairs, group), text, out),
        (Some(pairs), _) => encode_groups::<4>(|group| merge_pairs(pairs, group), text, out),
    }
}

/// The codes of a group as one word, and their length, which may be more than the word holds.
///
/// Codes enter at the top and push the earlier ones down, so a table word is at once the bits to
/// add, the shift count and the length to sum. The last shift drops the litter of lengths.
#[inline(always)]
fn merge_bytes(table: &EncodeTable, group: &[u8]) -> (u64, u32) {
    let (mut word, mut sum) = (0u64, 0u64);
    for &byte in group {
        let code = table.words[usize::from(byte)];
        word = word.wrapping_shr(code as u32) | code;
        sum = sum.wrapping_add(code);
    }
    let len = u32::from(sum as u16);
    (word.wrapping_shr(len.wrapping_neg()), len)
}

/// As [`merge_bytes`], with half the look-ups. Here codes enter at the bottom, the last one first.
#[inline(always)]
fn merge_pairs(pairs: &[u32; 1 << 16], group: &[u8]) -> (u64, u32) {
    let (mut word, mut sum) = (0u64, 0u32);
    for &pair in group.as_chunks().0.iter().rev() {
        let codes = pairs[usize::from(u16::from_le_bytes(pair))];
        word = word.wrapping_shl(codes) | u64::from(codes >> 8);
        sum = sum.wrapping_add(codes);
    }
    (word, sum & 0xFF)
}

#[inline(always)]
fn encode_groups<const GROUP: usize>(
    merge: impl Fn(&[u8]) -> (u64, u32),
    text: &[u8],
    out: &mut BitBuffer<'_>,
) -> Progress {
    let [first, second, later @ ..] = text.as_chunks::<GROUP>().0 else {
        return Progress { encoded: 0, declined: text.len() };
    };
    out.bytes.reserve(later.len() * (WORD_BITS / 8) + 8);
    let start = out.bytes.as_mut_ptr();
    let mut filled = out.bytes.len();
    let mut pending_len = u32::from(out.pending.len % 8);
    // The latest bits of the stream, the newest at the top.
    let mut recent = u64::from(out.pending.bits).rotate_right(pending_len);
    // Merging runs two groups ahead, so that a table entry has time to come from a far cache.
    let (mut next, mut after_next) = (merge(first), merge(second));
    let mut groups = later.iter();
    while next.1 <= WORD_BITS as u32
        && let Some(group) = groups.next()
    {
        let (word, len) = next;
        (next, after_next) = (after_next, merge(group));
        recent = recent >> len | word.wrapping_shl(len.wrapping_neg());
        pending_len += len;
        // SAFETY: each group adds at most `WORD_BITS / 8` bytes, and eight more are reserved.
        unsafe {
            start
                .add(filled)
                .cast::<[u8; 8]>()
                .write(recent.wrapping_shr(pending_len.wrapping_neg()).to_le_bytes())
        };
        filled += pending_len as usize / 8;
        pending_len %= 8;
    }
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.bytes.set_len(filled) };
    out.pending =
        Pending { bits: recent.unbounded_shr(64 - pending_len) as u8, len: pending_len as u8 };
    Progress { encoded: (later.len() - groups.len()) * GROUP, declined: GROUP }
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
