//! Input cut into blocks and output gathered from them, for slices and streams alike.

mod relay;

use std::io::{self, Read, Write};

pub(crate) use relay::relay;

use crate::{Error, Result};

/// Large enough that a system call or a hand-over between threads costs little for each byte,
/// and small enough that a block and what it turns into stay in one core's cache.
pub(crate) const BLOCK_BYTES: usize = 128 << 10;
/// A shorter input is done before a second thread would be of use.
const LONG_INPUT_BYTES: usize = 512 << 10;

pub(crate) enum Source<'a> {
    Slice(&'a [u8]),
    Reader(&'a mut (dyn Read + Send)),
}

pub(crate) enum Sink<'a> {
    Memory(&'a mut Vec<u8>),
    Writer(&'a mut (dyn Write + Send)),
}

impl Sink<'_> {
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match self {
            Sink::Memory(memory) => {
                memory.try_reserve(bytes.len()).map_err(|full| Error::Write(full.into()))?;
                memory.extend_from_slice(bytes);
                Ok(())
            }
            Sink::Writer(writer) => writer.write_all(bytes).map_err(Error::Write),
        }
    }

    /// Takes whatever `produce` appends to a vector: the final one if there is one, else `spare`.
    pub fn fill<T>(
        &mut self,
        spare: &mut Vec<u8>,
        produce: impl FnOnce(&mut Vec<u8>) -> T,
    ) -> Result<T> {
        if let Sink::Memory(memory) = self {
            return Ok(produce(memory));
        }
        spare.clear();
        let result = produce(spare);
        self.write(spare)?;
        Ok(result)
    }

    /// Where in memory the next byte will go.
    pub fn next_address(&self) -> Option<usize> {
        if let Sink::Memory(memory) = self { Some(memory.as_ptr_range().end.addr()) } else { None }
    }

    pub fn flush(&mut self) -> Result<()> {
        match self {
            Sink::Memory(_) => Ok(()),
            Sink::Writer(writer) => writer.flush().map_err(Error::Write),
        }
    }
}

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
/// `overlap` bytes of the one before. The cuts do not depend on how a reader chunks its data.
pub(crate) struct Blocks<'a> {
    source: Source<'a>,
    size: usize,
    overlap: usize,
    repeated: Vec<u8>,
    offset: u64,
}

impl<'a> Blocks<'a> {
    pub fn new(source: Source<'a>, size: usize, overlap: usize) -> Self {
        Blocks { source, size, overlap, repeated: Vec::new(), offset: 0 }
    }

    /// Whether the input is known to be worth threads.
    fn is_long(&self) -> bool {
        match self.source {
            Source::Slice(slice) => slice.len() >= LONG_INPUT_BYTES,
            Source::Reader(_) => self.offset >= LONG_INPUT_BYTES as u64,
        }
    }

    fn read(&mut self, block: &mut Block<'a>) -> Result<()> {
        block.offset = self.offset;
        match &mut self.source {
            Source::Slice(slice) => {
                let rest = &slice[self.offset as usize..];
                block.borrowed = Some(&rest[..rest.len().min(self.size)]);
            }
            Source::Reader(reader) => {
                if block.buffer.is_empty() {
                    block.buffer = vec![0; self.size];
                }
                let (repeated, fresh) = block.buffer.split_at_mut(self.repeated.len());
                repeated.copy_from_slice(&self.repeated);
                block.filled = repeated.len() + read_fully(reader, fresh).map_err(Error::Read)?;
                self.repeated.clear();
                self.repeated.extend_from_slice(&block.buffer[self.size - self.overlap..]);
            }
        }
        block.is_last = block.bytes().len() < self.size;
        self.offset += (self.size - self.overlap) as u64;
        Ok(())
    }
}

/// Fills `buffer`, or as much of it as the reader has left.
fn read_fully(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(read) => filled += read,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}
