//! Reading DEFLATE blocks that hold only literals, from input that comes piece by piece.

use std::sync::LazyLock;

use super::dynamic::{self, Fields, Problem};
use crate::BitOrder::LsbFirst;
use crate::format::gzip::deflate::*;
use crate::stream::{History, Input, Stop, StreamDecoder};
use crate::{Error, Options, Result};

static FIXED_DECODER: LazyLock<StreamDecoder> =
    LazyLock::new(|| StreamDecoder::new(FIXED_CODE.clone(), LsbFirst, Some(END_OF_BLOCK)));

#[derive(Default)]
pub(super) struct BlockReader {
    state: State,
    bfinal: bool,
    /// How much of the input's first byte has been used.
    pub used_bits: usize,
    /// Whether to stop before a block that may hold back-references.
    pub stops_early: bool,
    history: History,
}

#[derive(Default)]
#[allow(clippy::large_enum_variant, reason = "a box would cost a small file an allocation")]
enum State {
    #[default]
    BetweenBlocks,
    Stored {
        left: usize,
    },
    Fixed,
    Dynamic(StreamDecoder),
    StoppedEarly,
    Done,
}

/// How far a step got: to which bit, and whether that is the end of the block.
type Step = (usize, bool);

impl BlockReader {
    pub fn is_done(&self) -> bool {
        matches!(self.state, State::Done)
    }

    pub fn has_stopped_early(&self) -> bool {
        matches!(self.state, State::StoppedEarly)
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
        let start = self.used_bits;
        let (mut position, has_ended) = match &mut self.state {
            State::BetweenBlocks => {
                let position = self.read_header(bytes, options);
                (position.map_err(|problem| Error::Block { offset, problem })?, false)
            }
            State::Stored { left } => {
                let part = &bytes[..bytes.len().min(*left)];
                text.extend_from_slice(part);
                *left -= part.len();
                (8 * part.len(), *left == 0)
            }
            State::Fixed => {
                step(decode_fixed(bytes, start, text, &mut self.history, options), true, offset)?
            }
            State::Dynamic(decoder) => {
                let stopped = decoder.decode_part(bytes, start, text, &mut self.history, options);
                step(stopped, has_references(decoder), offset)?
            }
            State::StoppedEarly | State::Done => return Ok(Some(0)),
        };
        if has_ended && self.bfinal {
            (self.state, position) = (State::Done, position.next_multiple_of(8));
        } else if has_ended {
            self.state = State::BetweenBlocks;
        } else if position == start && !self.has_stopped_early() {
            return Ok(None);
        }
        self.used_bits = position % 8;
        Ok(Some(position / 8))
    }

    /// Enters the next block, and returns where its content begins. It stays where it is if the
    /// header is not all there yet, or if it has to stop early.
    ///
    /// A block begins with BFINAL, which is 1 for the last one (RFC 1951, 3.2.3).
    fn read_header(&mut self, bytes: &[u8], options: &Options) -> Result<usize, Problem> {
        let input = Input { bytes, limit: 8 * bytes.len() };
        let fields = &mut Fields { input, position: self.used_bits };
        self.bfinal = fields.take(1) == 1;
        let entered = self.enter(fields);
        if fields.position > input.limit {
            self.state = State::BetweenBlocks;
            return Ok(self.used_bits);
        }
        entered?;
        if self.stops_early && self.may_have_references(bytes, fields.position, options) {
            self.state = State::StoppedEarly;
            return Ok(self.used_bits);
        }
        Ok(fields.position)
    }

    /// Reads BTYPE and what it calls for.
    ///
    /// 0 is a stored block, with LEN and its complement from the next byte on (RFC 1951, 3.2.4). 1
    /// has the fixed code (3.2.6), 2 lists its own (3.2.7), and 3 is an error.
    fn enter(&mut self, fields: &mut Fields<'_>) -> Result<(), Problem> {
        match fields.take(2) as u64 {
            STORED => {
                fields.position = fields.position.next_multiple_of(8);
                let (len, nlen) = (fields.take(16), fields.take(16));
                if len ^ nlen != 0xFFFF {
                    return Err("its two lengths differ");
                }
                self.state = State::Stored { left: len };
            }
            FIXED => self.state = State::Fixed,
            DYNAMIC => {
                let code = dynamic::read_code(fields)?;
                self.state = State::Dynamic(StreamDecoder::new(code, LsbFirst, Some(END_OF_BLOCK)));
            }
            _ => return Err("its kind is unknown"),
        }
        Ok(())
    }

    /// For the block whose content begins at bit `start`.
    fn may_have_references(&self, bytes: &[u8], start: usize, options: &Options) -> bool {
        match &self.state {
            State::Dynamic(decoder) => has_references(decoder),
            // Writers of literals alone use the fixed code for scraps and for padding, so it is tried.
            State::Fixed => {
                let (stop, _) =
                    decode_fixed(bytes, start, &mut Vec::new(), &mut History::default(), options);
                !matches!(stop, Stop::Eof(_))
            }
            _ => false,
        }
    }
}

/// In one lane, since a lane that is out of step would keep meeting the codes of back-references.
fn decode_fixed(
    bytes: &[u8],
    start: usize,
    text: &mut Vec<u8>,
    history: &mut History,
    options: &Options,
) -> (Stop, usize) {
    FIXED_DECODER.decode_part(bytes, start, text, history, &options.single_lane())
}

/// Whether the code has symbols for the lengths of back-references.
fn has_references(decoder: &StreamDecoder) -> bool {
    decoder.code().leaves().last().is_some_and(|leaf| leaf.symbol > END_OF_BLOCK)
}

/// What it means that a coded block's decoder stopped, in input that stands at `offset`.
fn step((stop, position): (Stop, usize), has_references: bool, offset: u64) -> Result<Step> {
    let offset = offset + position as u64 / 8;
    match stop {
        Stop::Eof(len) => Ok((position + len, true)),
        Stop::Limit | Stop::Full => Ok((position, false)),
        Stop::Invalid if has_references => Err(Error::BackReference { offset }),
        Stop::Invalid => Err(Error::Block { offset, problem: "its bits match no code" }),
    }
}
