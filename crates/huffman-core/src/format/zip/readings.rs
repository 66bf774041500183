//! Finding the tie rule of a 0x0BC0 file, and noticing when two fit.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read, Seek, Write};

use super::{BIT_ORDER, Header};
use crate::blocks::Sink;
use crate::format::header::Payload;
use crate::format::{Report, Warning};
use crate::{Code, Counts, Decoder, End, Error, Options, Result, Summary, TieRule};

/// Up to here a second reading is looked for by decoding. Above, counts that agree by chance are
/// too unlikely to be worth a pass, and the trees are compared instead.
const DECODE_RIVALS_BYTES: u64 = 1 << 20;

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

/// One way to read a payload.
pub(super) struct Reading {
    pub rule: TieRule,
    code: Code,
}

impl Reading {
    /// The first reading that is valid, and what to report with it.
    pub fn find<R: Read + Seek + Send>(
        header: &Header,
        payload: &mut Payload<R>,
        ties: Ties,
        options: &Options,
    ) -> Result<(Reading, Report)> {
        let mut candidates = Self::candidates(header, ties).into_iter();
        // Every rule gives an optimal code, so all agree on the size of the payload.
        let bits = candidates.as_slice()[0].code.cost(&header.counts()).unwrap_or(0);
        payload.must_hold(header.size, header.text_length(), bits)?;

        let mut first_error = None;
        while let Some(reading) = candidates.next() {
            let summary = match reading.try_decode(header, payload, &mut io::sink(), options)? {
                Ok(summary) => summary,
                Err(error) => {
                    first_error.get_or_insert(error);
                    continue;
                }
            };
            let mut report = Report::new(header.size, summary);
            // The jars always write an ascending table, so they cannot have written another.
            let not_by_jars = reading.rule == TieRule::Fifo && !header.table.is_sorted();
            if ties != Ties::Prefer(reading.rule) && !not_by_jars {
                for rival in candidates {
                    if reading.is_rivalled_by(&rival, header, payload, options)? {
                        report
                            .warnings
                            .push(Warning::Ambiguous { used: reading.rule, other: rival.rule });
                        break;
                    }
                }
            }
            return Ok((reading, report));
        }
        Err(first_error.expect("there is always a candidate"))
    }

    /// Decodes the payload, and fails unless the text has the table's counts.
    pub fn decode<R: Read + Seek + Send>(
        &self,
        header: &Header,
        payload: &mut Payload<R>,
        sink: &mut Sink<'_>,
        options: &Options,
    ) -> Result<Summary> {
        let decoder = Decoder::new(&self.code, BIT_ORDER, End::Symbols(header.text_length()))?
            .with_options(options);
        let (table, mut tally) = (header.counts(), Counts::default());
        let summary = decoder.run(payload.source()?, sink, Some(&mut tally))?;
        match (0..=u8::MAX)
            .zip(table.iter().zip(tally.iter()))
            .find(|(_, (expected, actual))| expected != actual)
        {
            Some((byte, (&expected, &actual))) => {
                Err(Error::CountMismatch { byte, expected, actual })
            }
            None => Ok(summary),
        }
    }

    /// The readings to try, in order, without those whose tree an earlier one has.
    fn candidates(header: &Header, ties: Ties) -> Vec<Reading> {
        const ALL: [TieRule; 3] = [TieRule::Fifo, TieRule::Jar, TieRule::Java];
        let rules = match ties {
            Ties::Detect => ALL.to_vec(),
            Ties::Prefer(rule) => [&[rule][..], &ALL].concat(),
            Ties::Only(rule) => vec![rule],
        };
        let mut readings: Vec<Reading> = Vec::new();
        for rule in rules {
            let code = header.code(rule);
            if readings.iter().all(|earlier| earlier.code != code) {
                readings.push(Reading { rule, code });
            }
        }
        readings
    }

    /// Keeps an invalid reading (the inner error) apart from a failure that no rule would mend.
    fn try_decode<R: Read + Seek + Send>(
        &self,
        header: &Header,
        payload: &mut Payload<R>,
        text: &mut (impl Write + Send),
        options: &Options,
    ) -> Result<Result<Summary>> {
        match self.decode(header, payload, &mut Sink::Writer(text), options) {
            Err(invalid @ (Error::CountMismatch { .. } | Error::CutShort { .. })) => {
                Ok(Err(invalid))
            }
            result => result.map(Ok),
        }
    }

    /// Whether `rival` is valid too, and gives another text.
    fn is_rivalled_by<R: Read + Seek + Send>(
        &self,
        rival: &Reading,
        header: &Header,
        payload: &mut Payload<R>,
        options: &Options,
    ) -> Result<bool> {
        if payload.len > DECODE_RIVALS_BYTES {
            return Ok(self.only_swaps_equal_counts(rival, &header.counts()));
        }
        let (mut ours, mut theirs) = (Fingerprint::default(), Fingerprint::default());
        Ok(rival.try_decode(header, payload, &mut io::sink(), options)?.is_ok()
            && rival.try_decode(header, payload, &mut theirs, options)?.is_ok()
            && self.try_decode(header, payload, &mut ours, options)?.is_ok()
            && ours.0.finish() != theirs.0.finish())
    }

    /// Whether each code in use belongs to a byte of the same count in `rival`, not always the same.
    fn only_swaps_equal_counts(&self, rival: &Reading, counts: &Counts) -> bool {
        let theirs: HashMap<_, _> =
            rival.code.iter().map(|(symbol, codeword)| (codeword, symbol as usize)).collect();
        let in_use = || {
            let pairs = self
                .code
                .iter()
                .map(|(symbol, codeword)| (symbol as usize, theirs.get(&codeword).copied()));
            pairs.filter(|&(ours, _)| counts[ours] > 0)
        };
        in_use().all(|(ours, theirs)| theirs.is_some_and(|theirs| counts[theirs] == counts[ours]))
            && in_use().any(|(ours, theirs)| theirs != Some(ours))
    }
}

/// Tells two texts apart without holding either.
#[derive(Default)]
struct Fingerprint(DefaultHasher);

impl Write for Fingerprint {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Byte by byte, because a hasher need not ignore where its input was cut.
        bytes.iter().for_each(|&byte| self.0.write_u8(byte));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
