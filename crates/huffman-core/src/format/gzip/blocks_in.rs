//! Reading DEFLATE blocks that hold only literals, from input that comes piece by piece.

use super::block_code::{FIXED, Fields, LISTED, STORED};
use super::literals::{Experience, Literals};
use crate::stream::{Input, Stop};
use crate::{Error, Options, Result};

#[derive(Default)]
pub(super) struct BlockReader {
    state: State,
    is_final: bool,
    /// How much of the input's first byte has been used.
    pub used_bits: usize,
    /// Whether to stop before a block that may hold back-references.
    pub stops_early: bool,
    experience: Experience,
}

#[derive(Default)]
enum State {
    #[default]
    Between,
    Stored {
        left: usize,
    },
    Coded(Literals),
    Stopped,
    Done,
}

impl BlockReader {
    pub fn is_done(&self) -> bool {
        matches!(self.state, State::Done)
    }

    pub fn has_stopped_early(&self) -> bool {
        matches!(self.state, State::Stopped)
    }

    /// Takes a step in `bytes`, which stand at `offset`. Returns how many of them are used up, or
    /// nothing if they are too few.
    pub fn advance(
        &mut self,
        bytes: &[u8],
        offset: u64,
        text: &mut Vec<u8>,
        options: &Options,
    ) -> Result<Option<usize>> {
        let (input, start) = (Input { bytes, limit: 8 * bytes.len() }, self.used_bits);
        let (mut position, has_ended) = match &mut self.state {
            State::Between => match self.begin(input, offset, options)? {
                Some(position) => (position, false),
                None => return Ok(None),
            },
            State::Stored { left } => {
                let part = &bytes[..bytes.len().min(*left)];
                text.extend_from_slice(part);
                *left -= part.len();
                (8 * part.len(), *left == 0)
            }
            State::Coded(literals) => {
                let (stop, position) =
                    literals.advance(input, start, text, &mut self.experience, options);
                let offset = offset + position as u64 / 8;
                match stop {
                    Stop::Eof(len) => (position + len, true),
                    Stop::Invalid if literals.has_lengths => {
                        return Err(Error::BackReference { offset });
                    }
                    Stop::Invalid => {
                        return Err(Error::Block { offset, problem: "its bits match no code" });
                    }
                    Stop::Limit | Stop::Full => (position, false),
                }
            }
            State::Stopped | State::Done => return Ok(Some(0)),
        };
        if has_ended && self.is_final {
            (self.state, position) = (State::Done, position.next_multiple_of(8));
        } else if has_ended {
            self.state = State::Between;
        } else if position == start && !self.has_stopped_early() {
            return Ok(None);
        }
        self.used_bits = position % 8;
        Ok(Some(position / 8))
    }

    /// Reads the start of a block, and returns where its content begins.
    fn begin(&mut self, input: Input<'_>, offset: u64, options: &Options) -> Result<Option<usize>> {
        let mut fields = Fields { input, position: self.used_bits };
        self.is_final = fields.take(1) == 1;
        let state = match fields.take(2) as u64 {
            STORED => {
                fields.position = fields.position.next_multiple_of(8);
                let (left, inverse) = (fields.take(16), fields.take(16));
                (left ^ inverse == 0xFFFF)
                    .then_some(State::Stored { left })
                    .ok_or("its two lengths differ")
            }
            FIXED => Ok(State::Coded(Literals::fixed())),
            LISTED => fields.listed_code().map(Literals::listed).map(State::Coded),
            _ => Err("its kind is unknown"),
        };
        if fields.position > input.limit {
            return Ok(None);
        }
        self.state = state.map_err(|problem| Error::Block { offset, problem })?;
        match &self.state {
            State::Coded(literals)
                if self.stops_early && !literals.is_plain(input, fields.position, options) =>
            {
                self.state = State::Stopped;
                Ok(Some(self.used_bits))
            }
            _ => Ok(Some(fields.position)),
        }
    }
}
