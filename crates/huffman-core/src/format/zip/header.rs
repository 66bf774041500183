//! The table of counts at the start of a 0x0BC0 file.

use std::cmp::Reverse;
use std::io::Read;

use crate::format::header::{Field, FieldReader, Meaning};
use crate::{BitOrder, Code, Counts, Error, HeaderProblem, Result, TieRule};

/// The bit order of the payload.
pub const BIT_ORDER: BitOrder = BitOrder::MsbFirst;
/// The first two bytes of a file.
pub const SIGNATURE: [u8; 2] = [0x0B, 0xC0];
/// Java reads counts as signed.
const MAX_COUNT: u64 = i32::MAX as u64;

/// The table at the start of a file.
#[derive(Clone, Debug)]
pub struct Header {
    /// In the file's order, which ties depend on.
    pub(super) table: Vec<(u8, u64)>,
    size: u64,
}

/// The order in which leaves enter the queue.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LeafOrder {
    Table,
    Ascending,
}

impl LeafOrder {
    /// As the handout has it for `fifo`, and the jars for their rules.
    pub fn usual(rule: TieRule) -> LeafOrder {
        if rule == TieRule::Fifo { LeafOrder::Table } else { LeafOrder::Ascending }
    }
}

impl Header {
    /// Reads a header.
    ///
    /// The header is 0B C0, the number of entries in 4 bytes, and for each a byte and its count in
    /// 4 bytes. Numbers are big-endian.
    ///
    /// # Errors
    /// [`Error::Header`] or [`Error::Read`].
    pub fn read(file: impl Read) -> Result<Header> {
        Self::read_fields(file, None)
    }

    /// `fields` gets each field that could be read, also on an error.
    ///
    /// # Errors
    /// As [`Header::read`].
    pub fn read_fields(file: impl Read, fields: Option<&mut Vec<Field>>) -> Result<Header> {
        let mut reader = FieldReader::new(file, "0x0BC0", fields);
        let found = reader.number(2, |_| Meaning::Signature)? as u16;
        if found.to_be_bytes() != SIGNATURE {
            return Err(reader.refuse(HeaderProblem::Signature { found }));
        }
        let entries = reader.entries()?;
        let mut table = Vec::with_capacity(entries as usize);
        for _ in 0..entries {
            table.push((reader.symbol()?, reader.number(4, Meaning::Count)?));
        }
        Ok(Header { table, size: reader.offset })
    }

    /// The number of bytes in the header.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Each byte with its count, in the file's order.
    pub fn table(&self) -> &[(u8, u64)] {
        &self.table
    }

    /// The length of the text.
    pub fn text_length(&self) -> u64 {
        self.table.iter().map(|&(_, count)| count).sum()
    }

    /// The length of the payload. Every rule gives an optimal code, so all agree on it.
    pub fn payload_bytes(&self) -> u64 {
        self.code(TieRule::Fifo).cost(&self.counts()).unwrap_or(0).div_ceil(8) as u64
    }

    /// The code under `rule`. Leaves enter in table order for `fifo`, and ascending otherwise.
    /// [`Header::find_code`] tries the other orders too.
    pub fn code(&self, rule: TieRule) -> Code {
        self.code_in(LeafOrder::usual(rule), rule)
    }

    pub(super) fn code_in(&self, order: LeafOrder, rule: TieRule) -> Code {
        let mut leaves =
            Vec::from_iter(self.table.iter().map(|&(byte, count)| (byte.into(), count)));
        if order == LeafOrder::Ascending {
            leaves.sort_unstable();
        }
        Code::from_weights(&leaves, rule)
    }

    /// How often the table says that each byte occurs.
    pub fn counts(&self) -> Counts {
        let mut counts = [0; 256];
        self.table.iter().for_each(|&(byte, count)| counts[usize::from(byte)] = count);
        counts.into()
    }

    /// The ascending table for a text with these counts.
    pub(super) fn of(counts: &Counts) -> Result<Header> {
        let table = Vec::from_iter(counts.present());
        match table.iter().find(|&&(_, count)| count > MAX_COUNT) {
            Some(&(byte, count)) => Err(Error::CountTooLarge { byte, count, limit: MAX_COUNT }),
            None => Ok(Header { size: 6 + 5 * table.len() as u64, table }),
        }
    }

    /// The same entries in an order that proves `fifo`, since the jars write only ascending tables.
    ///
    /// It is the first of these that is not ascending: by falling count, by rising count, and by
    /// falling byte. The first two keep the order among equal counts, and so the tree.
    pub(super) fn proving_fifo(&self) -> Header {
        let mut table = self.table.clone();
        table.sort_unstable_by_key(|&(byte, count)| (Reverse(count), byte));
        if table.is_sorted() {
            table.sort_unstable_by_key(|&(byte, count)| (count, byte));
        }
        if table.is_sorted() {
            table.reverse();
        }
        Header { table, size: self.size }
    }

    pub(super) fn proves_fifo(&self) -> bool {
        !self.table.is_sorted() && self.table == self.proving_fifo().table
    }

    /// 0B C0, the number of entries in 4 bytes, and each byte with its count in 4, all big-endian.
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.size as usize);
        bytes.extend(SIGNATURE);
        bytes.extend((self.table.len() as u32).to_be_bytes());
        for &(byte, count) in &self.table {
            bytes.push(byte);
            bytes.extend((count as u32).to_be_bytes());
        }
        bytes
    }
}
