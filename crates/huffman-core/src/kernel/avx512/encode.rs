//! Encoding 64 bytes at a time, with no scalar step.
//!
//! Byte permutes look up codes and lengths. Neighbours merge into sixteen words of four codes.
//! A running sum of the lengths tells how far into a byte each word begins; it is shifted there,
//! and its unfinished last byte moves to the next word. What is left of each word is whole bytes,
//! which one instruction squeezes together.

use std::arch::x86_64::*;

use super::vectors::*;
use crate::kernel::avx2;
use crate::kernel::encoding::*;

/// Fewer do not repay moving the table into registers.
const WORTH_GROUPS: usize = 8;
const FIRST_OF_FOUR: u64 = 0x1111_1111_1111_1111;
const THIRD_OF_FOUR: u64 = FIRST_OF_FOUR << 2;

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn encode(
    table: &EncodeTable,
    text: &[u8],
    out: &mut BitBuffer<'_>,
) -> Progress {
    let groups = text.as_chunks::<64>().0;
    if groups.len() < WORTH_GROUPS {
        return avx2::encode(table, text, out);
    }
    out.bytes.reserve(groups.len() * 16 * (WORD_BITS / 8) + 64);
    let start = out.bytes.as_mut_ptr();
    let mut filled = out.bytes.len();

    let [low_bytes, high_bytes, lengths] = planes(table);
    // Sixteen words fill two vectors, so each half of the group has its own permutes.
    let code_bytes = [0, 32].map(|half| vector(|index| half + index / 2 + index % 2 * 64));
    let word_of_half = [0, 32].map(|half| vector(|index| half + index / 8 * 4));
    let pair_of_half = [0, 32].map(|half| vector(|index| half + index / 4 * 2));
    let inner_of_half =
        [0, 32].map(|half| vector(|index| half + index / 8 * 4 + 1 + index / 4 % 2));
    let ends_of_bytes = vector(|index| index % 8 * 8 + 8);
    let seven = _mm512_set1_epi32(7);

    // The low three bits of each element are the number of bits pending.
    let mut phase = _mm512_set1_epi32(out.pending.len.into());
    let mut carries = [_mm512_set1_epi64(out.pending.bits.into()); 2];
    let mut encoded = 0;
    for group in groups {
        let bytes = load(group);
        let lens = lengths.get(bytes);
        let pair_lens = _mm512_maddubs_epi16(lens, _mm512_set1_epi8(1));
        let word_lens = _mm512_madd_epi16(pair_lens, _mm512_set1_epi16(1));
        if _mm512_cmpgt_epu32_mask(word_lens, _mm512_set1_epi32(WORD_BITS as i32)) != 0 {
            break;
        }
        let sums = running_sum(word_lens);
        let begins =
            _mm512_and_si512(_mm512_add_epi32(_mm512_sub_epi32(sums, word_lens), phase), seven);
        let ends = _mm512_add_epi32(begins, word_lens);
        phase = _mm512_add_epi32(phase, _mm512_permutexvar_epi32(_mm512_set1_epi32(15), sums));

        // The first code of a pair moves up against the second; the first pair of a word turns up
        // and the second down, against each other; and the word turns to where it begins.
        let sixteen = _mm512_set1_epi8(16);
        let gaps = _mm512_sub_epi8(sixteen, lens);
        let pair_turns = _mm512_mask_add_epi8(gaps, THIRD_OF_FOUR, sixteen, lens);
        let word_turns =
            _mm512_add_epi32(_mm512_add_epi32(pair_lens, begins), _mm512_set1_epi32(32));
        let (low, high) = (low_bytes.get(bytes), high_bytes.get(bytes));
        for half in 0..2 {
            let codes = _mm512_permutex2var_epi8(low, code_bytes[half], high);
            let pairs = _mm512_sllv_epi16(
                codes,
                _mm512_maskz_permutexvar_epi8(FIRST_OF_FOUR, pair_of_half[half], gaps),
            );
            let words =
                _mm512_rolv_epi32(pairs, _mm512_permutexvar_epi8(inner_of_half[half], pair_turns));
            let words =
                _mm512_rolv_epi64(words, _mm512_permutexvar_epi8(word_of_half[half], word_turns));
            let ends = _mm512_permutexvar_epi8(word_of_half[half], ends);
            let whole_bits = _mm512_and_si512(ends, _mm512_set1_epi64(0x38));
            let words = take_carries(words, whole_bits, &mut carries);
            let whole = _mm512_cmpge_epu8_mask(ends, ends_of_bytes);
            // SAFETY: a word adds at most `WORD_BITS / 8` bytes, and a vector more is reserved.
            unsafe { _mm512_storeu_si512(start.add(filled).cast(), compress(whole, words)) };
            filled += whole.count_ones() as usize;
        }
        encoded += 64;
    }
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.bytes.set_len(filled) };
    out.pending = Pending { bits: to_bytes(carries[1])[56], len: to_bytes(phase)[0] % 8 };
    Progress { encoded, declined: 64 }
}

/// The low and high byte of each code of up to 16 bits, and its length. Any other is too long for a word.
#[inline]
#[target_feature(enable = "avx512bw")]
fn planes(table: &EncodeTable) -> [ByteTable; 3] {
    let mut planes = [[0; 256]; 3];
    for (byte, word) in table.words.iter().enumerate() {
        let len = word & 0xFF;
        let bits = word.wrapping_shr(len.wrapping_neg() as u32);
        planes[0][byte] = bits as u8;
        planes[1][byte] = (bits >> 8) as u8;
        planes[2][byte] = if len <= 16 { len as u8 } else { EncodeTable::TOO_LONG };
    }
    planes.each_ref().map(ByteTable::new)
}

/// Each element plus all before it.
#[inline]
#[target_feature(enable = "avx512f")]
fn running_sum(values: __m512i) -> __m512i {
    let zero = _mm512_setzero_si512();
    let sums = _mm512_add_epi32(values, _mm512_alignr_epi32::<15>(values, zero));
    let sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<14>(sums, zero));
    let sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<12>(sums, zero));
    _mm512_add_epi32(sums, _mm512_alignr_epi32::<8>(sums, zero))
}

/// Moves the unfinished byte of each word into the next. Four codes may be too short to finish a
/// byte, but eight never are, so two steps carry every bit home. `previous` holds the carries of
/// both steps from the vector before.
#[inline]
#[target_feature(enable = "avx512f")]
fn take_carries(mut words: __m512i, whole_bits: __m512i, previous: &mut [__m512i; 2]) -> __m512i {
    for previous in previous {
        let carries = _mm512_srlv_epi64(words, whole_bits);
        words = _mm512_or_si512(words, _mm512_alignr_epi64::<7>(carries, *previous));
        *previous = carries;
    }
    words
}
