//! Reading and writing one bit at a time.

use std::io::{self, BufRead, Write};

use crate::BitOrder;

impl BitOrder {
    /// The mask of the bit that comes at `index`, from 0 to 7.
    fn mask(self, index: u8) -> u8 {
        match self {
            BitOrder::LsbFirst => 0x01 << index,
            BitOrder::MsbFirst => 0x80 >> index,
        }
    }
}

/// Packs single bits into bytes. With [`Code::get`](crate::Code::get) it can write any symbols.
///
/// ```
/// use huffman_core::{BitOrder, BitWriter};
/// let mut writer = BitWriter::new(Vec::new(), BitOrder::MsbFirst);
/// writer.write_bits([true, false, true])?;
/// assert_eq!(writer.finish()?, [0b1010_0000]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct BitWriter<W> {
    writer: W,
    order: BitOrder,
    byte: u8,
    used: u8,
}

impl<W: Write> BitWriter<W> {
    /// Bytes go to `writer` one at a time, so give it a buffer.
    pub fn new(writer: W, order: BitOrder) -> Self {
        BitWriter { writer, order, byte: 0, used: 0 }
    }

    /// Writes each bit, `true` for 1.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_bits(&mut self, bits: impl IntoIterator<Item = bool>) -> io::Result<()> {
        for bit in bits {
            if bit {
                self.byte |= self.order.mask(self.used);
            }
            self.used = (self.used + 1) % 8;
            if self.used == 0 {
                self.writer.write_all(&[std::mem::take(&mut self.byte)])?;
            }
        }
        Ok(())
    }

    /// Fills the last byte with zeros and writes it. Without this call that byte is lost.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn finish(mut self) -> io::Result<W> {
        if self.used > 0 {
            self.writer.write_all(&[self.byte])?;
        }
        self.writer.flush()?;
        Ok(self.writer)
    }
}

/// The bits of some bytes, `true` for 1.
///
/// ```
/// use huffman_core::{BitOrder, BitReader};
/// let mut bits = BitReader::new(&[0b0000_0010][..], BitOrder::LsbFirst);
/// assert_eq!(bits.next().transpose()?, Some(false));
/// assert_eq!(bits.next().transpose()?, Some(true));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct BitReader<R> {
    bytes: io::Bytes<R>,
    order: BitOrder,
    byte: u8,
    used: u8,
}

impl<R: BufRead> BitReader<R> {
    /// Takes a byte from `reader` only when it needs a bit of it.
    pub fn new(reader: R, order: BitOrder) -> Self {
        BitReader { bytes: reader.bytes(), order, byte: 0, used: 0 }
    }
}

impl<R: BufRead> Iterator for BitReader<R> {
    type Item = io::Result<bool>;

    fn next(&mut self) -> Option<io::Result<bool>> {
        if self.used == 0 {
            match self.bytes.next()? {
                Ok(byte) => self.byte = byte,
                Err(error) => return Some(Err(error)),
            }
        }
        let bit = self.byte & self.order.mask(self.used) != 0;
        self.used = (self.used + 1) % 8;
        Some(Ok(bit))
    }
}
