//! Finding the code of a 0x0BC0 file by trying each candidate. Only a valid reading's text goes out.

use std::io::{self, BufRead, Read, Seek};

use super::candidates::{Candidate, Ties, Way, candidates};
use super::header::{Header, LeafOrder, SIGNATURE};
use super::payload::{Payload, Trial};
use super::rivals::{gives_another_text, swaps_what_matters};
use crate::bound::SizeBound;
use crate::format::joined::{HEAD_BYTES, Member};
use crate::format::report::{Report, Warning};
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
    ) -> Result<Report> {
        let header = &Header::read_noting(feed.peek(HEAD_BYTES)?, None)?;
        feed.consume(header.size() as usize);
        let search = Search { header, ties: *self, ways: self.ways(header), bound, options };
        Ok(search.run(feed, Some(sink))?.1)
    }
}

impl Header {
    /// Finds the rule and the code that `payload`, the rest of the file, was written with, by decoding it.
    ///
    /// # Errors
    /// As [`decompress_stream`](super::decompress_stream).
    pub fn find_code(
        &self,
        payload: impl Read + Seek + Send,
        ties: Ties,
        options: &Options,
    ) -> Result<(TieRule, Code, Report)> {
        let (found, report) = self.find(payload, ties, ties.ways(self), options)?;
        Ok((found.rule, found.code, report))
    }

    /// As [`Header::find_code`], but tries only the codes that [`Header::code`] gives.
    ///
    /// # Errors
    /// As [`Header::find_code`].
    pub fn find_rule(
        &self,
        payload: impl Read + Seek + Send,
        ties: Ties,
        options: &Options,
    ) -> Result<(TieRule, Report)> {
        let mut ways = ties.ways(self);
        ways.retain(|&(rule, order)| order == LeafOrder::usual(rule) || self.table.is_sorted());
        self.find(payload, ties, ways, options).map(|(found, report)| (found.rule, report))
    }

    fn find(
        &self,
        mut payload: impl Read + Seek + Send,
        ties: Ties,
        ways: Vec<Way>,
        options: &Options,
    ) -> Result<(Candidate, Report)> {
        let (mut feed, bound) = (Feed::of_stream(&mut payload), &SizeBound::of(options));
        let (found, mut report) =
            Search { header: self, ties, ways, bound, options }.run(&mut feed, None)?;
        let (offset, count) = (self.size() + feed.offset, feed.skip(u64::MAX)?);
        if count > 0 {
            report.warnings.insert(0, Warning::TrailingBytes { offset, count });
        }
        Ok((found, Report { encoded_bytes: offset + count, ..report }))
    }
}

struct Search<'a> {
    header: &'a Header,
    ties: Ties,
    ways: Vec<Way>,
    bound: &'a SizeBound,
    options: &'a Options,
}

impl Search<'_> {
    /// Gives `sink` the text of the first valid reading, and takes the payload from `feed`.
    fn run(self, feed: &mut Feed<'_>, sink: Option<&mut Sink<'_>>) -> Result<(Candidate, Report)> {
        let mut candidates = candidates(self.header, self.ways).peekable();
        let first = candidates.peek().expect("there is always a candidate");
        let mut payload = Payload::new(self.header, &first.code, feed, self.bound, self.options)?;
        let mut output = Output::new(sink, &payload)?;
        let found = first_valid(&mut candidates, &mut payload, &mut output)?;

        let mut report = Report { text_bytes: self.header.text_length(), ..Report::default() };
        if self.ties != Ties::Prefer(found.rule) {
            let rival = first_rival(&found, candidates, &mut payload, &output)?;
            report
                .warnings
                .extend(rival.map(|other| Warning::Ambiguous { used: found.rule, other }));
        }
        output.deliver(&found.code, &mut payload)?;
        payload.finish();
        Ok((found, report))
    }
}

/// Fails with what was wrong with the first candidate.
fn first_valid(
    candidates: impl Iterator<Item = Candidate>,
    payload: &mut Payload<'_, '_>,
    output: &mut Output<'_, '_>,
) -> Result<Candidate> {
    let mut first_error = None;
    for candidate in candidates {
        match output.try_code(&candidate.code, payload)? {
            Trial::Valid => return Ok(candidate),
            Trial::Invalid(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(first_error.expect("there is always a candidate"))
}

/// The rule of the first of `others` that fits too, and gives another text.
fn first_rival(
    found: &Candidate,
    others: impl Iterator<Item = Candidate>,
    payload: &mut Payload<'_, '_>,
    output: &Output<'_, '_>,
) -> Result<Option<TieRule>> {
    for Candidate { rule, code: rival } in others {
        let matters = match output {
            Output::Kept { text, .. } => gives_another_text(payload, &rival, text)?,
            _ => swaps_what_matters(&found.code, &rival, &payload.counts, &payload.sample)?,
        };
        if matters {
            return Ok(Some(rule));
        }
    }
    Ok(None)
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
                if let Trial::Invalid(_) = payload.decode(code, sink)? {
                    return Err(Error::InputChanged);
                }
            }
            _ => {}
        }
        Ok(())
    }
}
