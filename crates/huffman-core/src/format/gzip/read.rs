//! Reading a member of a joined stream.

use std::io::BufRead;

use super::frame::is_near_signature;
use super::hand_over::{self, Inflate, WINDOW_BYTES};
use super::literals::MAX_STRETCH_BITS;
use super::member::MemberReader;
use crate::format::joined::Member;
use crate::format::report::Report;
use crate::io::{Feed, Sink};
use crate::threads::{self, Flow};
use crate::{Options, Result};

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
        threads::pipeline(sink, options.threads, |text| reading.step(text))?;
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
    fn step(&mut self, text: &mut Vec<u8>) -> Result<Flow> {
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
        Ok(if self.member.is_done || self.member.blocks.has_stopped_early() {
            Flow::Enough
        } else {
            Flow::More
        })
    }
}
