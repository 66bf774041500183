//! Kernels for x86-64 with AVX-512 VBMI2 and GFNI (Ice Lake, Zen 4 and later).
//!
//! Decoding keeps its look-ups in scalar registers: a gather costs as much for each element as a
//! scalar load, and tables small enough for byte permutes give only one symbol a look-up. The
//! vector unit packs the results, sixteen entries at a time.

mod count;
mod encode;

use std::arch::x86_64::*;

pub(super) use count::count;
pub(super) use encode::encode;

pub(super) use super::avx2::{scan, splice};
use super::encoding::EncodeTable;
use super::lookup::Entry;
use super::{avx2, portable};

pub(super) fn is_supported() -> bool {
    avx2::is_supported()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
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
pub(super) fn prepare_for_long_text(_table: &EncodeTable) {}

#[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
pub(super) fn pack(entries: &[Entry], out: &mut Vec<u8>) {
    // SAFETY: both types are plain data.
    let (unaligned, groups, rest) = unsafe { entries.align_to::<__m512i>() };
    portable::pack(unaligned, out);
    out.reserve(groups.len() * 16 * Entry::MAX_BYTES + 64);
    let start = out.as_mut_ptr();
    let mut filled = out.len();
    let header_of_entry = _mm512_set4_epi32(0x0C0C_0C0C, 0x0808_0808, 0x0404_0404, 0);
    // A header above these has a first, second and third byte; none is above the header's own.
    let thresholds = _mm512_set1_epi32(0xBF7F_3FFF_u32 as i32);
    for &group in groups {
        let used = _mm512_cmpgt_epu8_mask(_mm512_shuffle_epi8(group, header_of_entry), thresholds);
        // SAFETY: each group adds at most 48 bytes and stores 64, as reserved.
        unsafe { _mm512_storeu_si512(start.add(filled).cast(), compress(used, group)) };
        filled += used.count_ones() as usize;
    }
    // SAFETY: the stores above initialised every byte up to `filled`.
    unsafe { out.set_len(filled) };
    portable::pack(rest, out);
}

#[target_feature(enable = "avx512bw,gfni")]
pub(super) fn reverse_bits(bytes: &mut [u8]) {
    let (vectors, rest) = bytes.as_chunks_mut::<64>();
    for vector in vectors {
        *vector = to_bytes(_mm512_gf2p8affine_epi64_epi8::<0>(
            load(vector),
            _mm512_set1_epi64(ONE_BIT_EACH),
        ));
    }
    portable::reverse_bits(rest);
}

/// Byte `n` has bit `n`: as a GFNI matrix it reverses bits, and as an operand it transposes them.
const ONE_BIT_EACH: i64 = 0x8040_2010_0804_0201_u64 as i64;

/// The bytes that `mask` picks, moved to the front. The zeroing form of the instruction waits for
/// the old value of its destination on Zen 4, and the storing form is microcoded there.
#[inline]
#[target_feature(enable = "avx512vbmi2")]
fn compress(mask: u64, bytes: __m512i) -> __m512i {
    _mm512_mask_compress_epi8(bytes, mask, bytes)
}

/// A table of 256 bytes in four registers.
#[derive(Clone, Copy)]
struct ByteTable([__m512i; 4]);

impl ByteTable {
    #[inline]
    fn new(table: &[u8; 256]) -> Self {
        let quarters = table.as_chunks().0;
        ByteTable([load(&quarters[0]), load(&quarters[1]), load(&quarters[2]), load(&quarters[3])])
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn get(&self, bytes: __m512i) -> __m512i {
        let low = _mm512_permutex2var_epi8(self.0[0], bytes, self.0[1]);
        let high = _mm512_permutex2var_epi8(self.0[2], bytes, self.0[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high)
    }
}

#[inline(always)]
fn load(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(*bytes) }
}

#[inline(always)]
fn to_bytes(vector: __m512i) -> [u8; 64] {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(vector) }
}

/// The vector whose byte `index` is `byte(index)`.
#[inline(always)]
fn vector(byte: impl Fn(usize) -> usize) -> __m512i {
    load(&std::array::from_fn(|index| byte(index) as u8))
}
