//! What a stop means for a stream: its end, an error, or that more input is needed.

use super::input::Stop;
use crate::stream::end::{End, Summary};
use crate::{Error, Options, Result};

/// Whether the stream has ended, now that decoding has stopped after `summary`. `bits_read` have
/// come so far, and `is_last` says that no more will. The EOF's code is added to `summary`.
#[inline]
pub(super) fn has_ended(
    end: End,
    stop: Stop,
    summary: &mut Summary,
    bits_read: u64,
    is_last: bool,
) -> Result<bool> {
    let Summary { symbols: decoded, bits: bit_offset, .. } = *summary;
    let no_more_bits = is_last || matches!(end, End::Bits(bits) if bits <= bits_read);
    match stop {
        _ if end == End::Symbols(decoded) => Ok(true),
        Stop::Full => Err(Error::TooLarge { size: decoded + 1, limit: decoded }),
        Stop::Eof(len) if end.eof().is_some() => {
            summary.bits += len as u64;
            Ok(true)
        }
        Stop::Eof(_) | Stop::Invalid => Err(Error::InvalidBits { bit_offset, decoded }),
        Stop::Limit if !no_more_bits => Ok(false),
        Stop::Limit if end.last_bit(bits_read) == Some(bit_offset) => Ok(true),
        Stop::Limit => Err(Error::CutShort { bit_offset, decoded }),
    }
}

/// The longest text that a stream may give.
pub(super) fn most_symbols(end: End, options: &Options) -> u64 {
    match end {
        End::Symbols(length) => length,
        _ => options.max_size.unwrap_or(u64::MAX),
    }
}
