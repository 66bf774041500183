//! Showing where the readings of an ambiguous file differ, so that a person can choose.

use std::io::{self, Write};

use super::candidates::Candidate;
use super::payload::Payload;
use super::rivals::SAMPLE_BYTES;
use crate::io::Sink;
use crate::{Code, Error, Reading, Result};

const BYTES_BEFORE: u64 = 20;
const BYTES_AFTER: u64 = 30;

/// Fails with [`Error::Ambiguous`], unless all `candidates` give one text.
pub(super) fn refuse_if_different(
    candidates: &[Candidate],
    payload: &mut Payload<'_, '_>,
) -> Result<()> {
    let mut offsets = Vec::new();
    for (index, one) in candidates.iter().enumerate() {
        for other in &candidates[..index] {
            offsets.extend(first_difference(&one.code, &other.code, payload)?);
        }
    }
    offsets.sort_unstable();
    offsets.dedup_by(|later, earlier| *later < *earlier + BYTES_AFTER);
    let Some(&offset) = offsets.first() else { return Ok(()) };
    let mut readings = Vec::new();
    for Candidate { rules, code } in candidates {
        let around = |&offset: &u64| {
            part(code, offset.saturating_sub(BYTES_BEFORE), offset + BYTES_AFTER, payload)
        };
        let excerpt = offsets.iter().map(around).collect::<Result<Vec<_>>>()?.join(&b" ... "[..]);
        readings.push(Reading { rules: rules.clone(), excerpt });
    }
    Err(Error::Ambiguous { offset, readings })
}

fn first_difference(
    one: &Code,
    other: &Code,
    payload: &mut Payload<'_, '_>,
) -> Result<Option<u64>> {
    // The texts agree up to the first byte that has another codeword.
    let mut is_changed = [false; 256];
    one.differences(other).into_iter().for_each(|byte| is_changed[byte as usize] = true);
    let mut start = 0;
    scan(one, payload, |piece| {
        let same = piece.iter().take_while(|&&byte| !is_changed[usize::from(byte)]).count();
        start += same as u64;
        same == piece.len()
    })?;
    let end = start + SAMPLE_BYTES;
    let (ours, theirs) = (part(one, start, end, payload)?, part(other, start, end, payload)?);
    Ok((start..).zip(ours.iter().zip(&theirs)).find(|(_, (a, b))| a != b).map(|(offset, _)| offset))
}

/// The bytes of the text from `start` up to `end`.
fn part(code: &Code, start: u64, end: u64, payload: &mut Payload<'_, '_>) -> Result<Vec<u8>> {
    let (mut part, mut offset) = (Vec::new(), 0);
    scan(code, payload, |piece| {
        let within = |place: u64| place.saturating_sub(offset).min(piece.len() as u64) as usize;
        part.extend(&piece[within(start)..within(end)]);
        offset += piece.len() as u64;
        offset < end
    })?;
    Ok(part)
}

/// Shows `wants_more` the text piece by piece, until it returns false.
fn scan(
    code: &Code,
    payload: &mut Payload<'_, '_>,
    wants_more: impl FnMut(&[u8]) -> bool + Send,
) -> Result<()> {
    match payload.decode(code, &mut Sink::Writer(&mut Scanner(wants_more))) {
        Ok(_) | Err(Error::Write(_)) => Ok(()),
        Err(error) => Err(error),
    }
}

struct Scanner<F>(F);

impl<F: FnMut(&[u8]) -> bool> Write for Scanner<F> {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        if self.0(piece) { Ok(piece.len()) } else { Err(io::ErrorKind::Other.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
