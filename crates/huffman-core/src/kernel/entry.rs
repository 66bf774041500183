//! What a look-up in a decoding table gives.

/// Up to three decoded bytes. From the lowest bit up: the bits they took (6), their number (2),
/// and the bytes. The length comes first so that the entry itself serves as a shift count.
/// An entry with no bytes has in their place the index of a second table.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Entry(pub(super) u32);

impl Entry {
    /// No bytes and no bits: the next code is very long, invalid or the EOF.
    pub const STALL: Entry = Entry(0);
    pub const MAX_BYTES: usize = 3;
    pub const MAX_BITS: usize = 63;

    /// One byte, whose code has `bits` bits.
    pub fn of(byte: u8, bits: usize) -> Entry {
        debug_assert!(bits <= Self::MAX_BITS);
        Entry(bits as u32 + (1 << 6) + (u32::from(byte) << 8))
    }

    pub fn bits(self) -> usize {
        (self.0 & 63) as usize
    }

    pub fn count(self) -> usize {
        usize::from(self.0 as u8 >> 6)
    }

    /// The first `count` of these are the decoded bytes.
    pub fn bytes(self) -> [u8; 4] {
        (self.0 >> 8).to_le_bytes()
    }

    /// What to add to an entry of one byte, for these one or two bytes to follow it.
    pub(super) fn as_sequel(self) -> u32 {
        (self.0 & 0xFF) | (self.0 & !0xFF) << 8
    }
}
