//! Counting the common bytes of a text by bit planes, without a memory update for each.
//!
//! A group of 256 bytes is transposed into eight vectors, one for each bit. Those give a mask of
//! the places for each value of the low four bits, and for each of the high four. A byte's places
//! are the AND of two masks, and carry-save adders count them. The places that no common byte took
//! are counted one by one.
//!
//! That pays only if few bytes make up nearly all of the text, so the counts of each stretch choose
//! between this loop and the portable one for the next. That choice affects only the speed.

use std::arch::x86_64::*;
use std::array;
use std::mem::transmute;

use crate::kernel::portable;
use crate::tuning::BIT_PLANES_FROM_BYTES;

const GROUP: usize = 256;
/// The groups that go through the adders at once.
const GROUPS: usize = 8;
type Step = [u8; GROUPS * GROUP];
/// A step adds up to 8 to a counter of one byte.
const MAX_STEPS: usize = 255 / 8;
/// What a step costs, in bytes of the portable loop: its masks, each common byte, and each place
/// of another byte.
const MASKS_COST: usize = 512;
const COMMON_COST: usize = 18;
const PLACE_COST: usize = 8;
/// With more, the portable loop is always faster.
const MAX_COMMON: usize = (size_of::<Step>() - MASKS_COST) / COMMON_COST;

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn count(text: &[u8], counts: &mut [u64; 256]) {
    // A zero is a quick sign of binary data, which seldom suits.
    if text.len() < BIT_PLANES_FROM_BYTES || text[..GROUP].contains(&0) {
        count_plainly(text, counts);
    } else {
        count_stretches(text, counts);
    }
}

/// Apart from [`count`], since its large stack frame would slow a short text down.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn count_stretches(text: &[u8], counts: &mut [u64; 256]) {
    let (rest, steps) = text.as_rchunks();
    let (sample, mut recent) = (&text[..rest.len() + size_of::<Step>()], [0; 256]);
    count_plainly(sample, &mut recent);
    for stretch in steps[1..].chunks(MAX_STEPS) {
        counts.iter_mut().zip(&recent).for_each(|(count, more)| *count += more);
        let room = &mut [0; 256];
        let common = common_bytes(&recent, room);
        recent.fill(0);
        let done = common.map_or(0, |common| count_by_planes(stretch, common, &mut recent));
        count_plainly(stretch[done..].as_flattened(), &mut recent);
    }
    counts.iter_mut().zip(&recent).for_each(|(count, more)| *count += more);
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn count_plainly(text: &[u8], counts: &mut [u64; 256]) {
    portable::count(text, counts);
}

/// The bytes that are cheaper to count by planes, in a text with these counts. Nothing if the
/// portable loop is cheaper for all of it.
#[inline]
#[target_feature(enable = "avx2")]
fn common_bytes<'a>(counts: &[u64; 256], room: &'a mut [u8; 256]) -> Option<&'a [u8]> {
    let steps = counts.iter().sum::<u64>() as usize / size_of::<Step>();
    let (mut common, mut cost) = (0, MASKS_COST * steps);
    for (byte, &count) in counts.iter().enumerate() {
        let (by_planes, one_by_one) = (COMMON_COST * steps, PLACE_COST * count as usize);
        room[common % 256] = byte as u8;
        common += usize::from(by_planes < one_by_one);
        cost += by_planes.min(one_by_one);
    }
    (cost < steps * size_of::<Step>()).then(|| &room[..common])
}

/// Takes at most [`MAX_STEPS`] steps and [`MAX_COMMON`] distinct bytes. It stops early where the
/// text has many others, and returns the steps that it counted.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn count_by_planes(stretch: &[Step], common: &[u8], counts: &mut [u64; 256]) -> usize {
    let zero = _mm256_setzero_si256();
    let mut adders = [Adder([zero; 4]); MAX_COMMON];
    // For the low half of a byte and the high one, by its value, the places in each group.
    let mut masks = [[[zero; GROUPS]; 16]; 2];
    let mut others = [[0u64; 4 * GROUPS]; MAX_STEPS];
    let (mut done, mut places) = (0, 0);
    for (step, others) in stretch.iter().zip(&mut others) {
        if PLACE_COST * places > (done + 2) * size_of::<Step>() / 2 {
            break;
        }
        for (index, group) in step.as_chunks().0.iter().enumerate() {
            let planes = bit_planes(group);
            for (masks, planes) in masks.iter_mut().zip(planes.as_chunks::<4>().0) {
                let (low, high) = (by_value(planes[0], planes[1]), by_value(planes[2], planes[3]));
                for (value, masks) in masks.iter_mut().enumerate() {
                    masks[index] = _mm256_and_si256(low[value % 4], high[value / 4]);
                }
            }
        }
        let mut left = [_mm256_set1_epi8(-1); GROUPS];
        let mut next_step = step.as_ptr_range().end;
        for (&byte, adder) in common.iter().zip(&mut adders) {
            let (low, high) =
                (&masks[0][usize::from(byte % 16)], &masks[1][usize::from(byte / 16)]);
            prefetch(next_step.cast());
            next_step = next_step.wrapping_add(64);
            adder.add(|index| {
                let places = _mm256_and_si256(low[index], high[index]);
                left[index] = _mm256_xor_si256(left[index], places);
                places
            });
        }
        // SAFETY: both types are 256 bytes of plain data.
        *others = unsafe { transmute::<[__m256i; GROUPS], [u64; 4 * GROUPS]>(left) };
        places += others.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        done += 1;
    }
    for (&byte, adder) in common.iter().zip(&adders) {
        counts[usize::from(byte)] += adder.total();
    }
    count_places(stretch.as_flattened(), others[..done].as_flattened_mut(), counts);
    done
}

