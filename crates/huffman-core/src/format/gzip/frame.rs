//! What stands around the blocks of a member (RFC 1952): a header, and the text's CRC and length.

use byteorder::{ByteOrder, LittleEndian};
use crc32fast::Hasher;

use crate::{Error, Result};

/// The signature, the method, no flags, no time, no hint and no system, so that equal texts give
/// equal files.
pub(super) const HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
pub(super) const TRAILER_BYTES: usize = 8;

/// The CRC and length of a text so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Check {
    crc: Hasher,
    pub length: u64,
}

impl Check {
    pub fn add(&mut self, text: &[u8]) {
        self.crc.update(text);
        self.length += text.len() as u64;
    }

    /// Adds a text that has been checked alone.
    pub fn append(&mut self, later: &Check) {
        self.crc.combine(&later.crc);
        self.length += later.length;
    }

    /// CRC32 of the text and ISIZE, its length modulo 2^32, each little-endian (RFC 1952, 2.3.1).
    pub fn trailer(&self) -> [u8; TRAILER_BYTES] {
        (u64::from(self.crc.clone().finalize()) | self.length << 32).to_le_bytes()
    }

    /// Both CRC32 and ISIZE must be the text's (RFC 1952, 2.3.1).
    pub fn verify(&self, trailer: &[u8; TRAILER_BYTES]) -> Result<()> {
        let halves = |trailer: &[u8]| [0, 4].map(|at| LittleEndian::read_u32(&trailer[at..]));
        match (halves(trailer), halves(&self.trailer())) {
            ([expected, _], [actual, _]) if expected != actual => {
                Err(Error::ChecksumMismatch { expected, actual })
            }
            ([_, expected], [_, actual]) if expected != actual => {
                Err(Error::LengthMismatch { expected, actual: self.length })
            }
            _ => Ok(()),
        }
    }
}
