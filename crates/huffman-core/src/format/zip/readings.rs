//! Finding the tie rule of a 0x0BC0 file, and noticing when two fit.

use std::collections::HashMap;
use std::io::{self, BufRead, Read, Seek};

use super::header::{BIT_ORDER, Header, SIGNATURE};
use crate::bound::SizeBound;
use crate::format::header::must_hold;
use crate::format::joined::{HEAD_BYTES, Member};
use crate::format::report::{Report, Warning};
use crate::io::{Feed, Mark, Sink, Source};
use crate::stream::StreamDecoder;
use crate::{Code, Counts, Decoder, End, Error, Options, Result, TieRule};

/// Up to this much payload, a reading's text is kept in memory, and a second reading is looked for
/// by decoding too. Above it, counts that agree by chance are too unlikely to be worth a pass.
const SMALL_PAYLOAD_BYTES: u64 = 1 << 20;
/// How much of a larger payload shows what its line ends are.
const SAMPLE_BYTES: usize = 32 << 10;

/// Which tie rules a reader tries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// `fifo`, `jar`, then `java`, with a warning if a later one fits too and gives another text,
    /// unless that only has LF CR for each CR LF.
    #[default]
    Detect,
    /// This rule if it fits, with no warning, and otherwise as `Detect`.
    Prefer(TieRule),
    /// This rule alone.
    Only(TieRule),
}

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
        let header = Header::read_noting(feed.peek(HEAD_BYTES)?, None)?;
        feed.consume(header.size() as usize);
        Ok(read(&header, feed, *self, Some(sink), bound, options)?.1)
    }
}

impl Header {
    /// Finds the rule that `payload`, the rest of the file, was written with, by decoding it.
    pub fn find_rule(
        &self,
        mut payload: impl Read + Seek + Send,
        ties: Ties,
        options: &Options,
    ) -> Result<(TieRule, Report)> {
        let mut feed = Feed::of_stream(&mut payload);
        let (rule, mut report) =
            read(self, &mut feed, ties, None, &SizeBound::of(options), options)?;
        let (offset, count) = (self.size() + feed.offset, feed.skip(u64::MAX)?);
        report
            .warnings
            .splice(..0, (count > 0).then_some(Warning::TrailingBytes { offset, count }));
        Ok((rule, Report { encoded_bytes: offset + count, ..report }))
    }
}

/// A file whose header has been read.
struct File<'f, 'a> {
    header: &'f Header,
    counts: Counts,
    feed: &'f mut Feed<'a>,
    payload_bytes: u64,
    /// Where each pass starts, unless the whole payload is at hand.
    start: Option<Mark<'a>>,
    bound: &'f SizeBound,
    options: &'f Options,
}

/// Gives `sink` the text of the first valid reading, and no other, and takes the payload from `feed`.
fn read(
    header: &Header,
    feed: &mut Feed<'_>,
    ties: Ties,
    mut sink: Option<&mut Sink<'_>>,
    bound: &SizeBound,
    options: &Options,
) -> Result<(TieRule, Report)> {
    let (mut candidates, counts) = (Candidates::new(header, ties), header.counts());
    let (mut rule, mut code) = candidates.next().expect("there is always a candidate");
    let payload_bytes = code.cost(&counts).unwrap_or(0).div_ceil(8) as u64;
    let is_small = payload_bytes <= SMALL_PAYLOAD_BYTES;
    let at_hand = feed.peek(if is_small { payload_bytes as usize } else { SAMPLE_BYTES })?;
    let (sample, at_hand) = (
        if is_small { Vec::new() } else { at_hand[..at_hand.len().min(SAMPLE_BYTES)].to_vec() },
        at_hand.len() as u64,
    );
    let start =
        (at_hand < payload_bytes && !feed.is_all_at_hand()).then(|| feed.mark()).transpose()?;
    let actual = start.as_ref().map_or(at_hand, |start| start.remaining);
    must_hold(header.size(), header.text_length(), payload_bytes, actual)?;
    let mut file = File { header, counts, feed, payload_bytes, start, bound, options };

    // A reading is tried where it is wanted if that can be taken back, and else in memory or nowhere.
    let mut kept = (is_small && payload_bytes > 0).then(Vec::new);
    let mark =
        sink.as_mut().filter(|_| kept.is_none()).map(|sink| sink.mark()).transpose()?.flatten();
    let mut first_error = None;
    loop {
        let trial = match (&mut kept, &mut sink, mark) {
            (Some(text), ..) => file.decode_to_memory(&code, text)?,
            (None, Some(sink), Some(mark)) => {
                sink.go_back(mark).and_then(|()| file.decode(&code, sink))?
            }
            _ => file.decode(&code, &mut Sink::Writer(&mut io::sink()))?,
        };
        let Err(error) = trial else { break };
        let error = first_error.take().unwrap_or(error);
        let Some(next) = candidates.next() else { return Err(error) };
        ((rule, code), first_error) = (next, Some(error));
    }

    let mut report = Report { text_bytes: header.text_length(), ..Report::default() };
    // The jars always write an ascending table, so they cannot have written another.
    let not_by_jars = rule == TieRule::Fifo && !header.table.is_sorted();
    if ties != Ties::Prefer(rule) && !not_by_jars {
        for (other, rival) in candidates {
            let matters = match &kept {
                Some(text) => file.gives_another_text(&rival, text)?,
                None => swaps_what_matters(&code, &rival, &file.counts, &sample)?,
            };
            if matters {
                report.warnings.push(Warning::Ambiguous { used: rule, other });
                break;
            }
        }
    }
    match (sink, kept) {
        (Some(Sink::Memory(memory)), Some(text)) if memory.is_empty() => **memory = text,
        (Some(sink), Some(text)) => sink.write(&text)?,
        (Some(sink), None) if mark.is_none() => {
            file.decode(&code, sink)?.map_err(|_| Error::InputChanged)?
        }
        _ => {}
    }
    if file.start.is_none() {
        file.feed.consume(payload_bytes as usize);
    }
    Ok((rule, report))
}

