//! Finding the tie rule of a 0x0BC0 file, and noticing when two fit.

use std::collections::HashMap;
use std::io::{self, Read, Seek};

use super::draft::Draft;
use super::{BIT_ORDER, Header};
use crate::blocks::Sink;
use crate::format::header::Payload;
use crate::format::{Report, Warning};
use crate::{Code, Counts, Decoder, End, Error, Options, Result, Summary, TieRule};

/// Up to this much payload, a reading's text is kept in memory, and a second reading is looked for
/// by decoding too. Above it, counts that agree by chance are too unlikely to be worth a pass.
const SMALL_PAYLOAD_BITS: u128 = 8 << 20;

/// Which tie rules a reader tries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// `fifo`, `jar`, then `java`, with a warning if a later one fits too and gives another text.
    #[default]
    Detect,
    /// This rule if it fits, with no warning, and otherwise as `Detect`.
    Prefer(TieRule),
    /// This rule alone.
    Only(TieRule),
}

/// A file whose header has been read.
pub(super) struct File<'a, R> {
    pub header: &'a Header,
    pub payload: Payload<R>,
    pub options: &'a Options,
}

/// A valid reading of a file.
pub(super) struct Reading {
    pub rule: TieRule,
    pub report: Report,
    code: Code,
    /// Kept only if the payload is small.
    text: Option<Vec<u8>>,
}

impl<R: Read + Seek + Send> File<'_, R> {
    /// The first reading that is valid. Its text is left in `draft`, if there is one.
    pub fn find_reading(
        &mut self,
        ties: Ties,
        mut draft: Option<&mut dyn Draft>,
    ) -> Result<Reading> {
        let header = self.header;
        let mut candidates = candidates(header, ties).into_iter();
        // Every rule gives an optimal code, so all agree on the size of the payload.
        let bits = candidates.as_slice()[0].1.cost(&header.counts()).unwrap_or(0);
        self.payload.must_hold(header.size, header.text_length(), bits)?;

        let mut first_error = None;
        while let Some((rule, code)) = candidates.next() {
            let mut text = (1..=SMALL_PAYLOAD_BITS).contains(&bits).then(Vec::new);
            let trial = match (&mut text, &mut draft) {
                (None, Some(draft)) => self.decode(&code, &mut draft.restart()?)?,
                (text, _) => self.try_code(&code, text.as_mut())?,
            };
            let summary = match trial {
                Ok(summary) => summary,
                Err(error) => {
                    first_error.get_or_insert(error);
                    continue;
                }
            };
            let mut reading =
                Reading { rule, report: Report::new(header.size, summary), code, text };
            // The jars always write an ascending table, so they cannot have written another.
            let not_by_jars = rule == TieRule::Fifo && !header.table.is_sorted();
            for (other, code) in candidates.filter(|_| ties != Ties::Prefer(rule) && !not_by_jars) {
                if self.gives_another_text(&code, &reading)? {
                    reading.report.warnings.push(Warning::Ambiguous { used: rule, other });
                    break;
                }
            }
            if let (Some(_), Some(draft)) = (&reading.text, draft) {
                self.write(&reading, &mut draft.restart()?)?;
            }
            return Ok(reading);
        }
        Err(first_error.expect("there is always a candidate"))
    }

    /// Gives `sink` the text of a reading that has been found valid.
    pub fn write(&mut self, reading: &Reading, sink: &mut Sink<'_>) -> Result<()> {
        match &reading.text {
            Some(text) => sink.write(text).and_then(|()| sink.flush()),
            None => self.decode(&reading.code, sink)?.map(drop).map_err(|_| Error::InputChanged),
        }
    }

    /// Whether `rival` is valid too, and gives another text than `reading`.
    fn gives_another_text(&mut self, rival: &Code, reading: &Reading) -> Result<bool> {
        if only_swaps_equal_counts(&reading.code, rival, &self.header.counts()) {
            return Ok(true);
        }
        let (Some(ours), mut theirs) = (&reading.text, Vec::new()) else { return Ok(false) };
        // A rival is seldom valid, so its text is kept only on a second pass.
        Ok(self.try_code(rival, None)?.is_ok()
            && self.try_code(rival, Some(&mut theirs))?.is_ok()
            && theirs != *ours)
    }

    fn try_code(&mut self, code: &Code, text: Option<&mut Vec<u8>>) -> Result<Result<Summary>> {
        let Some(text) = text else { return self.decode(code, &mut Sink::Writer(&mut io::sink())) };
        // The payload is there to back this length. Kernels want some room beyond it.
        text.reserve(self.header.text_length() as usize + (16 << 10));
        self.decode(code, &mut Sink::Memory(text))
    }

    /// Decodes the payload. The inner error says that the text does not have the table's counts,
    /// and the outer one is a failure that no other code would mend.
    fn decode(&mut self, code: &Code, sink: &mut Sink<'_>) -> Result<Result<Summary>> {
        let decoder = Decoder::new(code, BIT_ORDER, End::Symbols(self.header.text_length()))?;
        let (table, mut tally) = (self.header.counts(), Counts::default());
        let summary = match decoder.with_options(self.options).run(
            self.payload.source()?,
            sink,
            Some(&mut tally),
        ) {
            Err(cut @ Error::CutShort { .. }) => return Ok(Err(cut)),
            result => result?,
        };
        let mut pairs = (0..=u8::MAX).zip(table.iter().zip(tally.iter()));
        Ok(match pairs.find(|(_, (expected, actual))| expected != actual) {
            Some((byte, (&expected, &actual))) => {
                Err(Error::CountMismatch { byte, expected, actual })
            }
            None => Ok(summary),
        })
    }
}

/// The rules to try, in order, without those whose code an earlier one has.
fn candidates(header: &Header, ties: Ties) -> Vec<(TieRule, Code)> {
    const ALL: [TieRule; 3] = [TieRule::Fifo, TieRule::Jar, TieRule::Java];
    let rules = match ties {
        Ties::Detect => ALL.to_vec(),
        Ties::Prefer(rule) => [&[rule][..], &ALL].concat(),
        Ties::Only(rule) => vec![rule],
    };
    let mut candidates: Vec<(TieRule, Code)> = Vec::new();
    for rule in rules {
        let code = header.code(rule);
        if candidates.iter().all(|(_, earlier)| *earlier != code) {
            candidates.push((rule, code));
        }
    }
    candidates
}

/// Whether each code in use belongs to a byte of the same count in `rival`, not always the same.
fn only_swaps_equal_counts(code: &Code, rival: &Code, counts: &Counts) -> bool {
    let theirs: HashMap<_, _> =
        rival.iter().map(|(symbol, codeword)| (codeword, symbol as usize)).collect();
    let in_use = || {
        let pairs =
            code.iter().map(|(symbol, codeword)| (symbol as usize, theirs.get(&codeword).copied()));
        pairs.filter(|&(ours, _)| counts[ours] > 0)
    };
    in_use().all(|(ours, theirs)| theirs.is_some_and(|theirs| counts[theirs] == counts[ours]))
        && in_use().any(|(ours, theirs)| theirs != Some(ours))
}
