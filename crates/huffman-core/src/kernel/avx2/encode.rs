//! Encoding 32 bytes at a time by shuffles, which needs no large table.
//!
//! Two planes hold the code and length of each byte below 128 whose code has at most 12 bits. A
//! shuffle reads 16 entries, so a plane is eight rows, each XORed with the row before. A byte then
//! indexes its own row and all earlier ones, and their XOR is its entry. Neighbouring codes merge
//! into words of eight, which a scalar loop appends.
//!
//! A group with any other byte, or with too long a word, is encoded as `portable` does it. So this
//! pays only for a code under which such groups are rare. A very long text repays the table of pairs.

use std::arch::x86_64::*;
use std::array;
use std::mem::transmute;

use crate::kernel::encoding::*;
use crate::kernel::portable::{self, Tail};
use crate::tuning::SHUFFLES_FROM_BYTES;

/// Merging runs so many groups ahead of appending, so that neither waits for the other.
const AHEAD: usize = 4;

#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(in crate::kernel) fn encode(
    table: &EncodeTable,
    text: &[u8],
    out: &mut BitBuffer<'_>,
) -> Progress {
    if text.len() >= SHUFFLES_FROM_BYTES && table.suits_shuffles() && table.pairs.get().is_none() {
        encode_by_shuffles(table, text, out)
    } else {
        encode_plainly(table, text, out)
    }
}

// Leaving AVX2 out keeps the compiler from vectorising a loop that is faster in scalar registers.
#[inline(never)]
#[target_feature(enable = "bmi1,bmi2")]
fn encode_plainly(table: &EncodeTable, text: &[u8], out: &mut BitBuffer<'_>) -> Progress {
    portable::encode(table, text, out)
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn encode_by_shuffles(table: &EncodeTable, text: &[u8], out: &mut BitBuffer<'_>) -> Progress {
    let (planes, groups) = (planes(table), text.as_chunks::<32>().0);
    let mut tail = Tail::open(out, 8 * groups.len());
    let mut merged = [[[0; 4]; 2]; AHEAD];
    for (slot, group) in merged.iter_mut().zip(groups) {
        *slot = merge(&planes, group);
    }
    let mut encoded = 0;
    'groups: for (index, group) in groups.iter().enumerate() {
        let slot = &mut merged[index % AHEAD];
        let [words, lens] = &*slot;
        if lens.iter().all(|&len| len <= WORD_BITS as u64) {
            for (&word, &len) in words.iter().zip(lens) {
                // SAFETY: there is room for eight words from each group, and this one is not long.
                tail = unsafe { tail.extended(word, len as u32) };
            }
            encoded += group.len();
        } else {
            for bytes in group.as_chunks::<4>().0 {
                let (word, len) = portable::merge_codes(table, bytes);
                if len > WORD_BITS as u32 {
                    break 'groups;
                }
                // SAFETY: as above.
                tail = unsafe { tail.extended(word, len) };
                encoded += bytes.len();
            }
        }
        if let Some(later) = groups.get(index + AHEAD) {
            *slot = merge(&planes, later);
        }
    }
    // SAFETY: `tail` came from `out`, and took no long word.
    unsafe { tail.close(out) };
    Progress { encoded, declined: 4 }
}

/// The low byte of each code, and its length above its other four bits. A length of 0 marks a byte
/// that is not in the planes.
#[inline]
#[target_feature(enable = "avx2")]
fn planes(table: &EncodeTable) -> [[__m256i; 8]; 2] {
    // A row of zeros comes first.
    let mut planes = [[0u8; 16 + 128]; 2];
    for (byte, &word) in table.words[..128].iter().enumerate() {
        let len = word & 0xFF;
        let is_short = len <= EncodeTable::MAX_SHUFFLED_LEN.into();
        let entry =
            if is_short { word.wrapping_shr(len.wrapping_neg() as u32) | len << 12 } else { 0 };
        (planes[0][16 + byte], planes[1][16 + byte]) = (entry as u8, (entry >> 8) as u8);
    }
    planes.map(|plane| {
        // SAFETY: both types are 144 bytes of plain data.
        let rows = unsafe { transmute::<[u8; 144], [__m128i; 9]>(plane) };
        array::from_fn(|row| _mm256_broadcastsi128_si256(_mm_xor_si128(rows[row], rows[row + 1])))
    })
}

/// For each eight bytes their codes in the top bits of a word, and then the lengths of those words.
#[inline]
#[target_feature(enable = "avx2")]
fn merge(planes: &[[__m256i; 8]; 2], group: &[u8; 32]) -> [[u64; 4]; 2] {
    let zero = _mm256_setzero_si256();
    // SAFETY: both types are 32 bytes of plain data.
    let (mut indices, mut entries) = (unsafe { transmute::<[u8; 32], __m256i>(*group) }, [zero; 2]);
    for row in 0..8 {
        for (entries, plane) in entries.iter_mut().zip(planes) {
            *entries = _mm256_xor_si256(*entries, _mm256_shuffle_epi8(plane[row], indices));
        }
        // A negative index gives 0, and stays negative.
        indices = _mm256_subs_epi8(indices, _mm256_set1_epi8(16));
    }
    let low_half = |bytes| _mm256_and_si256(bytes, _mm256_set1_epi8(15));
    let (low, high, lens) =
        (entries[0], low_half(entries[1]), low_half(_mm256_srli_epi16::<4>(entries[1])));
    let pair_lens = _mm256_maddubs_epi16(lens, _mm256_set1_epi8(1));
    let word_lens = _mm256_sad_epu8(_mm256_or_si256(lens, _mm256_cmpeq_epi8(lens, zero)), zero);

    // Each takes the codes of every other word, and the index of the first of them.
    let merge_fours = |codes, first: i32| {
        let pick = |index: i32| 0x8080_8000_u32 as i32 + first + index;
        let firsts_of_pairs = _mm_setr_epi32(pick(0), pick(2), pick(4), pick(6));
        let firsts_of_fours = _mm_setr_epi32(pick(0), -1, pick(4), -1);
        let shifts = _mm256_shuffle_epi8(lens, _mm256_broadcastsi128_si256(firsts_of_pairs));
        let factors = _mm256_sllv_epi32(_mm256_set1_epi32(1 << 16), shifts);
        let pairs = _mm256_madd_epi16(codes, _mm256_or_si256(factors, _mm256_set1_epi32(1)));
        let shifts = _mm256_shuffle_epi8(pair_lens, _mm256_broadcastsi128_si256(firsts_of_fours));
        let seconds = _mm256_sllv_epi64(_mm256_srli_epi64::<32>(pairs), shifts);
        _mm256_or_si256(_mm256_blend_epi32::<0b1010_1010>(pairs, zero), seconds)
    };
    let even = merge_fours(_mm256_unpacklo_epi8(low, high), 0);
    let odd = merge_fours(_mm256_unpackhi_epi8(low, high), 8);
    let shifts = _mm256_madd_epi16(pair_lens, _mm256_set1_epi64x(0x0001_0001));
    let seconds = _mm256_sllv_epi64(_mm256_unpackhi_epi64(even, odd), shifts);
    let words = _mm256_or_si256(_mm256_unpacklo_epi64(even, odd), seconds);
    let words = _mm256_sllv_epi64(words, _mm256_sub_epi64(_mm256_set1_epi64x(64), word_lens));
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { transmute::<[__m256i; 2], [[u64; 4]; 2]>([words, word_lens]) }
}
