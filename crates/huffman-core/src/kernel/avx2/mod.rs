//! Kernels for x86-64 with AVX2 and BMI2. Counting, encoding and the lanes have loops of their own,
//! and a byte shuffle packs decoded entries. The rest is the portable source.

mod count;
mod encode;
mod scan;

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::Range;

pub(super) use self::{count::count, encode::encode, scan::scan};

use super::portable;
use super::{encoding::*, entry::Entry, lookup::*};
use crate::tuning::PAIRS_BEAT_SHUFFLES_FROM_BYTES;

pub(super) fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2")]
pub(super) fn name() -> &'static str {
    "avx2"
}

#[target_feature(enable = "avx2")]
pub(super) fn prepare_for_long_text(table: &EncodeTable, length: u64) {
    if length >= PAIRS_BEAT_SHUFFLES_FROM_BYTES as u64 || !table.suits_shuffles() {
        table.build_pairs();
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn reverse_bits(bytes: &mut [u8]) {
    portable::reverse_bits(bytes);
}

#[target_feature(enable = "avx2")]
pub(super) fn append_reversed(bytes: &[u8], out: &mut Vec<u8>) {
    // Each half of a byte, reversed, for the low half of the result and for the high half.
    let low =
        _mm256_broadcastsi128_si256(_mm_set_epi64x(0x0F07_0B03_0D05_0901, 0x0E06_0A02_0C04_0800));
    let (high, half) = (_mm256_slli_epi16::<4>(low), _mm256_set1_epi8(15));
    let reversed = |group: &[u8; 32]| {
        // SAFETY: both types are 32 bytes of plain data.
        let group: __m256i = unsafe { transmute(*group) };
        let high = _mm256_shuffle_epi8(high, _mm256_and_si256(group, half));
        let low = _mm256_shuffle_epi8(low, _mm256_and_si256(_mm256_srli_epi16::<4>(group), half));
        // SAFETY: as above.
        unsafe { transmute::<__m256i, [u8; 32]>(_mm256_or_si256(high, low)) }
    };
    if !portable::append_mapped(bytes, out, reversed) {
        portable::append_reversed(bytes, out);
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn pack_single(entries: &[Entry], out: &mut Vec<u8>) -> bool {
    portable::pack_single(entries, out)
}

#[target_feature(enable = "avx2")]
pub(super) fn splice(bytes: &[u8], out: &mut BitBuffer<'_>) {
    portable::splice(bytes, out);
}

#[target_feature(enable = "bmi1,bmi2")]
pub(super) fn walk(
    table: &DecodeTable,
    input: &[u8],
    bits: Range<usize>,
    out: &mut Vec<u8>,
    full: usize,
) -> usize {
    portable::walk(table, input, bits, out, full)
}

/// For four entries, the shuffle that gathers their bytes, and the number of those.
/// The low half of the index has the high bit of each count, and the high half the low bit.
static SHUFFLES: ([[u8; 16]; 256], [usize; 256]) = {
    let (mut shuffles, mut lengths) = ([[0; 16]; 256], [0; 256]);
    let mut index = 0;
    while index < 256 {
        let (mut source, mut filled) = (0, 0);
        while source < 16 {
            let count = (index >> (source / 4) & 1) * 2 + (index >> (source / 4 + 4) & 1);
            if source % 4 != 0 && source % 4 <= count {
                shuffles[index][filled] = source as u8;
                filled += 1;
            }
            source += 1;
        }
        lengths[index] = filled;
        index += 1;
    }
    (shuffles, lengths)
};

#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn pack(entries: &[Entry], out: &mut Vec<u8>) {
    let (groups, rest) = entries.as_chunks::<8>();
    out.reserve(entries.len() * Entry::MAX_BYTES + 16);
    let start = out.as_mut_ptr();
    let mut filled = out.len();
    let (shuffles, lengths) = &SHUFFLES;
    let headers_twice =
        _mm256_broadcastsi128_si256(_mm_setr_epi32(0x0C08_0400, 0x0C08_0400, -1, -1));
    let second_copy_by_one = _mm256_setr_epi32(0, 1, 0, 0, 0, 1, 0, 0);
    let mut pack = |group| {
        let count_bits =
            _mm256_sllv_epi32(_mm256_shuffle_epi8(group, headers_twice), second_copy_by_one);
        let indices = _mm256_movemask_epi8(count_bits) as usize;
        let (low, high) = (indices & 255, indices >> 16 & 255);
        // SAFETY: a shuffle is 16 bytes. Each half adds at most 12 bytes and stores 16, as reserved.
        unsafe {
            let packed = _mm256_shuffle_epi8(
                group,
                _mm256_loadu2_m128i(shuffles[high].as_ptr().cast(), shuffles[low].as_ptr().cast()),
            );
            _mm_storeu_si128(start.add(filled).cast(), _mm256_castsi256_si128(packed));
            filled += lengths[low];
            _mm_storeu_si128(start.add(filled).cast(), _mm256_extracti128_si256::<1>(packed));
            filled += lengths[high];
        }
    };
    let there = _mm256_cmpgt_epi32(
        _mm256_set1_epi32(rest.len() as i32),
        _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
    );
    // SAFETY: a group is 32 bytes, and a masked load reads only the entries that are there.
    unsafe {
        groups.iter().for_each(|group| pack(_mm256_loadu_si256(group.as_ptr().cast())));
        pack(_mm256_maskload_epi32(rest.as_ptr().cast(), there));
    }
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.set_len(filled) };
}
