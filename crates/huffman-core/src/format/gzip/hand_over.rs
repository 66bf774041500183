//! Letting another DEFLATE decoder finish a member that turns out to have back-references.
//!
//! The input may be a pipe, and the text so far has gone out. So the other decoder gets a stream
//! that begins with a made-up block: the text that references can reach, behind as many filler bytes
//! as bring the block's end to the very bit at which the true blocks go on. Its text is then dropped.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use super::block_code::{FIXED, FIXED_CODE, begin_block};
use super::blocks_out::coded;
use super::member::MemberReader;
use crate::io::{Feed, Sink};
use crate::kernel::{BitBuffer, Pending};
use crate::{Error, Options, Result};

/// Decodes a raw DEFLATE stream, and takes no byte after its end.
pub type Inflate = fn(&mut dyn BufRead, &mut dyn Write) -> io::Result<()>;

/// How far back a reference reaches.
pub(super) const WINDOW_BYTES: usize = 32 << 10;
/// Its fixed code has nine bits, so each one moves what follows on by a bit.
const FILLER: u8 = 0xFF;

/// Decodes the rest of the blocks. `window` is the end of the text so far.
pub(super) fn finish(
    inflate: Inflate,
    member: &mut MemberReader,
    window: &[u8],
    (feed, sink): (&mut Feed<'_>, &mut Sink<'_>),
    options: &Options,
) -> Result<()> {
    let (used_bits, start) = (member.blocks.used_bits, feed.offset);
    let fillers = (used_bits + 8 - usize::from(made_up(window, options).1.len)) % 8;
    let (mut lead, last) = made_up(&[&[FILLER; 7][..fillers], window].concat(), options);
    lead.push(last.bits | feed.peek(1)?[0] & !0 << used_bits);
    feed.consume(1);

    let mut text = Text { to_drop: fillers + window.len(), member, sink, options, error: None };
    let result = inflate(&mut lead.chain(&mut *feed), &mut text);
    text.error.map_or(Ok(()), Err)?;
    (member.offset, member.is_at_trailer) = (member.offset + feed.offset - start, true);
    result.map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => member.cut_short(),
        ErrorKind::InvalidInput | ErrorKind::InvalidData => {
            Error::Block { offset: member.offset, problem: "its codes or references are invalid" }
        }
        _ => Error::Read(error),
    })
}

/// A block that holds `text`: its whole bytes, and the bits after them.
fn made_up(text: &[u8], options: &Options) -> (Vec<u8>, Pending) {
    let mut bytes = Vec::new();
    let mut out = BitBuffer { bytes: &mut bytes, pending: Pending::default() };
    begin_block(FIXED, false, &mut out);
    coded(FIXED_CODE.clone(), text, &mut out, options);
    let pending = out.pending;
    (bytes, pending)
}

/// Takes the other decoder's output.
struct Text<'a, 'b> {
    to_drop: usize,
    member: &'a mut MemberReader,
    sink: &'a mut Sink<'b>,
    options: &'a Options,
    error: Option<Error>,
}

impl Write for Text<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (dropped, text) = bytes.split_at(bytes.len().min(self.to_drop));
        self.to_drop -= dropped.len();
        self.error =
            self.member.accept(text, self.options).and_then(|()| self.sink.write(text)).err();
        if self.error.is_some() { Err(ErrorKind::Other.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
