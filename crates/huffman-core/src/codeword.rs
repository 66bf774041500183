//! A path from the root of a tree, which is also the code of the leaf at its end.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::symbol::MAX_CODE_BITS;
use crate::{Error, Result, Symbol};

/// Up to 256 bits: the code of one symbol. Sorts as its string of `0` and `1` does.
///
/// ```
/// let codeword: huffman_core::Codeword = "0110".parse()?;
/// assert_eq!(codeword.len(), 4);
/// assert_eq!(codeword.to_string(), "0110");
/// # Ok::<(), huffman_core::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Codeword {
    /// The first bit is the lowest of the first word. Bits past `len` are zero.
    words: [u64; 4],
    len: u16,
}

impl Codeword {
    /// The longest code: that of the deepest leaf in a chain of 256 bytes and an EOF.
    pub const MAX_LEN: usize = MAX_CODE_BITS;

    /// Collects bits, `true` for 1.
    ///
    /// # Errors
    /// [`Error::CodeTooLong`] for more than [`Self::MAX_LEN`].
    pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> Result<Self> {
        bits.into_iter().try_fold(Self::default(), Self::then)
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len.into()
    }

    /// Whether this is the code of a tree's only leaf.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bits from first to last, `true` for 1.
    pub fn bits(&self) -> impl ExactSizeIterator<Item = bool> + use<> {
        let words = self.words;
        (0..self.len()).map(move |index| words[index / 64] >> (index % 64) & 1 == 1)
    }

    pub(crate) fn then(mut self, bit: bool) -> Result<Self> {
        let index = self.len();
        *self.words.get_mut(index / 64).ok_or(Error::CodeTooLong)? |=
            u64::from(bit) << (index % 64);
        self.len += 1;
        Ok(self)
    }

    pub(crate) fn is_prefix_of(&self, other: &Codeword) -> bool {
        self.shared_bits(other) == self.len()
    }

    /// How many bits both begin with.
    pub(crate) fn shared_bits(&self, other: &Codeword) -> usize {
        let differing = self.words.iter().zip(&other.words).map(|(ours, theirs)| ours ^ theirs);
        let first = differing.enumerate().find(|&(_, bits)| bits != 0);
        let first = first.map(|(index, bits)| 64 * index + bits.trailing_zeros() as usize);
        first.unwrap_or(Self::MAX_LEN).min(self.len.min(other.len).into())
    }

    /// The first bit is the lowest of the first word. Bits past `len` must be zero.
    pub(crate) fn from_words(words: [u64; 4], len: usize) -> Codeword {
        Codeword { words, len: len as u16 }
    }

    /// The first code of `len` bits, no fewer than these, that sorts after all that these begin.
    pub(crate) fn successor(mut self, len: usize) -> Option<Codeword> {
        let carry = (0..self.len()).rev().find(|&index| {
            self.words[index / 64] ^= 1 << (index % 64);
            self.words[index / 64] >> (index % 64) & 1 == 1
        });
        carry.map(|_| Codeword::from_words(self.words, len))
    }

    /// The first 64 bits, the first one lowest.
    pub(crate) fn first_word(&self) -> u64 {
        self.words[0]
    }

    /// The bits in runs of at most 32, as (bits, length) with the first bit lowest.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = (u64, u32)> + '_ {
        (0..self.len()).step_by(32).map(|start| {
            let bits = (self.words[start / 64] >> (start % 64)) as u32;
            (bits.into(), (self.len() - start).min(32) as u32)
        })
    }
}

/// A symbol with its code, in the little room that tables are quickly built from.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Leaf {
    /// The first 64 bits, the first one lowest.
    pub bits: u64,
    pub symbol: Symbol,
    pub len: u32,
}

impl Leaf {
    /// A longer code is not all there.
    pub const MAX_WHOLE_LEN: u32 = u64::BITS;

    pub fn new(symbol: Symbol, codeword: &Codeword) -> Leaf {
        Leaf { bits: codeword.words[0], symbol, len: codeword.len.into() }
    }
}

impl Ord for Codeword {
    fn cmp(&self, other: &Self) -> Ordering {
        let mut pairs = self.words.iter().zip(&other.words);
        match pairs.find(|(ours, theirs)| ours != theirs) {
            Some((ours, theirs)) => ours.reverse_bits().cmp(&theirs.reverse_bits()),
            None => self.len.cmp(&other.len),
        }
    }
}

impl PartialOrd for Codeword {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Codeword {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.chars().zip(0..).try_fold(Self::default(), |codeword, (found, offset)| match found {
            '0' | '1' => codeword.then(found == '1'),
            _ => Err(Error::StrayCharacter { found, offset }),
        })
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.bits().map(|bit| if bit { '1' } else { '0' }).collect::<String>())
    }
}

impl fmt::Debug for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}
