//! Output that can be started over, so that a reading is written while it is still on trial.

use std::io::{Seek, SeekFrom, Write};

use crate::blocks::Sink;
use crate::{Error, Result};

pub(super) trait Draft {
    /// A sink for the text from its first byte.
    fn restart(&mut self) -> Result<Sink<'_>>;
}

impl Draft for Vec<u8> {
    fn restart(&mut self) -> Result<Sink<'_>> {
        self.clear();
        Ok(Sink::Memory(self))
    }
}

/// Needs no truncation: no reading is longer than a valid one, which so covers all before it.
pub(super) struct Overwriting<W> {
    writer: W,
    start: u64,
}

impl<W: Seek> Overwriting<W> {
    pub fn new(mut writer: W) -> Result<Self> {
        Ok(Overwriting { start: writer.stream_position().map_err(Error::Write)?, writer })
    }
}

impl<W: Write + Seek + Send> Draft for Overwriting<W> {
    fn restart(&mut self) -> Result<Sink<'_>> {
        self.writer.seek(SeekFrom::Start(self.start)).map_err(Error::Write)?;
        Ok(Sink::Writer(&mut self.writer))
    }
}
