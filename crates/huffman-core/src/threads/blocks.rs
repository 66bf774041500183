//! Cutting input into blocks.

use std::io::ErrorKind;

use crate::io::{Idle, Source};
use crate::tuning::THREADED_FROM_BYTES;
use crate::{Error, Result};

/// A stretch of the input.
#[derive(Default)]
pub(crate) struct Block<'a> {
    borrowed: Option<&'a [u8]>,
    buffer: Vec<u8>,
    filled: usize,
    /// Where its first byte stands in the input.
    pub offset: u64,
    pub is_last: bool,
    /// Whether other threads are at work, so that it pays to prepare the block before its turn.
    pub in_parallel: bool,
}

impl Block<'_> {
    pub fn bytes(&self) -> &[u8] {
        self.borrowed.unwrap_or(&self.buffer[..self.filled])
    }
}

/// Cuts a source into blocks of `size` bytes and one shorter last block. Each repeats the final
/// `overlap` bytes of the one before.
///
/// The cuts do not depend on how a reader chunks its data. But a block ends early where its
/// reader is [`Idle`].
pub(crate) struct Blocks<'a> {
    source: Source<'a>,
    size: usize,
    overlap: usize,
    always_full: bool,
    repeated: Vec<u8>,
    offset: u64,
}

impl<'a> Blocks<'a> {
    pub fn new(source: Source<'a>, size: usize, overlap: usize) -> Self {
        Blocks { source, size, overlap, always_full: false, repeated: Vec::new(), offset: 0 }
    }

    /// Waits for a reader that is idle, for work whose output depends on the cuts.
    pub fn always_full(self) -> Self {
        Blocks { always_full: true, ..self }
    }

    /// Whether the input is known to be worth threads.
    pub(super) fn is_long(&self) -> bool {
        match self.source {
            Source::Slice(slice) => slice.len() >= THREADED_FROM_BYTES,
            Source::Reader(_) => self.offset >= THREADED_FROM_BYTES as u64,
        }
    }

    /// Waits for an idle reader only as long as the block `is_wanted`.
    pub(super) fn read(
        &mut self,
        block: &mut Block<'a>,
        is_wanted: impl Fn() -> bool,
    ) -> Result<()> {
        block.offset = self.offset;
        match &mut self.source {
            Source::Slice(slice) => {
                let rest = &slice[self.offset as usize..];
                block.borrowed = Some(&rest[..rest.len().min(self.size)]);
                block.is_last = rest.len() <= self.size;
            }
            Source::Reader(reader) => {
                if block.buffer.is_empty() {
                    block.buffer = vec![0; self.size];
                }
                block.buffer[..self.repeated.len()].copy_from_slice(&self.repeated);
                (block.filled, block.is_last) = (self.repeated.len(), false);
                let may_end_at = |filled| filled > self.overlap && !self.always_full;
                while block.filled < self.size && !block.is_last {
                    match reader.read(&mut block.buffer[block.filled..]) {
                        Ok(read) => {
                            (block.filled, block.is_last) = (block.filled + read, read == 0)
                        }
                        Err(error) if error.kind() != ErrorKind::Interrupted || !is_wanted() => {
                            return Err(Error::Read(error));
                        }
                        Err(error) if Idle::is(&error) && may_end_at(block.filled) => break,
                        Err(_) => {}
                    }
                }
                self.repeated.clear();
                self.repeated.extend(&block.bytes()[block.filled.saturating_sub(self.overlap)..]);
            }
        }
        self.offset += block.bytes().len().saturating_sub(self.overlap) as u64;
        Ok(())
    }
}
