//! Encoding in scalar registers: the codes of a group of bytes make one word, and one store.

use crate::kernel::encoding::*;
use crate::tuning::{EARLY_OVERFLOW_BYTES, SMALL_GROUPS_BYTES};

/// Encodes as many bytes to a word as will nearly always fit in one.
#[inline(always)]
pub(in crate::kernel) fn encode(
    table: &EncodeTable,
    text: &[u8],
    out: &mut BitBuffer<'_>,
) -> Progress {
    let progress = match (table.pairs.get(), table.mean_len) {
        (None, ..4.9) => encode_bytes::<8>(table, text, out),
        (None, ..7.0) => encode_bytes::<6>(table, text, out),
        (None, ..8.5) => encode_bytes::<5>(table, text, out),
        (None, _) => encode_bytes::<4>(table, text, out),
        (Some(pairs), ..4.9) => encode_pairs::<8>(pairs, text, out),
        (Some(pairs), ..8.5) => encode_pairs::<6>(pairs, text, out),
        (Some(pairs), _) => encode_pairs::<4>(pairs, text, out),
    };
    if progress.encoded >= EARLY_OVERFLOW_BYTES {
        return progress;
    }
    // A part of a text may have much longer codes than the whole, as a program has after its tables.
    let rest = &text[progress.encoded..];
    let more = encode_bytes::<4>(table, &rest[..rest.len().min(SMALL_GROUPS_BYTES)], out);
    Progress { encoded: progress.encoded + more.encoded, ..more }
}

/// The codes of `bytes` in the top bits of a word, and their length. Above [`WORD_BITS`] the word is of no use.
///
/// Codes enter at the top and push the earlier ones down, so a table entry is at once the bits to
/// add, the shift count and the length to sum.
#[inline(always)]
pub(in crate::kernel) fn merge_codes<const GROUP: usize>(
    table: &EncodeTable,
    bytes: &[u8; GROUP],
) -> (u64, u32) {
    let (mut word, mut sum) = (0u64, 0u64);
    for &byte in bytes {
        let code = table.words[usize::from(byte)];
        word = word.wrapping_shr(code as u32) | code;
        sum = sum.wrapping_add(code);
    }
    // The mask drops the lengths from the word.
    (word & !0xFF, u32::from(sum as u16))
}

#[inline(always)]
fn encode_bytes<const GROUP: usize>(
    table: &EncodeTable,
    text: &[u8],
    out: &mut BitBuffer<'_>,
) -> Progress {
    let groups = text.as_chunks::<GROUP>().0;
    let mut tail = Tail::open(out, groups.len());
    let mut encoded = 0;
    for group in groups {
        let (word, len) = merge_codes(table, group);
        // SAFETY: there is room for a word from each group, and a long one ends the loop unused.
        let extended = unsafe { tail.extended(word, len) };
        // Testing only after the store keeps the compiler from holding every code in a register.
        if len > WORD_BITS as u32 {
            break;
        }
        tail = extended;
        encoded += GROUP;
    }
    // SAFETY: `tail` came from `out`, and took no long word.
    unsafe { tail.close(out) };
    Progress { encoded, declined: GROUP }
}

/// As [`encode_bytes`], with half the look-ups. Here codes enter at the bottom, the last one first.
#[inline(always)]
fn encode_pairs<const GROUP: usize>(
    pairs: &[u32; 1 << 16],
    text: &[u8],
    out: &mut BitBuffer<'_>,
) -> Progress {
    let merge = |group: &[u8; GROUP]| {
        let (mut word, mut sum) = (0u64, 0u32);
        for &pair in group.as_chunks().0.iter().rev() {
            let codes = pairs[usize::from(u16::from_le_bytes(pair))];
            word = word.wrapping_shl(codes) | u64::from(codes >> 8);
            sum = sum.wrapping_add(codes);
        }
        (word, sum & 0xFF)
    };
    let [first, second, later @ ..] = text.as_chunks::<GROUP>().0 else {
        return Progress { encoded: 0, declined: text.len() };
    };
    let mut tail = Tail::open(out, later.len());
    // Merging runs two groups ahead, so that a table entry has time to come from a far cache.
    let (mut next, mut after_next) = (merge(first), merge(second));
    let mut groups = later.iter();
    while next.1 <= WORD_BITS as u32
        && let Some(group) = groups.next()
    {
        let (word, len) = next;
        (next, after_next) = (after_next, merge(group));
        // SAFETY: there is room for a word from each later group, and this one is not long.
        tail = unsafe { tail.extended(word.wrapping_shl(len.wrapping_neg()), len) };
    }
    // SAFETY: `tail` came from `out`, and took no long word.
    unsafe { tail.close(out) };
    Progress { encoded: (later.len() - groups.len()) * GROUP, declined: GROUP }
}

/// The end of a [`BitBuffer`], in a form that stays in registers while words are appended.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Tail {
    /// The first byte that is not whole yet.
    next: *mut u8,
    /// The latest bits of the stream, the newest at the top.
    recent: u64,
    pending_len: u32,
}

impl Tail {
    /// Reserves room for `words` words of up to [`WORD_BITS`].
    #[inline(always)]
    pub fn open(out: &mut BitBuffer<'_>, words: usize) -> Tail {
        out.bytes.reserve(words * (WORD_BITS / 8) + 8);
        let pending_len = u32::from(out.pending.len % 8);
        let recent = u64::from(out.pending.bits).rotate_right(pending_len);
        Tail { next: out.bytes.as_mut_ptr().wrapping_add(out.bytes.len()), recent, pending_len }
    }

    /// The tail after the top `len` bits of `word`. It writes only past `self`, which stays valid.
    ///
    /// # Safety
    /// `self` has taken no more words than there is room for, and none longer than [`WORD_BITS`].
    #[inline(always)]
    pub unsafe fn extended(self, word: u64, len: u32) -> Tail {
        let (recent, unwritten) = (self.recent.wrapping_shr(len) | word, self.pending_len + len);
        let bytes = recent.wrapping_shr(unwritten.wrapping_neg()).to_le_bytes();
        // SAFETY: each word added at most `WORD_BITS / 8` bytes, and eight more are reserved.
        unsafe { self.next.cast::<[u8; 8]>().write(bytes) };
        let next = self.next.wrapping_add(unwritten as usize / 8);
        Tail { next, recent, pending_len: unwritten % 8 }
    }

    /// # Safety
    /// As for [`Tail::extended`], and `out` is the buffer that was opened, untouched since.
    #[inline(always)]
    pub unsafe fn close(self, out: &mut BitBuffer<'_>) {
        // SAFETY: the stores in `extended` initialised every byte up to `next`.
        unsafe { out.bytes.set_len(self.next.addr() - out.bytes.as_ptr().addr()) };
        let bits = self.recent.unbounded_shr(64 - self.pending_len) as u8;
        out.pending = Pending { bits, len: self.pending_len as u8 };
    }
}
