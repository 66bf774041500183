//! Letting a full DEFLATE decoder finish a member that turns out to have back-references.
//!
//! The input may be a pipe, and the text so far has gone out. So the other decoder gets a stream
//! that begins with a made-up block: the text that references can reach, behind as many filler bytes
//! as bring the block's end to the very bit at which the true blocks go on. Its text is then dropped.

use crate::format::gzip::write::fixed_block;
use crate::kernel::{BitBuffer, Pending};
use crate::{Error, Options};

/// How far back a reference reaches.
const WINDOW_BYTES: usize = 32 << 10;
/// Its fixed code has nine bits, so each one moves what follows on by a bit.
const FILLER: u8 = 0xFF;

/// The end of the text so far.
#[derive(Default)]
pub(super) struct Window(Vec<u8>);

/// What the other decoder reads first.
pub(super) struct Lead {
    pub bytes: Vec<u8>,
    /// The length of its text.
    pub to_drop: usize,
}

impl Window {
    pub fn add(&mut self, text: &[u8]) {
        let fresh = &text[text.len().saturating_sub(WINDOW_BYTES)..];
        if self.0.len() + fresh.len() >= 2 * WINDOW_BYTES {
            self.0.drain(..self.0.len() + fresh.len() - WINDOW_BYTES);
        }
        self.0.extend_from_slice(fresh);
    }

    /// The lead takes the place of `next_byte` of the input, whose first `used_bits` have been read.
    pub fn lead(&self, next_byte: u8, used_bits: usize, options: &Options) -> Lead {
        let fillers = (used_bits + 8 - usize::from(made_up(&self.0, options).1.len)) % 8;
        let (mut bytes, last) = made_up(&[&[FILLER; 7][..fillers], &self.0].concat(), options);
        bytes.push(last.bits | next_byte & !0 << used_bits);
        Lead { bytes, to_drop: fillers + self.0.len() }
    }
}

/// A block that holds `text`: its whole bytes, and the bits after them.
fn made_up(text: &[u8], options: &Options) -> (Vec<u8>, Pending) {
    let mut bytes = Vec::new();
    let mut out = BitBuffer { bytes: &mut bytes, pending: Pending::default() };
    fixed_block(text, false, &mut out, options);
    let pending = out.pending;
    (bytes, pending)
}

/// The error for blocks that the other decoder refuses.
pub(super) fn refused(offset: u64) -> Error {
    Error::Block { offset, problem: "its codes or references are invalid" }
}
