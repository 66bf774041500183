//! Decoding in one lane, with full care: any code length, the EOF, bad bits and the end of input.

use std::sync::OnceLock;

use super::input::{Cursor, Input, Stop};
use super::search::Search;
use crate::codeword::Leaf;
use crate::kernel::{DecodeTable, Entry, ROUND_BITS};
use crate::tuning::{FIRST_TABLE_WIDTH, PATIENT_STEPS};
use crate::{Code, Kernel, Symbol};

/// What it takes to decode bytes one at a time.
#[derive(Clone)]
pub(super) struct Steps {
    pub code: Code,
    pub eof: Option<Leaf>,
    pub table: DecodeTable,
    search: OnceLock<Search>,
}

impl Steps {
    #[inline]
    pub fn new(code: Code, eof: Option<Symbol>) -> Steps {
        let table = DecodeTable::of_single_bytes(code.bytes(eof), FIRST_TABLE_WIDTH);
        let eof = eof.and_then(|eof| code.leaf(eof)).copied();
        Steps { code, eof, table, search: OnceLock::new() }
    }

    pub fn bytes(&self) -> impl Iterator<Item = &Leaf> {
        self.code.bytes(self.eof.map(|eof| eof.symbol))
    }

    pub fn search(&self) -> &Search {
        let eof = self.eof.map(|eof| eof.symbol);
        self.search
            .get_or_init(|| Search::new(&self.code, |symbol| symbol < 256 || Some(symbol) == eof))
    }

    /// The byte whose code begins at `position`, and the length of that code.
    #[inline(always)]
    pub fn next(&self, input: Input<'_>, position: usize) -> Result<(u8, usize), Stop> {
        let word = input.peek(position);
        let mut entry = self.table.get(word);
        if entry.count() == 0 {
            entry = self.table.get_long(entry, word);
            if entry == Entry::STALL {
                return self.next_beyond_table(input, position);
            }
        }
        if position + entry.bits() > input.limit {
            return Err(Stop::Limit);
        }
        Ok((entry.bytes()[0], entry.bits()))
    }

    /// As [`Steps::next`], for bits that no table is likely to have.
    #[inline]
    pub fn next_beyond_table(
        &self,
        input: Input<'_>,
        position: usize,
    ) -> Result<(u8, usize), Stop> {
        let (symbol, len) = match self.search.get() {
            Some(search) => search.next(input, position)?,
            None => self.first_search(input, position)?,
        };
        match self.eof {
            Some(eof) if eof.symbol == symbol => Err(Stop::Eof(len)),
            _ => Ok((symbol as u8, len)),
        }
    }

    /// Most streams get beyond the table only for their EOF, which is not worth building the search for.
    #[cold]
    fn first_search(&self, input: Input<'_>, position: usize) -> Result<(Symbol, usize), Stop> {
        let is_next = |eof: &Leaf| eof.len <= (eof.bits ^ input.word(position)).trailing_zeros();
        match self.eof.filter(is_next) {
            Some(eof) if position + eof.len as usize > input.limit => Err(Stop::Limit),
            Some(eof) => Ok((eof.symbol, eof.len as usize)),
            None => self.search().next(input, position),
        }
    }

    #[inline(always)]
    pub fn step(&self, cursor: &mut Cursor<'_>) -> Result<(), Stop> {
        let (byte, len) = self.next(cursor.input, cursor.position)?;
        if cursor.out.len() >= cursor.full {
            return Err(Stop::Full);
        }
        cursor.out.push(byte);
        cursor.position += len;
        Ok(())
    }

    /// Decodes with `table` until the cursor has reached `goal`.
    #[inline]
    pub fn walk(
        &self,
        table: &DecodeTable,
        cursor: &mut Cursor<'_>,
        goal: usize,
        kernel: Kernel,
    ) -> Result<(), Stop> {
        while cursor.position < goal {
            let (start, end) = (cursor.position, goal.min(cursor.input.limit));
            cursor.position =
                kernel.walk(table, cursor.input.bytes, start..end, cursor.out, cursor.full);
            let is_stuck = cursor.position < start + ROUND_BITS;
            for _ in 0..if is_stuck { PATIENT_STEPS } else { 1 } {
                if cursor.position < goal {
                    self.step(cursor)?;
                }
            }
        }
        Ok(())
    }
}
