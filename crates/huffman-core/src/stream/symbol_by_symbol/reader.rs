//! Reading symbols and raw bits from a slice.

use super::codebook::{Codebook, MAX_WIDTH};
use super::{Filling, MAX_RAW_BITS};
use crate::stream::decoder::{Input, PEEK_BITS, Stop};
use crate::{BitOrder, Codeword, Error, Result, Symbol};

const _: () = assert!((MAX_RAW_BITS + MAX_WIDTH) as usize <= PEEK_BITS);

const BATCH_BYTES: usize = 128;

/// Reads symbols of any codes, and raw bits between them, from a slice. It allocates nothing of its
/// own, and after an error it stands where it stood.
///
/// ```
/// use huffman_core::{BitOrder, Code, Codebook, Filling, SymbolReader};
///
/// let code = Codebook::new(&Code::from_lengths([(700, 1), (800, 2)])?);
/// let mut reader = SymbolReader::new(&[0b10_101_0_11], BitOrder::MsbFirst);
/// assert_eq!(reader.read_symbol(&code)?, 800);
/// assert_eq!(reader.read_bits(3)?, 5);
/// assert_eq!(reader.read_symbol(&code)?, 700);
/// assert!(reader.is_at_end(Filling::Ones));
/// # Ok::<(), huffman_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SymbolReader<'a> {
    bytes: &'a [u8],
    order: BitOrder,
    /// In bits.
    position: usize,
    /// At least [`MAX_WIDTH`] bits from `position` on. They were loaded during the read before, so
    /// a look-up need not wait for a load.
    window: u64,
}

impl<'a> SymbolReader<'a> {
    /// A reader at the first bit of `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8], order: BitOrder) -> Self {
        SymbolReader { bytes, order, position: 0, window: peek(bytes, 0, order) }
    }

    /// The number of bits read.
    #[inline]
    pub fn bit_offset(&self) -> u64 {
        self.position as u64
    }

    /// Whether all that is left is at most seven bits of `filling`.
    #[inline]
    pub fn is_at_end(&self, filling: Filling) -> bool {
        let left @ ..8 = self.bits_left() else { return false };
        let expected = if filling == Filling::Ones { (1 << left) - 1 } else { 0 };
        first_bits(self.window, left as u32, self.order) == expected
    }

    /// Reads one codeword of `code`.
    ///
    /// # Errors
    /// [`Error::NoCodeword`] or [`Error::OutOfBits`].
    #[inline(always)]
    pub fn read_symbol(&mut self, code: &Codebook) -> Result<Symbol> {
        let entry = code.look_up(self.window, self.order);
        if u32::from(entry.len) <= MAX_WIDTH && usize::from(entry.len) <= self.bits_left() {
            self.advance(entry.len.into());
            return Ok(entry.symbol);
        }
        let (symbol, len) = search(code, self.bytes, self.position, self.order)?;
        self.position += len;
        self.advance(0);
        Ok(symbol)
    }

    /// Appends symbols to `text` as long as they are bytes, faster than [`Self::read_symbol`] does.
    /// It stops before a symbol above 255 or of no bits, and where `read_symbol` would fail.
    #[inline(always)]
    pub fn read_bytes(&mut self, code: &Codebook, text: &mut Vec<u8>) {
        loop {
            let mut batch = [0; BATCH_BYTES];
            let filled = self.read_pairs(code, &mut batch);
            text.extend_from_slice(&batch[..filled]);
            if code.least_len(self.window, self.order) > self.bits_left() {
                return;
            }
            let mut ahead = self.clone();
            match ahead.read_symbol(code).map(u8::try_from) {
                Ok(Ok(byte)) if ahead.position > self.position => text.push(byte),
                _ => return,
            }
            *self = ahead;
        }
    }

    /// Reads a number of `count` bits. Its first bit is the highest with [`BitOrder::MsbFirst`],
    /// and the lowest with [`BitOrder::LsbFirst`].
    ///
    /// # Errors
    /// [`Error::OutOfBits`].
    ///
    /// # Panics
    /// If `count` is above 32.
    #[inline(always)]
    pub fn read_bits(&mut self, count: u32) -> Result<u32> {
        assert!(count <= MAX_RAW_BITS, "at most {MAX_RAW_BITS} bits can be read at once");
        if count as usize > self.bits_left() {
            return Err(Error::OutOfBits { bit_offset: self.bit_offset() });
        }
        Ok(first_bits(self.advance(count), count, self.order))
    }

    /// Skips the rest of a byte that is partly read.
    #[inline]
    pub fn align_to_byte(&mut self) {
        self.advance((self.position.wrapping_neg() % 8) as u32);
    }

    /// Fills `batch` with one or two bytes from each look-up, while the table has them. Returns how many.
    #[inline(always)]
    fn read_pairs(&mut self, code: &Codebook, batch: &mut [u8; BATCH_BYTES]) -> usize {
        let mut filled = 0;
        while let Some(pair) = batch.get_mut(filled..filled + 2) {
            let entry = code.look_up(self.window, self.order);
            if entry.byte_count == 0 || usize::from(entry.pair_len) > self.bits_left() {
                break;
            }
            pair.copy_from_slice(&[entry.symbol as u8, entry.second_byte]);
            filled += usize::from(entry.byte_count);
            self.advance(entry.pair_len.into());
        }
        filled
    }

    #[inline(always)]
    fn bits_left(&self) -> usize {
        8 * self.bytes.len() - self.position
    }

    /// Moves on by `len` bits, and returns the bits from the old position on.
    #[inline(always)]
    fn advance(&mut self, len: u32) -> u64 {
        let word = peek(self.bytes, self.position, self.order);
        self.position += len as usize;
        self.window = if self.order == BitOrder::LsbFirst { word >> len } else { word << len };
        word
    }
}

