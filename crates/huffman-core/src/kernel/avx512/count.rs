//! Counting bytes without a memory update for each.
//!
//! Bytes are renamed by how common they have been lately. One pass counts the 32 commonest: each
//! becomes a single bit in one of four vectors, and carry-save adders sum those bits by position.
//! The same pass squeezes the other bytes together for a pass over the next 32, and so on.
//! Text is nearly done after one pass; only uniform noise needs all eight.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;
use std::slice;

use super::vectors::*;
use crate::kernel::portable;
use crate::tuning::VECTOR_COUNTING_FROM_BYTES;

/// The bytes that go through the adders at once.
const STEP: usize = 8 * 64;
/// A step adds up to 8 to a counter of one byte.
const CHUNK: usize = (255 / 8) * STEP;
/// The ranks that one pass counts.
const TIER: usize = 32;
/// The least that is counted plainly for a first ranking, and how much before each later one.
const MIN_SAMPLE: usize = 256;
const STRETCH: usize = 8 * CHUNK;

#[target_feature(enable = "avx512bw,avx512cd,avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
pub(in crate::kernel) fn count(text: &[u8], counts: &mut [u64; 256]) {
    if text.len() < VECTOR_COUNTING_FROM_BYTES {
        return portable::count(text, counts);
    }
    // The sample takes what whole steps leave over, and brings those to a cache-line boundary.
    let unaligned = text.as_ptr().addr().wrapping_neg() % 64;
    let left_over = (text.len() - unaligned - MIN_SAMPLE) % STEP / 64 * 64;
    let ((sample, rest), mut recent) =
        (text.split_at(unaligned + MIN_SAMPLE + left_over), [0; 256]);
    portable::count(sample, &mut recent);
    let (steps, tail) = rest.as_chunks::<STEP>();
    portable::count(tail, counts);

    let mut buffer = MaybeUninit::uninit();
    let (first, later) = steps.as_flattened().split_at(CHUNK.min(steps.len() * STEP));
    for stretch in [first].into_iter().chain(later.chunks(STRETCH)) {
        let ranks = rank(&recent);
        counts.iter_mut().zip(recent).for_each(|(count, more)| *count += more);
        let mut by_rank = [0; 256];
        for chunk in stretch.chunks(CHUNK) {
            count_chunk(chunk, &ByteTable::new(&ranks), &mut buffer, &mut by_rank);
        }
        recent = ranks.map(|rank| by_rank[usize::from(rank)]);
    }
    counts.iter_mut().zip(recent).for_each(|(count, more)| *count += more);
}

/// Numbers the bytes from the commonest down, to within a factor of two in count.
#[inline]
#[target_feature(enable = "avx512bw,avx512cd,avx512vbmi2,popcnt")]
fn rank(counts: &[u64; 256]) -> [u8; 256] {
    // No count is larger than a stretch.
    let classes = counts.map(|count| (count as u32).leading_zeros() as u8);
    let (first_class, classes) = (classes.into_iter().fold(32, u8::min), ByteTable::new(&classes));
    let (mut ranks, mut next) = ([_mm512_setzero_si512(); 4], 0u8);
    for class in first_class..=32 {
        for (ranks, classes) in ranks.iter_mut().zip(classes.0) {
            let members = _mm512_cmpeq_epi8_mask(classes, _mm512_set1_epi8(class as i8));
            let numbers = _mm512_add_epi8(vector(|index| index), _mm512_set1_epi8(next as i8));
            *ranks = _mm512_mask_expand_epi8(*ranks, members, numbers);
            next = next.wrapping_add(members.count_ones() as u8);
        }
    }
    ranks.map(to_bytes).as_flattened().try_into().expect("four vectors are 256 bytes")
}

/// Counts whole steps, at most a `CHUNK` of them.
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
fn count_chunk(
    chunk: &[u8],
    ranks: &ByteTable,
    buffer: &mut MaybeUninit<[u8; CHUNK + 64]>,
    by_rank: &mut [u64; 256],
) {
    assert!(chunk.len() <= CHUNK);
    let (tiers, rest) = (by_rank.as_chunks_mut::<TIER>().0, buffer.as_mut_ptr().cast::<u8>());
    // SAFETY: the chunk is no longer than the buffer less one vector.
    let mut left = unsafe {
        count_tier(chunk.as_ptr(), chunk.len() / STEP, rest, &mut tiers[0], |bytes| {
            ranks.get(bytes)
        })
    };
    for tier in 1..tiers.len() {
        if left < STEP / 2 {
            let later = tiers[tier..].as_flattened_mut();
            // SAFETY: the last pass wrote that many bytes.
            let rest = unsafe { slice::from_raw_parts(rest, left) };
            return rest.iter().for_each(|&rank| later[usize::from(rank)] += 1);
        }
        // The padding passes for the tier's first rank, and is taken off again.
        let padded = left.next_multiple_of(STEP);
        let padding = padded - left;
        // SAFETY: `padded` is at most `CHUNK`, which is a multiple of `STEP`.
        left = unsafe {
            rest.add(left).write_bytes(0, padding);
            count_tier(rest, padded / STEP, rest, &mut tiers[tier], |ranks| ranks)
        };
        tiers[tier][0] -= padding as u64;
    }
}

