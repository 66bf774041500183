//! Where output goes.

use std::io::{Seek, SeekFrom, Write};

use crate::{Error, Result};

pub(crate) trait Draft: Write + Seek + Send {}
impl<W: Write + Seek + Send> Draft for W {}

pub(crate) enum Sink<'a> {
    Memory(&'a mut Vec<u8>),
    Writer(&'a mut (dyn Write + Send)),
    /// A writer that nobody sees yet, so that a part can be written again.
    Draft(&'a mut dyn Draft),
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
            Sink::Draft(writer) => writer.write_all(bytes).map_err(Error::Write),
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

    /// Says that about this much is to come, which spares memory from growing by steps.
    #[inline]
    pub fn expect(&mut self, bytes: u64) {
        if let Sink::Memory(memory) = self {
            // If there is no room after all, a later write says so.
            let _ = memory.try_reserve(bytes.try_into().unwrap_or(0));
        }
    }

    /// Where in memory the output will stand after so many more bytes.
    pub fn address_after(&self, bytes: usize) -> Option<usize> {
        let Sink::Memory(memory) = self else { return None };
        Some(memory.as_ptr_range().end.addr().wrapping_add(bytes))
    }

    /// The place of the next byte, if this sink can go back to it.
    pub fn mark(&mut self) -> Result<Option<u64>> {
        match self {
            Sink::Memory(memory) => Ok(Some(memory.len() as u64)),
            Sink::Writer(_) => Ok(None),
            Sink::Draft(writer) => writer.stream_position().map(Some).map_err(Error::Write),
        }
    }

    /// A draft is not truncated, so what follows must be at least as long as what it replaces.
    pub fn go_back(&mut self, mark: u64) -> Result<()> {
        match self {
            Sink::Memory(memory) => memory.truncate(mark as usize),
            Sink::Writer(_) => unreachable!("a writer gives no mark"),
            Sink::Draft(writer) => drop(writer.seek(SeekFrom::Start(mark)).map_err(Error::Write)?),
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        match self {
            Sink::Memory(_) => Ok(()),
            Sink::Writer(writer) => writer.flush().map_err(Error::Write),
            Sink::Draft(writer) => writer.flush().map_err(Error::Write),
        }
    }
}
