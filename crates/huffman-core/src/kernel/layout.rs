//! The tables and buffers that kernels share with the code that drives them.

/// The bits that one unaligned 64-bit load or store is sure to cover, in whole bytes.
pub(crate) const WORD_BITS: usize = 56;

/// The bits of input that index a [`DecodeTable`]. At 16 KiB it stays in the first-level cache.
pub(crate) const TABLE_BITS: usize = 12;
/// The look-ups that one load of input feeds. That many in every lane are a round.
pub(crate) const LOOKUPS: usize = WORD_BITS / TABLE_BITS;
/// The most that a lane advances in a round.
pub(crate) const ROUND_BITS: usize = LOOKUPS * TABLE_BITS;
/// Enough to hide the latency of a look-up, and few enough to keep each lane in a register.
pub(crate) const LANES: usize = 8;
/// The entries that a lane can record.
pub(crate) const LANE_CAPACITY: usize = 4096;
/// The gap between lanes keeps their stores out of each other's cache sets.
pub(super) const LANE_STRIDE: usize = LANE_CAPACITY + 80;

/// Up to three decoded bytes. From the lowest bit up: the bits they took (6), their number (2),
/// and the bytes. The length comes first so that the entry itself serves as a shift count.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Entry(pub(super) u32);

impl Entry {
    /// No bytes and no bits: the next code is long, invalid or the EOF.
    pub const STALL: Entry = Entry(0);
    pub const MAX_BYTES: usize = 3;
    pub const MAX_BITS: usize = 63;

    /// The entry with one more byte, whose code has `bits` bits.
    pub fn then(self, byte: u8, bits: usize) -> Entry {
        debug_assert!(self.count() < Self::MAX_BYTES && self.bits() + bits <= Self::MAX_BITS);
        Entry(self.0 + bits as u32 + (1 << 6) + (u32::from(byte) << (8 + 8 * self.count())))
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
}

/// What each [`TABLE_BITS`] bits of input begin with.
// Invariant, on which the bounds of `scan` rest: no entry takes more than `TABLE_BITS` bits.
pub(crate) struct DecodeTable(Box<[Entry; 1 << TABLE_BITS]>);

impl DecodeTable {
    /// Takes each byte with its code (first bit lowest) and the code's length, which is not 0.
    pub fn new(codes: impl Iterator<Item = (u8, u64, usize)>) -> Self {
        let mut codes: Vec<_> = codes.filter(|&(_, _, len)| len <= TABLE_BITS).collect();
        codes.sort_unstable_by_key(|&(_, _, len)| len);
        // Grown a bit at a time: doubling the table repeats the shorter entries, and the runs of
        // codes that have exactly the new width then take their one place each.
        let mut runs: [Vec<(usize, Entry)>; TABLE_BITS + 1] = Default::default();
        runs[0].push((0, Entry::STALL));
        let mut table = Vec::with_capacity(1 << TABLE_BITS);
        table.push(Entry::STALL);
        for width in 1..=TABLE_BITS {
            table.extend_from_within(..);
            let (shorter, longest) = runs.split_at_mut(width);
            for &(byte, bits, len) in codes.iter().take_while(|&&(_, _, len)| len <= width) {
                for &(start, entry) in &shorter[width - len] {
                    let (index, entry) =
                        (start | (bits as usize) << (width - len), entry.then(byte, len));
                    table[index] = entry;
                    if entry.count() < Entry::MAX_BYTES && width + codes[0].2 <= TABLE_BITS {
                        longest[0].push((index, entry));
                    }
                }
            }
        }
        DecodeTable(table.try_into().unwrap_or_else(|_| unreachable!("doubled TABLE_BITS times")))
    }

    #[inline(always)]
    pub fn get(&self, bits: u64) -> Entry {
        self.0[bits as usize % (1 << TABLE_BITS)]
    }
}

/// Where each lane stands in the input, and the entries that it has looked up.
pub(crate) struct Lanes {
    /// In bits.
    pub positions: [usize; LANES],
    /// The number of entries in each lane.
    pub filled: usize,
    pub(super) entries: Box<[[Entry; LANE_STRIDE]; LANES]>,
}

impl Lanes {
    pub fn new() -> Self {
        let mut entries = Box::<[[Entry; LANE_STRIDE]; LANES]>::new_uninit();
        // SAFETY: the write covers the allocation, and zero bytes are a valid `Entry`.
        let entries = unsafe {
            entries.as_mut_ptr().write_bytes(0, 1);
            entries.assume_init()
        };
        Lanes { positions: [0; LANES], filled: 0, entries }
    }

    pub fn entries(&self, lane: usize) -> &[Entry] {
        &self.entries[lane][..self.filled]
    }

    pub fn last_entry(&mut self, lane: usize) -> &mut Entry {
        &mut self.entries[lane][self.filled - 1]
    }
}

/// The code of each byte, in the shapes that the encoding kernels read.
pub(crate) struct EncodeTable {
    /// The code in the top bits and its length in the low byte.
    pub(super) words: [u64; 256],
    /// For vector look-ups: the low and high byte of a code of up to 16 bits, and its length.
    pub(super) planes: [[u8; 256]; 3],
    /// The length of a code in a text that suits it, in bits.
    pub(super) mean_len: f32,
}

impl EncodeTable {
    /// Stands for the length of a code that is missing or too long: it overflows any word.
    const TOO_LONG: u8 = WORD_BITS as u8 + 1;
    /// Codes must stay clear of the low bits of a word, where the lengths of a group add up.
    const MAX_WORD_CODE: usize = 48;

    /// Takes each byte with its code (first bit lowest) and the code's length.
    pub fn new(codes: impl Iterator<Item = (u8, u64, usize)>) -> Self {
        let mut table = EncodeTable {
            words: [Self::TOO_LONG.into(); 256],
            planes: [[0; 256], [0; 256], [Self::TOO_LONG; 256]],
            mean_len: 0.0,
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
