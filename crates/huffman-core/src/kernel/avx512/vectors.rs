//! What the AVX-512 kernels share.

use std::arch::x86_64::*;

/// Byte `n` has bit `n`: as a GFNI matrix it reverses bits, and as an operand it transposes them.
pub(super) const ONE_BIT_EACH: i64 = 0x8040_2010_0804_0201_u64 as i64;

/// The bytes that `mask` picks, moved to the front. The zeroing form of the instruction waits for
/// the old value of its destination on Zen 4, and the storing form is microcoded there.
#[inline]
#[target_feature(enable = "avx512vbmi2")]
pub(super) fn compress(mask: u64, bytes: __m512i) -> __m512i {
    _mm512_mask_compress_epi8(bytes, mask, bytes)
}

/// A table of 256 bytes in four registers.
#[derive(Clone, Copy)]
pub(super) struct ByteTable(pub [__m512i; 4]);

impl ByteTable {
    #[inline]
    pub fn new(table: &[u8; 256]) -> Self {
        let quarters = table.as_chunks().0;
        ByteTable([load(&quarters[0]), load(&quarters[1]), load(&quarters[2]), load(&quarters[3])])
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub fn get(&self, bytes: __m512i) -> __m512i {
        let low = _mm512_permutex2var_epi8(self.0[0], bytes, self.0[1]);
        let high = _mm512_permutex2var_epi8(self.0[2], bytes, self.0[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high)
    }
}

#[inline(always)]
pub(super) fn load(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(*bytes) }
}

#[inline(always)]
pub(super) fn to_bytes(vector: __m512i) -> [u8; 64] {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(vector) }
}

/// The vector whose byte `index` is `byte(index)`.
#[inline(always)]
pub(super) fn vector(byte: impl Fn(usize) -> usize) -> __m512i {
    load(&std::array::from_fn(|index| byte(index) as u8))
}
