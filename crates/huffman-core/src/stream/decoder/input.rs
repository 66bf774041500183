//! Bits to decode, a place in them, and the reasons to stop there.

use crate::Codeword;

/// The bits that one look at the input is sure to give.
pub(crate) const PEEK_BITS: usize = 57;

/// Input that is least significant bit first, of which the first `limit` bits may be used.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub bytes: &'a [u8],
    pub limit: usize,
}

impl Input<'_> {
    /// At least [`PEEK_BITS`] from `position` on, with zeros past the last byte.
    #[inline(always)]
    pub fn peek(&self, position: usize) -> u64 {
        let rest = self.bytes.get(position / 8..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        word >> (position % 8)
    }

    /// All 64 bits from `position` on.
    #[inline]
    pub(super) fn word(&self, position: usize) -> u64 {
        self.peek(position) | self.peek(position + 32) << 32
    }

    /// As many bits as any code has.
    pub(super) fn ahead(&self, position: usize) -> Codeword {
        Codeword::from_words(
            [0, 64, 128, 192].map(|at| self.word(position + at)),
            Codeword::MAX_LEN,
        )
    }
}

/// A place in the input, and the bytes decoded before it.
pub(super) struct Cursor<'a> {
    pub input: Input<'a>,
    pub position: usize,
    pub out: &'a mut Vec<u8>,
    /// The most bytes that `out` may come to hold.
    pub full: usize,
}

impl<'a> Cursor<'a> {
    /// A cursor that may decode `room` bytes.
    pub fn new(input: Input<'a>, position: usize, out: &'a mut Vec<u8>, room: u64) -> Self {
        let full = out.len().saturating_add(room.try_into().unwrap_or(usize::MAX));
        Cursor { input, position, out, full }
    }
}

/// Why decoding cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The next code is the EOF, of this many bits.
    Eof(usize),
    /// The next bits begin no code.
    Invalid,
    /// The next code does not end within the limit.
    Limit,
    /// The next code is a byte's, but there is no room for it.
    Full,
}
