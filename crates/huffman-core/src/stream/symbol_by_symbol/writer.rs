//! Writing symbols and raw bits into a vector.

use std::mem::ManuallyDrop;

use super::codebook::{Codebook, as_number};
use super::{Filling, MAX_RAW_BITS};
use crate::{BitOrder, Error, Result, Symbol};

/// Writes what [`SymbolReader`](crate::SymbolReader) reads. It allocates only to grow its vector.
/// If it is dropped without [`SymbolWriter::finish`], it fills the last byte with zeros.
///
/// ```
/// use huffman_core::{BitOrder, Code, Codebook, Filling, SymbolWriter};
///
/// let (code, mut bytes) = (Codebook::new(&Code::from_lengths([(700, 1), (800, 2)])?), Vec::new());
/// let mut writer = SymbolWriter::new(&mut bytes, BitOrder::MsbFirst);
/// writer.write_symbol(&code, 800)?;
/// writer.write_bits(5, 3);
/// writer.write_symbol(&code, 700)?;
/// writer.finish(Filling::Ones);
/// assert_eq!(bytes, [0b10_101_0_11]);
/// # Ok::<(), huffman_core::Error>(())
/// ```
#[derive(Debug)]
pub struct SymbolWriter<'a> {
    bytes: &'a mut Vec<u8>,
    /// Where in `bytes` the stream begins.
    start: usize,
    order: BitOrder,
    /// Its low `pending_len` bits, fewer than 32, follow `bytes`.
    pending: u64,
    pending_len: u32,
}

impl<'a> SymbolWriter<'a> {
    /// A writer that appends to `bytes`.
    #[inline]
    pub fn new(bytes: &'a mut Vec<u8>, order: BitOrder) -> Self {
        SymbolWriter { start: bytes.len(), bytes, order, pending: 0, pending_len: 0 }
    }

    /// The number of bits written.
    #[inline]
    pub fn bit_offset(&self) -> u64 {
        8 * (self.bytes.len() - self.start) as u64 + u64::from(self.pending_len)
    }

    /// Writes the codeword of `symbol`.
    ///
    /// # Errors
    /// [`Error::UnknownSymbol`], and then nothing is written.
    #[inline(always)]
    pub fn write_symbol(&mut self, code: &Codebook, symbol: Symbol) -> Result<()> {
        if let Some((number, len)) = code.short_codeword(symbol, self.order) {
            self.push(number, len);
            return Ok(());
        }
        // A copy takes the slow path, so that this writer can stay in registers.
        let mut copy = ManuallyDrop::new(SymbolWriter { bytes: &mut *self.bytes, ..*self });
        copy.write_any_symbol(code, symbol)?;
        (self.pending, self.pending_len) = (copy.pending, copy.pending_len);
        Ok(())
    }

    /// Writes the low `count` bits of `number`, as [`read_bits`](crate::SymbolReader::read_bits) reads them.
    ///
    /// # Panics
    /// If `count` is above 32.
    #[inline(always)]
    pub fn write_bits(&mut self, number: u32, count: u32) {
        assert!(count <= MAX_RAW_BITS, "at most {MAX_RAW_BITS} bits can be written at once");
        self.push((u64::from(number) & !(!0 << count)) as u32, count);
    }

    /// Fills the last byte, and writes all that is pending.
    #[inline(always)]
    pub fn finish(self, filling: Filling) {
        ManuallyDrop::new(self).write_pending(filling);
    }

    #[inline(always)]
    fn write_pending(&mut self, filling: Filling) {
        let end = self.bytes.len() + self.pending_len.div_ceil(8) as usize;
        self.write_bits(
            if filling == Filling::Ones { !0 } else { 0 },
            u32::BITS - self.pending_len,
        );
        self.bytes.truncate(end);
    }

    #[cold]
    fn write_any_symbol(&mut self, code: &Codebook, symbol: Symbol) -> Result<()> {
        let bit_offset = self.bit_offset();
        let codeword = code.code.get(symbol).ok_or(Error::UnknownSymbol { symbol, bit_offset })?;
        codeword.pieces().for_each(|(bits, len)| self.push(as_number(bits, len, self.order), len));
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, number: u32, len: u32) {
        self.pending = match self.order {
            BitOrder::LsbFirst => self.pending | u64::from(number) << self.pending_len,
            BitOrder::MsbFirst => self.pending << len | u64::from(number),
        };
        self.pending_len += len;
        if self.pending_len >= u32::BITS {
            self.pending_len -= u32::BITS;
            let (word, rest) = match self.order {
                BitOrder::LsbFirst => ((self.pending as u32).to_le_bytes(), self.pending >> 32),
                BitOrder::MsbFirst => {
                    (((self.pending >> self.pending_len) as u32).to_be_bytes(), self.pending)
                }
            };
            self.bytes.extend_from_slice(&word);
            self.pending = rest;
        }
    }
}

impl Drop for SymbolWriter<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.write_pending(Filling::Zeros);
    }
}
