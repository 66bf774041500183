//! Reading one member from input that comes piece by piece: its header, its blocks and its trailer.

use super::blocks_in::BlockReader;
use super::frame::{Check, HeaderReader, TRAILER_BYTES, refuse};
use crate::{Error, HeaderProblem, Options, Result};

#[derive(Default)]
pub(super) struct MemberReader {
    header: HeaderReader,
    pub blocks: BlockReader,
    /// Whether another decoder has read the rest of the blocks.
    pub is_at_trailer: bool,
    pub check: Check,
    /// The bytes of the member that are used up.
    pub offset: u64,
    pub is_done: bool,
}

impl MemberReader {
    /// Takes a step, and appends any text that it gives. Returns how many bytes of `input` are used
    /// up, or nothing if it is too short.
    pub fn advance(
        &mut self,
        input: &[u8],
        text: &mut Vec<u8>,
        options: &Options,
    ) -> Result<Option<usize>> {
        let start = text.len();
        let used = if !self.header.is_done() {
            self.header.advance(input, self.offset)?
        } else if !self.blocks.is_done() && !self.is_at_trailer {
            let used = self.blocks.advance(input, self.offset, text, options);
            let used = used.and_then(|used| self.accept(&text[start..], options).map(|()| used));
            used.inspect_err(|_| text.truncate(start))?
        } else {
            let Some(trailer) = input.first_chunk() else { return Ok(None) };
            self.check.verify(trailer)?;
            self.is_done = true;
            Some(TRAILER_BYTES)
        };
        self.offset += used.unwrap_or(0) as u64;
        Ok(used)
    }

    /// Adds text to the check, unless it passes the size bound.
    pub fn accept(&mut self, text: &[u8], options: &Options) -> Result<()> {
        self.check.add(text);
        options.check_size(self.check.length)
    }

    /// The error for input that ends before the next step can be taken.
    pub fn cut_short(&self) -> Error {
        match self.header.is_done() {
            true => Error::CutShort { bit_offset: 8 * self.offset, decoded: self.check.length },
            false => refuse(self.offset, HeaderProblem::CutShort),
        }
    }
}
