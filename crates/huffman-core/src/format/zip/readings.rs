//! Finding the code of a 0x0BC0 file by trying each candidate. Only a valid reading's text goes out.

use std::io::{self, BufRead, Read, Seek};

use super::candidates::{Candidate, Ties};
use super::excerpts::refuse_if_different;
use super::header::{Header, SIGNATURE};
use super::payload::{Payload, Trial};
use super::rivals::Rivals;
use crate::bound::SizeBound;
use crate::format::joined::{HEAD_BYTES, Member};
use crate::io::{Feed, Sink};
use crate::{Code, Error, Options, Result, TieRule};

impl Member for Ties {
    fn begins(&self, head: &[u8]) -> bool {
        head.starts_with(&SIGNATURE)
    }

    fn decode(
        &self,
        feed: &mut Feed<'_>,
        sink: &mut Sink<'_>,
        bound: &SizeBound,
        options: &Options,
    ) -> Result<u64> {
        let header = &Header::read(feed.peek(HEAD_BYTES)?)?;
        feed.consume(header.size() as usize);
        read(header, *self, feed, Some(sink), bound, options).map(|_| header.text_length())
    }
}

impl Header {
    /// Finds the rule and the code that `payload`, the rest of the file, was written with, by decoding it.
    ///
    /// # Errors
    /// As [`decompress_stream`](super::decompress_stream).
    pub fn find_code(
        &self,
        mut payload: impl Read + Seek + Send,
        ties: Ties,
        options: &Options,
    ) -> Result<(TieRule, Code)> {
        let (feed, bound) = (&mut Feed::of_stream(&mut payload), &SizeBound::of(options));
        read(self, ties, feed, None, bound, options).map(|found| (found.rules[0], found.code))
    }
}

/// Gives `sink` the text that was meant, and takes the payload from `feed`.
fn read(
    header: &Header,
    mut ties: Ties,
    feed: &mut Feed<'_>,
    sink: Option<&mut Sink<'_>>,
    bound: &SizeBound,
    options: &Options,
) -> Result<Candidate> {
    if !matches!(ties, Ties::Only(_)) && header.proves_fifo() {
        ties = Ties::Prefer(TieRule::Fifo);
    }
    let mut ways = ties.ways(header).into_iter();
    let first = Candidate::new(header, ways.next().expect("every rule has a way"));
    let mut payload = Payload::new(header, &first.code, feed, bound, options)?;
    let mut output = Output::new(sink, &payload)?;
    let others = ways.by_ref().map(|way| Candidate::new(header, way));
    let mut found = first_valid([first].into_iter().chain(others), &mut payload, &mut output)?;

    let is_decided = ties != Ties::Detect && ties.rule() == found.rules[0];
    if !is_decided && ways.len() > 0 {
        let tried = found.code.clone();
        let rivals =
            Rivals { header, counts: &payload.counts, sample: &|| payload.sample(), options };
        let mut meant = rivals.meant(found, ways);
        refuse_if_different(&meant, &mut payload)?;
        found = meant.swap_remove(0);
        if found.code != tried {
            found = first_valid([found].into_iter(), &mut payload, &mut output)?;
        }
    }
    output.deliver(&found.code, &mut payload)?;
    payload.finish().map(|()| found)
}

/// Fails with what was wrong with the first candidate.
fn first_valid(
    candidates: impl Iterator<Item = Candidate>,
    payload: &mut Payload<'_, '_>,
    output: &mut Output<'_, '_>,
) -> Result<Candidate> {
    let (mut first_error, mut tried) = (None, Vec::new());
    for candidate in candidates {
        if tried.contains(&candidate.code) {
            continue;
        }
        match output.try_code(&candidate.code, payload)? {
            Ok(()) => return Ok(candidate),
            Err(error) => first_error = first_error.or(Some(error)),
        }
        tried.push(candidate.code);
    }
    Err(first_error.expect("there is always a candidate"))
}

/// Where the text goes while it is not known to be right.
enum Output<'s, 'a> {
    /// Into memory.
    Kept { text: Vec<u8>, sink: Option<&'s mut Sink<'a>> },
    /// Where it is wanted, because that can be taken back to `mark`.
    InPlace { sink: &'s mut Sink<'a>, mark: u64 },
    /// Nowhere, so that the right one has to be decoded again.
    Dropped { sink: Option<&'s mut Sink<'a>> },
}

impl<'s, 'a> Output<'s, 'a> {
    fn new(sink: Option<&'s mut Sink<'a>>, payload: &Payload<'_, '_>) -> Result<Self> {
        Ok(match sink {
            _ if payload.has_small_text() => Output::Kept { text: Vec::new(), sink },
            None => Output::Dropped { sink },
            Some(sink) => match sink.mark()? {
                Some(mark) => Output::InPlace { sink, mark },
                None => Output::Dropped { sink: Some(sink) },
            },
        })
    }

    fn try_code(&mut self, code: &Code, payload: &mut Payload<'_, '_>) -> Result<Trial> {
        match self {
            Output::Kept { text, .. } => {
                text.clear();
                payload.decode(code, &mut Sink::Memory(text))
            }
            Output::InPlace { sink, mark } => {
                sink.go_back(*mark)?;
                payload.decode(code, sink)
            }
            Output::Dropped { .. } => payload.decode(code, &mut Sink::Writer(&mut io::sink())),
        }
    }

    /// Hands over the text of `code`, which was tried last.
    fn deliver(self, code: &Code, payload: &mut Payload<'_, '_>) -> Result<()> {
        match self {
            Output::Kept { text, sink: Some(Sink::Memory(memory)) } if memory.is_empty() => {
                **memory = text
            }
            Output::Kept { text, sink: Some(sink) } => sink.write(&text)?,
            Output::Dropped { sink: Some(sink) } => {
                payload.decode(code, sink)?.map_err(|_| Error::InputChanged)?;
            }
            _ => {}
        }
        Ok(())
    }
}
