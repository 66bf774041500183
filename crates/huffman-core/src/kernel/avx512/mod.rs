//! Kernels for x86-64 with AVX-512 VBMI2 and GFNI (Ice Lake, Zen 4 and later).
//!
//! Decoding keeps its look-ups in scalar registers: a gather costs as much for each element as a
//! scalar load, and tables small enough for byte permutes give only one symbol a look-up. The
//! vector unit packs the results, sixteen entries at a time.

mod count;
mod encode;
mod vectors;

use std::arch::x86_64::*;

pub(super) use count::count;
pub(super) use encode::encode;

use self::vectors::*;
pub(super) use super::avx2::{scan, splice, walk};
use super::encoding::EncodeTable;
use super::entry::Entry;
use super::{avx2, portable};

pub(super) fn is_supported() -> bool {
    avx2::is_supported()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512cd")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512bitalg")
        && is_x86_feature_detected!("gfni")
}

#[target_feature(enable = "avx512f")]
pub(super) fn name() -> &'static str {
    "avx512"
}

/// There is nothing to prepare, because this encoder has its tables in registers.
#[target_feature(enable = "avx512f")]
pub(super) fn prepare_for_long_text(_table: &EncodeTable, _length: u64) {}

#[target_feature(enable = "avx512bw,avx512vbmi2,bmi2,popcnt")]
pub(super) fn pack(entries: &[Entry], out: &mut Vec<u8>) {
    out.reserve(entries.len() * Entry::MAX_BYTES + 64);
    let start = out.as_mut_ptr();
    let mut filled = out.len();
    let header_of_entry = _mm512_set4_epi32(0x0C0C_0C0C, 0x0808_0808, 0x0404_0404, 0);
    // A header above these has a first, second and third byte; none is above the header's own.
    let thresholds = _mm512_set1_epi32(0xBF7F_3FFF_u32 as i32);
    let mut pack = |group| {
        let used = _mm512_cmpgt_epu8_mask(_mm512_shuffle_epi8(group, header_of_entry), thresholds);
        // SAFETY: each entry adds at most `MAX_BYTES`, and a vector more is reserved.
        unsafe { _mm512_storeu_si512(start.add(filled).cast(), compress(used, group)) };
        filled += used.count_ones() as usize;
    };
    // SAFETY: both types are plain data, and a masked load reads only the entries that are there.
    unsafe {
        let few = |few: &[Entry]| {
            _mm512_maskz_loadu_epi32(_bzhi_u32(!0, few.len() as u32) as u16, few.as_ptr().cast())
        };
        let (unaligned, rest) =
            entries.split_at(entries.as_ptr().align_offset(64).min(entries.len()));
        let (groups, rest) = rest.as_chunks::<16>();
        pack(few(unaligned));
        groups.iter().for_each(|group| pack(_mm512_loadu_si512(group.as_ptr().cast())));
        pack(few(rest));
    }
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.set_len(filled) };
}

#[target_feature(enable = "avx512bw,bmi2,gfni")]
pub(super) fn reverse_bits(bytes: &mut [u8]) {
    let (vectors, rest) = bytes.as_chunks_mut::<64>();
    vectors.iter_mut().for_each(|vector| *vector = to_bytes(reversed(load(vector))));
    let (mask, rest) = (_bzhi_u64(!0, rest.len() as u32), rest.as_mut_ptr().cast());
    // SAFETY: the mask covers just the bytes that are left.
    unsafe { _mm512_mask_storeu_epi8(rest, mask, reversed(_mm512_maskz_loadu_epi8(mask, rest))) };
}

#[target_feature(enable = "avx512bw,gfni")]
pub(super) fn append_reversed(bytes: &[u8], out: &mut Vec<u8>) {
    if !portable::append_mapped(bytes, out, |group| to_bytes(reversed(load(group)))) {
        portable::append_reversed(bytes, out);
    }
}

/// Here [`pack`] is as quick.
#[target_feature(enable = "avx512f")]
pub(super) fn pack_single(_entries: &[Entry], _out: &mut Vec<u8>) -> bool {
    false
}

#[inline]
#[target_feature(enable = "avx512bw,gfni")]
fn reversed(bytes: __m512i) -> __m512i {
    _mm512_gf2p8affine_epi64_epi8::<0>(bytes, _mm512_set1_epi64(ONE_BIT_EACH))
}
