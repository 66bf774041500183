//! Reading DEFLATE blocks that hold only literals, from input that comes piece by piece.

use std::sync::LazyLock;

use super::block_code::{FIXED, FIXED_CODE, Fields, LISTED, STORED};
use crate::stream::{Cursor, Engine, Input, LaneState, Stop};
use crate::{Code, EOF, Error, Options, Result};

/// One step decodes no more than this, which bounds the text that it gives.
pub(super) const MAX_STRETCH_BITS: usize = 1 << 20;
const MIN_STRETCH_BITS: usize = 4 << 10;
/// A block in the fixed code is rarely longer than this.
const SCRAP_BITS: usize = 4 << 10;

static FIXED_ENGINE: LazyLock<Engine> =
    LazyLock::new(|| Engine::new(FIXED_CODE.clone(), Some(EOF)));

#[derive(Default)]
pub(super) struct BlockReader {
    state: State,
    is_final: bool,
    /// How much of the input's first byte has been used.
    pub used_bits: usize,
    /// Whether to stop before a block that may hold back-references.
    pub stops_early: bool,
    /// The size of the last coded block. Lanes waste what they decode past a block's end, which
    /// nothing announces, but a writer's blocks are much alike.
    last_bits: Option<usize>,
    lanes: LaneState,
}

#[derive(Default)]
enum State {
    #[default]
    Between,
    Stored {
        left: usize,
    },
    Coded {
        /// None for the fixed code.
        engine: Option<Box<Engine>>,
        has_lengths: bool,
        bits: usize,
    },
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
            State::Coded { engine, has_lengths, bits } => {
                let expected = self.last_bits.map_or(MAX_STRETCH_BITS, |last| last + last / 64);
                let expected = if engine.is_some() { expected } else { SCRAP_BITS };
                let stretch = if *bits + 64 < expected { expected - *bits } else { *bits / 4 };
                let limit =
                    input.limit.min(start + stretch.clamp(MIN_STRETCH_BITS, MAX_STRETCH_BITS));
                let mut cursor = Cursor::new(Input { bytes, limit }, start, text, u64::MAX);
                let stop = match engine {
                    Some(engine) => engine.run(&mut cursor, &mut self.lanes, options),
                    // A lane that is out of step would keep meeting the codes of lengths.
                    None => FIXED_ENGINE.run(&mut cursor, &mut self.lanes, &options.single_lane()),
                };
                let (position, offset) = (cursor.position, offset + cursor.position as u64 / 8);
                *bits = (*bits + position - start).min(usize::MAX / 4);
                match stop {
                    Stop::Eof(len) if engine.is_none() => (position + len, true),
                    Stop::Eof(len) => {
                        // A much smaller block is more likely the odd one out than the new rule.
                        self.last_bits =
                            Some(self.last_bits.map_or(*bits, |last| (last / 2).max(*bits)));
                        (position + len, true)
                    }
                    Stop::Invalid if *has_lengths => return Err(Error::BackReference { offset }),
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
            FIXED => Ok(self.coded(None, &fields, options)),
            LISTED => fields.listed_code().map(|code| self.coded(Some(code), &fields, options)),
            _ => Err("its kind is unknown"),
        };
        if fields.position > input.limit {
            return Ok(None);
        }
        self.state = state.map_err(|problem| Error::Block { offset, problem })?;
        Ok(Some(if self.has_stopped_early() { self.used_bits } else { fields.position }))
    }

    /// The state for a block whose content comes next in `fields`.
    fn coded(&mut self, code: Option<Code>, fields: &Fields<'_>, options: &Options) -> State {
        let has_lengths =
            code.as_ref().is_none_or(|code| code.leaves().iter().any(|leaf| leaf.symbol > EOF));
        // Writers of literals alone use the fixed code for scraps and for padding.
        let mut is_scrap = || {
            let input = Input {
                limit: fields.input.limit.min(fields.position + SCRAP_BITS),
                ..fields.input
            };
            let text = &mut Vec::new();
            let mut cursor = Cursor::new(input, fields.position, text, u64::MAX);
            matches!(
                FIXED_ENGINE.run(&mut cursor, &mut self.lanes, &options.single_lane()),
                Stop::Eof(_)
            )
        };
        if self.stops_early && has_lengths && !(code.is_none() && is_scrap()) {
            return State::Stopped;
        }
        State::Coded {
            engine: code.map(|code| Engine::new(code, Some(EOF)).into()),
            has_lengths,
            bits: 0,
        }
    }
}
