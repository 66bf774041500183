//! Reading one member from input that comes piece by piece: its header, its blocks and its trailer.

use super::blocks::BlockReader;
use super::hand_over::{Lead, Window};
use super::header::{HeaderReader, refuse};
#[cfg(feature = "inflate")]
use super::inflater::Inflater;
use crate::bound::SizeBound;
use crate::format::gzip::frame::{Check, TRAILER_BYTES};
use crate::{Error, HeaderProblem, Options, Result};

#[derive(Default)]
pub(super) struct MemberReader {
    part: Part,
    header: HeaderReader,
    blocks: BlockReader,
    /// Kept only if another decoder may come to need it.
    window: Window,
    pub check: Check,
    /// The bytes of the member that are used up.
    pub offset: u64,
}

/// What comes next.
#[derive(Default)]
enum Part {
    #[default]
    Header,
    Blocks,
    /// The blocks from here on are for another decoder.
    HandOver,
    #[cfg(feature = "inflate")]
    Inflating(Inflater),
    Trailer,
    Done,
}

impl MemberReader {
    /// Makes it stop before a block that may have back-references, where those would be an error.
    pub fn allow_hand_over(&mut self, is_allowed: bool) {
        self.blocks.stops_early = is_allowed;
    }

    pub fn is_done(&self) -> bool {
        matches!(self.part, Part::Done)
    }

    /// If so, either [`Self::lead`] starts the caller's decoder, or the next step starts flate2.
    pub fn is_at_hand_over(&self) -> bool {
        matches!(self.part, Part::HandOver)
    }

    pub fn lead(&self, next_byte: u8, options: &Options) -> Lead {
        self.window.lead(next_byte, self.blocks.used_bits, options)
    }

    /// Says that the caller's decoder has read the rest of the blocks.
    pub fn skip_blocks(&mut self, bytes: u64) {
        (self.part, self.offset) = (Part::Trailer, self.offset + bytes);
    }

    /// Takes a step, and appends any text that it gives. Returns how many bytes of `input` are used
    /// up, or nothing if it is too short.
    pub fn advance(
        &mut self,
        input: &[u8],
        text: &mut Vec<u8>,
        bound: &SizeBound,
        options: &Options,
    ) -> Result<Option<usize>> {
        let start = text.len();
        let used = self.step(input, text, options);
        let used = used.and_then(|used| self.accept(&text[start..], bound).map(|()| used));
        let used = used.inspect_err(|_| text.truncate(start))?;
        self.offset += used.unwrap_or(0) as u64;
        Ok(used)
    }

    /// A member is its header, its blocks, and from the next whole byte its trailer (RFC 1952,
    /// 2.3).
    fn step(
        &mut self,
        input: &[u8],
        text: &mut Vec<u8>,
        options: &Options,
    ) -> Result<Option<usize>> {
        match &mut self.part {
            Part::Header => {
                let used = self.header.advance(input, self.offset)?;
                if self.header.is_done() {
                    self.part = Part::Blocks;
                }
                Ok(used)
            }
            Part::Blocks => {
                let start = text.len();
                let used = self.blocks.advance(input, self.offset, text, options)?;
                if self.blocks.is_done() {
                    self.part = Part::Trailer;
                } else if self.blocks.has_stopped_early() {
                    self.part = Part::HandOver;
                } else if self.blocks.stops_early {
                    self.window.add(&text[start..]);
                }
                Ok(used)
            }
            #[cfg(not(feature = "inflate"))]
            Part::HandOver => Err(Error::BackReference { offset: self.offset }),
            #[cfg(feature = "inflate")]
            Part::HandOver => {
                let Some(&next_byte) = input.first() else { return Ok(None) };
                self.part =
                    Part::Inflating(Inflater::new(&self.lead(next_byte, options), self.offset)?);
                Ok(Some(1))
            }
            #[cfg(feature = "inflate")]
            Part::Inflating(inflater) => {
                let used = inflater.advance(input, self.offset, text)?;
                if inflater.is_done {
                    self.part = Part::Trailer;
                }
                Ok(used)
            }
            Part::Trailer => {
                let Some(trailer) = input.first_chunk() else { return Ok(None) };
                self.check.verify(trailer)?;
                self.part = Part::Done;
                Ok(Some(TRAILER_BYTES))
            }
            Part::Done => Ok(Some(0)),
        }
    }

    /// Adds text to the check, unless it passes the size bound.
    #[inline]
    pub fn accept(&mut self, text: &[u8], bound: &SizeBound) -> Result<()> {
        if !text.is_empty() {
            self.check.add(text);
        }
        bound.check(self.check.length)
    }

    /// The error for input that ends before the next step can be taken.
    pub fn cut_short(&self) -> Error {
        match self.part {
            Part::Header => refuse(self.offset, HeaderProblem::CutShort),
            _ => Error::CutShort { bit_offset: 8 * self.offset, decoded: self.check.length },
        }
    }
}
