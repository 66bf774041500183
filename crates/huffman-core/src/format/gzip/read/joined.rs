//! Reading a member of a joined stream.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use super::hand_over::refused;
use super::header::is_near_signature;
use super::member::MemberReader;
use crate::bound::SizeBound;
use crate::format::joined::Member;
use crate::io::{Feed, Sink};
use crate::threads::{self, Flow};
use crate::tuning::{MAX_PART_BITS, THREADED_FROM_BYTES};
use crate::{Error, Options, Result};

/// Enough input for any step, and for its lanes to run on into.
const STEP_BYTES: usize = MAX_PART_BITS / 8 + 1024;

/// Decodes a raw DEFLATE stream, and takes no byte after its end.
pub type Inflate = fn(&mut dyn BufRead, &mut dyn Write) -> io::Result<()>;

#[derive(Clone, Copy, Debug)]
pub(in crate::format) struct Gzip {
    /// The caller's decoder for back-references.
    pub inflate: Option<Inflate>,
}

impl Member for Gzip {
    fn begins(&self, head: &[u8]) -> bool {
        is_near_signature(head)
    }

    fn may_be_padded(&self) -> bool {
        true
    }

    fn decode(
        &self,
        feed: &mut Feed<'_>,
        sink: &mut Sink<'_>,
        bound: &SizeBound,
        options: &Options,
    ) -> Result<u64> {
        let member = &mut MemberReader::default();
        member.allow_hand_over(self.inflate.is_some() || options.reads_any_gzip);
        let mut reading = Reading { feed, member, bound, options, inflate: self.inflate };
        // A thread starts only once the input has proved long.
        reading.run(sink, 1, THREADED_FROM_BYTES as u64)?;
        reading.run(sink, options.threads, u64::MAX)?;
        if let Some(inflate) = self.inflate
            && reading.member.is_at_hand_over()
        {
            reading.hand_over(inflate, sink)?;
            reading.step(&mut Vec::new())?;
        }
        Ok(member.check.length)
    }
}

struct Reading<'a, 'b> {
    feed: &'a mut Feed<'b>,
    member: &'a mut MemberReader,
    bound: &'a SizeBound,
    options: &'a Options,
    inflate: Option<Inflate>,
}

impl Reading<'_, '_> {
    /// Takes steps until the member ends, needs the caller's decoder, or has passed `until` bytes.
    fn run(&mut self, sink: &mut Sink<'_>, threads: usize, until: u64) -> Result<()> {
        if !self.can_go_on() {
            return Ok(());
        }
        threads::pipeline(sink, threads, |text| {
            self.step(text)?;
            Ok(if self.can_go_on() && self.member.offset < until {
                Flow::More
            } else {
                Flow::Enough
            })
        })
    }

    fn can_go_on(&self) -> bool {
        let needs_caller = self.inflate.is_some() && self.member.is_at_hand_over();
        !self.member.is_done() && !needs_caller
    }

    fn step(&mut self, text: &mut Vec<u8>) -> Result<()> {
        let input = self.feed.peek(STEP_BYTES)?;
        let used = self.member.advance(input, text, self.bound, self.options)?;
        self.feed.consume(used.ok_or_else(|| self.member.cut_short())?);
        Ok(())
    }

    /// Lets `inflate` decode the rest of the blocks.
    fn hand_over(&mut self, inflate: Inflate, sink: &mut Sink<'_>) -> Result<()> {
        let Reading { feed, member, bound, options, .. } = self;
        let (start, lead) = (feed.offset, member.lead(feed.peek(1)?[0], options));
        feed.consume(1);
        let mut text = InflatedText { to_drop: lead.to_drop, member, sink, bound, error: None };
        let result = inflate(&mut lead.bytes.chain(&mut **feed), &mut text);
        text.error.map_or(Ok(()), Err)?;
        member.skip_blocks(feed.offset - start);
        result.map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => member.cut_short(),
            ErrorKind::InvalidInput | ErrorKind::InvalidData => refused(member.offset),
            _ => Error::Read(error),
        })
    }
}

/// Takes the output of the caller's decoder.
struct InflatedText<'a, 'b> {
    to_drop: usize,
    member: &'a mut MemberReader,
    sink: &'a mut Sink<'b>,
    bound: &'a SizeBound,
    error: Option<Error>,
}

impl Write for InflatedText<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (dropped, text) = bytes.split_at(bytes.len().min(self.to_drop));
        self.to_drop -= dropped.len();
        self.error =
            self.member.accept(text, self.bound).and_then(|()| self.sink.write(text)).err();
        if self.error.is_some() { Err(ErrorKind::Other.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