#[inline]
#[target_feature(enable = "avx2")]
#[allow(unused_unsafe, reason = "the call is unsafe in Rust 1.89")]
fn prefetch(address: *const i8) {
    // SAFETY: a prefetch is harmless at any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) };
}

/// Bit `b` of byte `j` of plane `p` is bit `p` of the group's byte `32 * b + j`.
#[inline]
#[target_feature(enable = "avx2")]
fn bit_planes(group: &[u8; GROUP]) -> [__m256i; 8] {
    // SAFETY: both types are 256 bytes of plain data.
    let mut planes = unsafe { transmute::<[u8; GROUP], [__m256i; 8]>(*group) };
    swap_bits::<1>(&mut planes, 0x55);
    swap_bits::<2>(&mut planes, 0x33);
    swap_bits::<4>(&mut planes, 0x0F);
    planes
}

/// In each two vectors that are `APART`, swaps the second's bits under `mask` with the first's others.
#[inline]
#[target_feature(enable = "avx2")]
fn swap_bits<const APART: i32>(vectors: &mut [__m256i; 8], mask: i8) {
    let apart = APART as usize;
    for pair in 0..4 {
        let first = pair / apart * 2 * apart + pair % apart;
        let (one, other) = (vectors[first], vectors[first + apart]);
        let differing = _mm256_xor_si256(_mm256_srli_epi64::<APART>(one), other);
        let differing = _mm256_and_si256(differing, _mm256_set1_epi8(mask));
        vectors[first] = _mm256_xor_si256(one, _mm256_slli_epi64::<APART>(differing));
        vectors[first + apart] = _mm256_xor_si256(other, differing);
    }
}

/// The places where two bits have each of their four values.
#[inline]
#[target_feature(enable = "avx2")]
fn by_value(low: __m256i, high: __m256i) -> [__m256i; 4] {
    let neither = _mm256_xor_si256(_mm256_or_si256(low, high), _mm256_set1_epi8(-1));
    [
        neither,
        _mm256_andnot_si256(high, low),
        _mm256_andnot_si256(low, high),
        _mm256_and_si256(low, high),
    ]
}

/// Counts the bytes at the set bits of `words`, which are laid out as bit planes are. Each pass takes
/// one bit of every word that has any, since a loop for each word would end unpredictably.
#[inline]
#[target_feature(enable = "bmi1,bmi2")]
fn count_places(text: &[u8], words: &mut [u64], counts: &mut [u64; 256]) {
    let (mut starts, mut busy) = ([0u16; 4 * GROUPS * MAX_STEPS], 0);
    for index in 0..words.len() {
        let word = words[index];
        (words[busy], starts[busy]) = (word, (index / 4 * GROUP + index % 4 * 8) as u16);
        busy += usize::from(word != 0);
    }
    while busy > 0 {
        for index in 0..std::mem::take(&mut busy) {
            let (word, start) = (words[index], starts[index]);
            let bit = word.trailing_zeros() as usize;
            counts[usize::from(text[usize::from(start) + bit % 8 * 32 + bit / 8])] += 1;
            let rest = word & (word - 1);
            (words[busy], starts[busy]) = (rest, start);
            busy += usize::from(rest != 0);
        }
    }
}

/// Sums of bits by position: a vector each of ones, twos and fours, then byte counters of eights.
#[derive(Clone, Copy)]
struct Adder([__m256i; 4]);

impl Adder {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn add(&mut self, mut bits: impl FnMut(usize) -> __m256i) {
        let [ones, twos, fours, eights] = &mut self.0;
        let halves: [_; 2] = array::from_fn(|half| {
            let first = carry(ones, bits(4 * half), bits(4 * half + 1));
            let second = carry(ones, bits(4 * half + 2), bits(4 * half + 3));
            carry(twos, first, second)
        });
        *eights = _mm256_add_epi8(*eights, ones_in_bytes(carry(fours, halves[0], halves[1])));
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn total(&self) -> u64 {
        let [ones, twos, fours, eights] = self.0;
        let double = |vector| _mm256_add_epi8(vector, vector);
        let small = _mm256_add_epi8(double(ones_in_bytes(fours)), ones_in_bytes(twos));
        let small = _mm256_add_epi8(double(small), ones_in_bytes(ones));
        let sum = |bytes| _mm256_sad_epu8(bytes, _mm256_setzero_si256());
        let sums = _mm256_add_epi64(sum(small), _mm256_slli_epi64::<3>(sum(eights)));
        // SAFETY: both types are 32 bytes of plain data.
        unsafe { transmute::<__m256i, [u64; 4]>(sums) }.iter().sum()
    }
}

/// Adds two bits to `sum` in every position, and returns the carries.
#[inline]
#[target_feature(enable = "avx2")]
fn carry(sum: &mut __m256i, one: __m256i, other: __m256i) -> __m256i {
    let odd = _mm256_xor_si256(one, other);
    let carries = _mm256_or_si256(_mm256_and_si256(one, other), _mm256_and_si256(odd, *sum));
    *sum = _mm256_xor_si256(odd, *sum);
    carries
}

#[inline]
#[target_feature(enable = "avx2")]
fn ones_in_bytes(bits: __m256i) -> __m256i {
    let in_half =
        _mm256_broadcastsi128_si256(_mm_set_epi64x(0x0403_0302_0302_0201, 0x0302_0201_0201_0100));
    let of_low_half =
        |bits| _mm256_shuffle_epi8(in_half, _mm256_and_si256(bits, _mm256_set1_epi8(15)));
    _mm256_add_epi8(of_low_half(bits), of_low_half(_mm256_srli_epi16::<4>(bits)))
}
