//! The rest of a member through flate2, from input that comes piece by piece.

use flate2::{Decompress, FlushDecompress, Status};

use super::hand_over::{Lead, refused};
use crate::Result;
use crate::tuning::BLOCK_BYTES;

pub(super) struct Inflater {
    stream: Decompress,
    pub is_done: bool,
}

impl Inflater {
    /// `offset` is where the true blocks go on.
    pub fn new(lead: &Lead, offset: u64) -> Result<Inflater> {
        let mut stream = Decompress::new(false);
        // With room to spare, flate2 takes all of the lead. Its last byte is too short to give text.
        let dropped = &mut vec![0; lead.to_drop + 1];
        stream
            .decompress(&lead.bytes, dropped, FlushDecompress::None)
            .map_err(|_| refused(offset))?;
        Ok(Inflater { stream, is_done: false })
    }

    /// Appends some text. Returns how many bytes of `input`, which stands at `offset`, are used up,
    /// or nothing if it is too short.
    pub fn advance(
        &mut self,
        input: &[u8],
        offset: u64,
        text: &mut Vec<u8>,
    ) -> Result<Option<usize>> {
        let (start, before) = (text.len(), (self.stream.total_in(), self.stream.total_out()));
        text.resize(start + BLOCK_BYTES.min(8 * input.len() + 4096), 0);
        let status = self.stream.decompress(input, &mut text[start..], FlushDecompress::None);
        let (used, written) =
            (self.stream.total_in() - before.0, self.stream.total_out() - before.1);
        text.truncate(start + written as usize);
        self.is_done = status.map_err(|_| refused(offset + used))? == Status::StreamEnd;
        Ok((used > 0 || written > 0 || self.is_done).then_some(used as usize))
    }
}
