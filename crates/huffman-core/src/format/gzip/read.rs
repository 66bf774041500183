//! Reading a member of a joined stream.

use std::io::{self, BufRead, Read};

use super::blocks_in::MAX_STRETCH_BITS;
use super::frame::is_near_signature;
use super::hand_over::{self, Inflate, WINDOW_BYTES};
use super::member::MemberReader;
use crate::blocks::{self, BLOCK_BYTES, Blocks, Feed, Flow, Sink, Source};
use crate::format::joined::Member;
use crate::format::report::Report;
use crate::{Error, Options, Result};

/// Enough input for any step, and for its lanes to run on into.
const STEP_BYTES: usize = MAX_STRETCH_BITS / 8 + 1024;

#[derive(Clone, Copy, Debug)]
pub(in crate::format) struct Gzip {
    pub inflate: Option<Inflate>,
}

impl Member for Gzip {
    fn begins(&self, head: &[u8]) -> bool {
        is_near_signature(head)
    }

    fn decode(
        &self,
        feed: &mut Feed<'_>,
        sink: &mut Sink<'_>,
        options: &Options,
    ) -> Result<Report> {
        let mut reading =
            Reading { feed, options, member: MemberReader::default(), window: Vec::new() };
        reading.member.blocks.stops_early = self.inflate.is_some();
        reading.write_to(sink)?;
        if let Some(inflate) = self.inflate.filter(|_| !reading.member.is_done) {
            let Reading { feed, member, window, .. } = &mut reading;
            hand_over::finish(inflate, member, window, (feed, sink), options)?;
            reading.step(&mut Vec::new())?;
        }
        Ok(Report { text_bytes: reading.member.check.length, ..Report::default() })
    }
}

struct Reading<'a, 'b> {
    feed: &'a mut Feed<'b>,
    options: &'a Options,
    member: MemberReader,
    /// The end of the text so far, if another decoder may come to need it.
    window: Vec<u8>,
}

impl Reading<'_, '_> {
    fn goes_on(&self) -> bool {
        !self.member.is_done && !self.member.blocks.has_stopped_early()
    }

    fn step(&mut self, text: &mut Vec<u8>) -> Result<()> {
        let start = text.len();
        let used = self.member.advance(self.feed.peek(STEP_BYTES)?, text, self.options)?;
        self.feed.consume(used.ok_or_else(|| self.member.cut_short())?);
        if self.member.blocks.stops_early {
            let fresh = &text[start.max(text.len().saturating_sub(WINDOW_BYTES))..];
            if self.window.len() + fresh.len() >= 2 * WINDOW_BYTES {
                self.window.drain(..self.window.len() + fresh.len() - WINDOW_BYTES);
            }
            self.window.extend_from_slice(fresh);
        }
        Ok(())
    }

    /// No block tells where the next begins, so they are decoded in order. But once the text has
    /// proved long, one thread can write while another decodes.
    fn write_to(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let (threads, mut spare) = (self.options.threads.min(2), Vec::new());
        let shares_work = threads > 1 && !matches!(sink, Sink::Memory(_));
        while self.goes_on() && !(shares_work && self.member.check.length > BLOCK_BYTES as u64) {
            sink.fill(&mut spare, |text| self.step(text))??;
        }
        if !self.goes_on() {
            return Ok(());
        }
        let mut text = Text { reading: self, waiting: io::Cursor::default(), error: None };
        let blocks = Blocks::new(Source::Reader(&mut text), BLOCK_BYTES, 0);
        blocks::relay(
            blocks,
            threads,
            &mut (),
            |(), _| (),
            |(), block| sink.write(block.bytes()).map(|()| Flow::More),
        )?;
        text.error.map_or(Ok(()), Err)
    }
}

/// The rest of the text, which ends early on an error.
struct Text<'r, 'a, 'b> {
    reading: &'r mut Reading<'a, 'b>,
    waiting: io::Cursor<Vec<u8>>,
    error: Option<Error>,
}

impl Read for Text<'_, '_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.waiting.fill_buf()?.is_empty() && self.reading.goes_on() && self.error.is_none()
        {
            self.waiting.set_position(0);
            self.waiting.get_mut().clear();
            self.error = self.reading.step(self.waiting.get_mut()).err();
        }
        self.waiting.read(buffer)
    }
}
