//! What the encoding kernels read and write.

use std::sync::OnceLock;

use super::WORD_BITS;
use crate::Codeword;

/// The code of each byte, in the shapes that the encoding kernels read.
pub(crate) struct EncodeTable {
    /// The code in the top bits and its length in the low byte.
    pub(super) words: [u64; 256],
    /// For vector look-ups: the low and high byte of a code of up to 16 bits, and its length.
    pub(super) planes: [[u8; 256]; 3],
    /// The length of a code in a text that suits it, in bits.
    pub(super) mean_len: f32,
    /// For two bytes at once, the first one lowest in the index: their codes above their length,
    /// which is the low byte. Small entries matter, since the table is larger than the first cache.
    pub(super) pairs: OnceLock<Box<[u32; 1 << 16]>>,
}

impl EncodeTable {
    /// Stands for the length of a code that is missing or too long: it overflows any word.
    const TOO_LONG: u8 = WORD_BITS as u8 + 1;
    /// Codes must stay clear of the low bits of a word, where the lengths of a group add up.
    const MAX_WORD_CODE: usize = 48;

    pub fn new(codes: impl Iterator<Item = (u8, Codeword)>) -> Self {
        let codes = codes.map(|(byte, codeword)| (byte, codeword.first_word(), codeword.len()));
        let mut table = EncodeTable {
            words: [Self::TOO_LONG.into(); 256],
            planes: [[0; 256], [0; 256], [Self::TOO_LONG; 256]],
            mean_len: 0.0,
            pairs: OnceLock::new(),
        };
        for (byte, bits, len) in
            codes.filter(|&(_, _, len)| (1..=Self::MAX_WORD_CODE).contains(&len))
        {
            let byte = usize::from(byte);
            table.words[byte] = bits << (64 - len) | len as u64;
            table.mean_len += len as f32 / (1u64 << len) as f32;
            if len <= 16 {
                table.planes[0][byte] = bits as u8;
                table.planes[1][byte] = (bits >> 8) as u8;
                table.planes[2][byte] = len as u8;
            }
        }
        table
    }

    /// Builds the table of pairs, which takes as long as encoding a few hundred kilobytes.
    pub(super) fn build_pairs(&self) {
        let pair = |first: u64, second: u64| match first as u8 + second as u8 {
            len @ ..=24 => {
                ((((first & !0xFF) >> second as u8 | second) >> (64 - len)) as u32) << 8
                    | u32::from(len)
            }
            _ => Self::TOO_LONG.into(),
        };
        self.pairs.get_or_init(|| {
            let mut pairs = Vec::with_capacity(1 << 16);
            self.words.iter().for_each(|&second| {
                pairs.extend(self.words.iter().map(|&first| pair(first, second)))
            });
            pairs.try_into().unwrap_or_else(|_| unreachable!("256 times 256 words"))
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
