//! Noticing that a second code fits a 0x0BC0 file, and gives a text that someone could have meant.

use std::collections::HashMap;

use super::header::BIT_ORDER;
use super::payload::{Payload, Trial};
use crate::io::Sink;
use crate::{Code, Counts, Decoder, End, Result};

/// Whether `rival` is valid too, and its text differs from `ours` in more than turning CR LF round.
pub(super) fn gives_another_text(
    payload: &mut Payload<'_, '_>,
    rival: &Code,
    ours: &[u8],
) -> Result<bool> {
    let mut theirs = Vec::new();
    let trial = payload.decode(rival, &mut Sink::Memory(&mut theirs))?;
    if matches!(trial, Trial::Invalid(_)) || theirs == ours {
        return Ok(false);
    }
    let turned =
        ours.iter().map(|&byte| if is_line_end(byte) { b'\r' + b'\n' - byte } else { byte });
    Ok(!(turned.eq(theirs) && has_only_crlf(ours)))
}

/// Whether each code in use belongs to a byte of the same count in `rival`, not always the same,
/// and that does more than turn CR LF round. `sample` is the start of the payload.
pub(super) fn swaps_what_matters(
    code: &Code,
    rival: &Code,
    counts: &Counts,
    sample: &[u8],
) -> Result<bool> {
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