/// At least [`PEEK_BITS`] from `position` on, the first one lowest or highest as `order` has it.
/// Those past the end of `bytes` mean nothing.
#[inline(always)]
fn peek(bytes: &[u8], position: usize, order: BitOrder) -> u64 {
    // Near the end the last eight bytes are shifted further, which needs no branch.
    let (start, word) = match bytes.len().checked_sub(8) {
        Some(last) => {
            let start = last.min(position / 8);
            (start, u64::from_le_bytes(*bytes[start..].first_chunk().expect("eight bytes")))
        }
        None => (0, Input { bytes, limit: 0 }.peek(0)),
    };
    let shift = (position - 8 * start) as u32;
    match order {
        BitOrder::LsbFirst => word.wrapping_shr(shift),
        BitOrder::MsbFirst => word.swap_bytes().wrapping_shl(shift),
    }
}

#[inline(always)]
fn first_bits(word: u64, count: u32, order: BitOrder) -> u32 {
    let low = if order == BitOrder::LsbFirst { word } else { word.rotate_left(count) };
    (low & !(!0 << count)) as u32
}

/// Finds a long codeword, or the error. It takes no reader, so that one can stay in registers.
#[cold]
fn search(
    code: &Codebook,
    bytes: &[u8],
    position: usize,
    order: BitOrder,
) -> Result<(Symbol, usize)> {
    let (rest, mut reversed) = (&bytes[position / 8..], [0; Codeword::MAX_LEN / 8 + 1]);
    let limit = 8 * rest.len().min(reversed.len());
    let bytes = match order {
        BitOrder::LsbFirst => rest,
        BitOrder::MsbFirst => {
            reversed.iter_mut().zip(rest).for_each(|(to, from)| *to = from.reverse_bits());
            &reversed
        }
    };
    let bit_offset = position as u64;
    code.search.next(Input { bytes, limit }, position % 8).map_err(|stop| match stop {
        Stop::Limit => Error::OutOfBits { bit_offset },
        _ => Error::NoCodeword { bit_offset },
    })
}