/// Counts the ranks below `TIER`, writes the others less `TIER` to `rest`, and returns how many.
///
/// # Safety
/// `input` must hold `steps` steps, and `rest` as many bytes and 64 more. They may be the same
/// place, because writing never overtakes reading.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
unsafe fn count_tier(
    input: *const u8,
    steps: usize,
    rest: *mut u8,
    counts: &mut [u64; TIER],
    to_ranks: impl Fn(__m512i) -> __m512i,
) -> usize {
    let tier = _mm512_set1_epi8(TIER as i8);
    let one_hot =
        [0, 1, 2, 3].map(|group| vector(|rank| usize::from(rank / 8 == group) << (rank % 8)));
    let mut adders = [Adder([_mm512_setzero_si512(); 4]); 4];
    let mut left = 0;
    for step in 0..steps {
        let mut ranks = [tier; 8];
        for (index, slot) in ranks.iter_mut().enumerate() {
            // SAFETY: the load is inside the step. The store begins at or before the load's offset.
            unsafe {
                let rank = to_ranks(load(&*input.add(step * STEP + index * 64).cast()));
                let later = _mm512_cmpge_epu8_mask(rank, tier);
                _mm512_storeu_si512(
                    rest.add(left).cast(),
                    compress(later, _mm512_sub_epi8(rank, tier)),
                );
                left += later.count_ones() as usize;
                *slot = _mm512_min_epu8(rank, tier);
            }
        }
        for (adder, table) in adders.iter_mut().zip(one_hot) {
            adder.add(|index| _mm512_permutexvar_epi8(ranks[index], table));
        }
    }
    for (adder, counts) in adders.iter().zip(counts.as_chunks_mut().0) {
        adder.drain(counts);
    }
    left
}

/// Sums of bits by position: a vector each of ones, twos and fours, then byte counters of eights.
#[derive(Clone, Copy)]
struct Adder([__m512i; 4]);

impl Adder {
    #[inline]
    #[target_feature(enable = "avx512bw,avx512bitalg,gfni")]
    fn add(&mut self, bits: impl Fn(usize) -> __m512i) {
        let [ones, twos, fours, eights] = &mut self.0;
        let first = [carry(ones, bits(0), bits(1)), carry(ones, bits(2), bits(3))];
        let first = carry(twos, first[0], first[1]);
        let second = [carry(ones, bits(4), bits(5)), carry(ones, bits(6), bits(7))];
        let second = carry(twos, second[0], second[1]);
        *eights = _mm512_add_epi8(*eights, by_position(carry(fours, first, second)));
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi,avx512bitalg,gfni")]
    fn drain(&self, counts: &mut [u64; 8]) {
        let [ones, twos, fours, eights] = self.0;
        let double = |vector| _mm512_add_epi8(vector, vector);
        let small = _mm512_add_epi8(double(by_position(fours)), by_position(twos));
        let small = _mm512_add_epi8(double(small), by_position(ones));
        let transpose = vector(|index| index % 8 * 8 + index / 8);
        let total = |bytes| {
            _mm512_sad_epu8(_mm512_permutexvar_epi8(transpose, bytes), _mm512_setzero_si512())
        };
        let totals =
            to_bytes(_mm512_add_epi64(total(small), _mm512_slli_epi64::<3>(total(eights))));
        counts
            .iter_mut()
            .zip(totals.as_chunks().0)
            .for_each(|(count, &more)| *count += u64::from_le_bytes(more));
    }
}

/// Adds two bits to `sum` in every position, and returns the carries.
#[inline]
#[target_feature(enable = "avx512f")]
fn carry(sum: &mut __m512i, one: __m512i, other: __m512i) -> __m512i {
    const MAJORITY: i32 = 0xE8;
    const PARITY: i32 = 0x96;
    let carries = _mm512_ternarylogic_epi64::<MAJORITY>(*sum, one, other);
    *sum = _mm512_ternarylogic_epi64::<PARITY>(*sum, one, other);
    carries
}

/// In each eight bytes, byte `n` becomes the number of them that have bit `n`.
#[inline]
#[target_feature(enable = "avx512bitalg,gfni")]
fn by_position(bits: __m512i) -> __m512i {
    _mm512_popcnt_epi8(_mm512_gf2p8affine_epi64_epi8::<0>(_mm512_set1_epi64(ONE_BIT_EACH), bits))
}
