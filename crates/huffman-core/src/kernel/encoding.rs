//! What the encoding kernels read and write.

use std::sync::OnceLock;

use crate::codeword::Leaf;
use crate::spare::{self, Spare};
use crate::tuning::PAIRS_FROM_BYTES;

/// The bits that one unaligned 64-bit load or store is sure to cover, in whole bytes.
pub(super) const WORD_BITS: usize = 56;

/// The code of each byte, in the shapes that the encoding kernels read.
#[derive(Clone)]
pub(crate) struct EncodeTable {
    /// The code in the top bits and its length in the low byte.
    pub(super) words: [u64; 256],
    /// The length of a code in a text that suits it, in bits.
    pub(super) mean_len: f32,
    /// The share of such a text that the shuffles of AVX2 can look up.
    shuffled_share: f32,
    pub longest: usize,
    symbols: usize,
    /// For two bytes at once, the first one lowest in the index: their codes above their length,
    /// which is the low byte. Small entries matter, since the table is larger than the first cache.
    pub(super) pairs: OnceLock<Box<[u32; 1 << 16]>>,
}

thread_local! {
    static PAIRS: Spare<[u32; 1 << 16]> = const { Spare::new(None) };
}

impl Drop for EncodeTable {
    fn drop(&mut self) {
        self.pairs.take().into_iter().for_each(|pairs| spare::keep(&PAIRS, pairs));
    }
}

impl EncodeTable {
    /// Stands for the length of a code that is missing or too long: it overflows any word.
    pub(super) const TOO_LONG: u8 = WORD_BITS as u8 + 1;
    /// Codes must stay clear of the low bits of a word, where the lengths of a group add up.
    const MAX_WORD_CODE: usize = 48;
    /// The shuffles of AVX2 take bytes below 128 whose codes are at most this long.
    pub(super) const MAX_SHUFFLED_LEN: u32 = 12;

    #[inline]
    pub fn new<'a>(bytes: impl Iterator<Item = &'a Leaf>) -> Self {
        let (mut words, mut weighted_lens) = ([Self::TOO_LONG.into(); 256], 0);
        let (mut longest, mut symbols, mut shuffled) = (0, 0, 0);
        for &Leaf { bits, symbol, len } in bytes {
            (longest, symbols) = (longest.max(len as usize), symbols + 1);
            if (1..=Self::MAX_WORD_CODE).contains(&(len as usize)) {
                words[usize::from(symbol as u8)] = bits << (64 - len) | u64::from(len);
                weighted_lens += (u64::from(len) << 32 >> len) as i64;
                shuffled += (u64::from(symbol < 128) << Self::MAX_SHUFFLED_LEN >> len) as u32;
            }
        }
        let mean_len = weighted_lens as f32 / (1u64 << 32) as f32;
        let shuffled_share = shuffled as f32 / (1 << Self::MAX_SHUFFLED_LEN) as f32;
        EncodeTable { words, mean_len, shuffled_share, longest, symbols, pairs: OnceLock::new() }
    }

    /// Whether eight codes nearly always are in the planes of AVX2, and fit in one word.
    #[cfg_attr(
        not(target_arch = "x86_64"),
        allow(dead_code, reason = "only x86-64 has that kernel")
    )]
    pub(super) fn suits_shuffles(&self) -> bool {
        self.shuffled_share > 0.99 && self.mean_len < 5.4
    }

    /// The bits and length of a byte's code, unless it is missing, empty or very long.
    #[inline]
    pub fn get(&self, byte: u8) -> Option<(u64, u32)> {
        let word = self.words[usize::from(byte)];
        (word as u8 != Self::TOO_LONG).then(|| (word >> (64 - word as u8), u32::from(word as u8)))
    }

    /// Whether a text of this length gains more from the table of pairs than that takes to build.
    pub fn repays_pairs(&self, length: u64) -> bool {
        length >= (PAIRS_FROM_BYTES + 8 * self.symbols * self.symbols) as u64
    }

    #[inline(always)]
    pub(super) fn build_pairs(&self) {
        const NO_PAIR: u32 = u32::from_ne_bytes([EncodeTable::TOO_LONG; 4]);
        self.pairs.get_or_init(|| {
            let codes = (0..=u8::MAX).filter_map(|byte| Some((usize::from(byte), self.get(byte)?)));
            let codes: Vec<_> = codes.collect();
            let fresh = || {
                vec![0; 1 << 16].try_into().unwrap_or_else(|_| unreachable!("as long as its type"))
            };
            let mut pairs = spare::take(&PAIRS).unwrap_or_else(fresh);
            pairs.fill(NO_PAIR);
            for &(second, (second_bits, second_len)) in &codes {
                let row = &mut pairs.as_chunks_mut::<256>().0[second];
                for &(first, (first_bits, first_len)) in &codes {
                    let (bits, len) =
                        (first_bits | second_bits << first_len, first_len + second_len);
                    row[first % 256] = if len <= 24 { (bits as u32) << 8 | len } else { NO_PAIR };
                }
            }
            pairs
        });
    }
}

/// How far an encoding kernel got.
pub(crate) struct Progress {
    pub encoded: usize,
    /// The number of bytes after those that the caller should encode before it calls again.
    pub declined: usize,
}

/// Up to seven bits that do not fill a byte yet, the first one lowest.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pending {
    pub bits: u8,
    pub len: u8,
}

/// Output that grows by bits.
pub(crate) struct BitBuffer<'a> {
    pub bytes: &'a mut Vec<u8>,
    pub pending: Pending,
}

impl BitBuffer<'_> {
    pub const MAX_PUSH: u32 = WORD_BITS as u32;

    /// As [`BitBuffer::push`] for each of `codes`. Returns their number.
    #[inline]
    pub fn push_all(&mut self, mut codes: impl Iterator<Item = (u64, u32)>) -> usize {
        const BATCH: usize = 64;
        let (mut word, mut used) = (u64::from(self.pending.bits), u32::from(self.pending.len));
        let (mut buffer, mut pushed) = ([0; 8 * BATCH], 0);
        loop {
            let (mut filled, before) = (0, pushed);
            for (bits, len) in codes.by_ref().take(BATCH) {
                (word, used, pushed) = (word | bits << used, used + len, pushed + 1);
                buffer[filled..filled + 8].copy_from_slice(&word.to_le_bytes());
                (word, filled, used) = (word >> (used & !7), filled + used as usize / 8, used % 8);
            }
            self.bytes.extend_from_slice(&buffer[..filled]);
            if pushed < before + BATCH {
                self.pending = Pending { bits: word as u8, len: used as u8 };
                return pushed;
            }
        }
    }

    /// Appends zeros up to the end of a byte, and returns how many.
    pub fn fill_byte(&mut self) -> u32 {
        let unused = u32::from(8 - self.pending.len) % 8;
        self.push(0, unused);
        unused
    }

    /// Appends the low `len` bits of `bits`, at most [`WORD_BITS`]. The others must be zero.
    #[inline]
    pub fn push(&mut self, bits: u64, len: u32) {
        let word = u64::from(self.pending.bits) | bits << self.pending.len;
        let total = u32::from(self.pending.len) + len;
        let end = self.bytes.len() + total as usize / 8;
        self.bytes.extend_from_slice(&word.to_le_bytes());
        self.bytes.truncate(end);
        self.pending = Pending { bits: (word >> (total & !7)) as u8, len: total as u8 % 8 };
    }
}