impl File<'_, '_> {
    /// Whether `rival` is valid too, and gives a text that someone could have meant instead of `ours`.
    fn gives_another_text(&mut self, rival: &Code, ours: &[u8]) -> Result<bool> {
        let mut theirs = Vec::new();
        if self.decode_to_memory(rival, &mut theirs)?.is_err() || theirs == ours {
            return Ok(false);
        }
        let turned =
            ours.iter().map(|&byte| if is_line_end(byte) { b'\r' + b'\n' - byte } else { byte });
        Ok(!(turned.eq(theirs) && has_only_crlf(ours)))
    }

    fn decode_to_memory(&mut self, code: &Code, text: &mut Vec<u8>) -> Result<Result<()>> {
        text.clear();
        self.decode(code, &mut Sink::Memory(text))
    }

    /// Decodes the payload. The inner error says that the text does not have the table's counts,
    /// and the outer one is a failure that no other code would mend.
    fn decode(&mut self, code: &Code, sink: &mut Sink<'_>) -> Result<Result<()>> {
        let (decoder, length) =
            (StreamDecoder::new(code.clone(), BIT_ORDER, None), self.header.text_length());
        decoder.check_length(length, self.bound, sink)?;
        sink.expect(StreamDecoder::room_for(length.min(8 * self.payload_bytes)));
        let mut decode = |payload: Source<'_>| {
            decoder.decode_and_count(payload, End::Symbols(length), sink, self.options)
        };
        let result = match &self.start {
            Some(start) => {
                self.feed.go_back(start)?;
                decode(Source::Reader(&mut self.feed.take(self.payload_bytes)))
            }
            None => decode(Source::Slice(&self.feed.peek(0)?[..self.payload_bytes as usize])),
        };
        let tally = match result {
            Err(cut @ Error::CutShort { .. }) => return Ok(Err(cut)),
            result => result?,
        };
        let mut pairs = (0..=u8::MAX).zip(self.counts.iter().zip(tally.iter()));
        Ok(match pairs.find(|(_, (expected, actual))| expected != actual) {
            Some((byte, (&expected, &actual))) => {
                Err(Error::CountMismatch { byte, expected, actual })
            }
            None => Ok(()),
        })
    }
}

/// The rules to try, in order, without those whose code an earlier one has.
struct Candidates<'a> {
    header: &'a Header,
    rules: std::vec::IntoIter<TieRule>,
    tried: Vec<Code>,
}

impl<'a> Candidates<'a> {
    fn new(header: &'a Header, ties: Ties) -> Self {
        const ALL: [TieRule; 3] = [TieRule::Fifo, TieRule::Jar, TieRule::Java];
        let rules = match ties {
            Ties::Detect => ALL.to_vec(),
            Ties::Prefer(rule) => [&[rule][..], &ALL].concat(),
            Ties::Only(rule) => vec![rule],
        };
        Candidates { header, rules: rules.into_iter(), tried: Vec::new() }
    }
}

impl Iterator for Candidates<'_> {
    type Item = (TieRule, Code);

    fn next(&mut self) -> Option<Self::Item> {
        let mut codes = self.rules.by_ref().map(|rule| (rule, self.header.code(rule)));
        let (rule, code) = codes.find(|(_, code)| !self.tried.contains(code))?;
        self.tried.push(code.clone());
        Some((rule, code))
    }
}

/// Whether each code in use belongs to a byte of the same count in `rival`, not always the same,
/// and that does more than turn CR LF round. `sample` is the start of the payload.
fn swaps_what_matters(code: &Code, rival: &Code, counts: &Counts, sample: &[u8]) -> Result<bool> {
    let owners: HashMap<_, _> =
        rival.iter().map(|(symbol, codeword)| (codeword, symbol as usize)).collect();
    let mut swapped = Vec::new();
    for (ours, codeword) in code.iter().filter(|&(symbol, _)| counts[symbol as usize] > 0) {
        match owners.get(&codeword) {
            Some(&theirs) if theirs == ours as usize => {}
            Some(&theirs) if counts[theirs] == counts[ours as usize] => swapped.push(ours as u8),
            _ => return Ok(false),
        }
    }
    if swapped != b"\n\r" {
        return Ok(!swapped.is_empty());
    }
    let mut text = Vec::new();
    // The sample may end inside a code.
    let _ = Decoder::new(code, BIT_ORDER, End::UnusedBits(0))?.decode_into(sample, &mut text);
    Ok(!has_only_crlf(text.strip_suffix(b"\r").unwrap_or(&text)))
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// Whether it has line ends, and each is CR LF.
fn has_only_crlf(text: &[u8]) -> bool {
    let pairs = text.windows(2).filter(|pair| pair == b"\r\n").count();
    pairs > 0 && 2 * pairs == text.iter().filter(|&&byte| is_line_end(byte)).count()
}
