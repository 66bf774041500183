//! Files that have been joined end to end, as `cat` does. Each is decoded in turn.

use super::report::{Report, Warning};
use crate::io::{Feed, Sink};
use crate::{Error, Options, Result};

/// Enough to hold the header of any file, and to tell padding from one.
pub(super) const HEAD_BYTES: usize = 9 << 10;

/// How the files of one format are read.
pub(super) trait Member {
    /// Whether one of them begins with `head`, which is [`HEAD_BYTES`] or all that is left.
    fn begins(&self, head: &[u8]) -> bool;

    /// Decodes one, and leaves the feed at its end. The report has no encoded size yet.
    fn decode(&self, feed: &mut Feed<'_>, sink: &mut Sink<'_>, options: &Options)
    -> Result<Report>;
}

/// Decodes files of these formats while there are any. Where the first is of none, it is taken for
/// the first format, whose error then says what is wrong.
pub(super) fn decode(
    formats: &[&dyn Member],
    feed: &mut Feed<'_>,
    sink: &mut Sink<'_>,
    options: &Options,
) -> Result<Report> {
    let (mut report, mut options) = (Report::default(), *options);
    let trailing = for_each(formats, feed, |index, feed| {
        let (start, member) = (feed.offset, formats[index]);
        let Report { text_bytes, warnings, .. } = member.decode(feed, sink, &options)?;
        options.spend(text_bytes, feed.offset - start);
        report.text_bytes += text_bytes;
        for warning in warnings {
            if !report.warnings.contains(&warning) {
                report.warnings.push(warning);
            }
        }
        Ok(())
    })?;
    sink.flush()?;
    report.warnings.extend(trailing);
    Ok(Report { encoded_bytes: feed.offset, ..report })
}

/// Lets `take` take each file, given the index of its format. Returns the warning for what is left.
pub(super) fn for_each(
    formats: &[&dyn Member],
    feed: &mut Feed<'_>,
    mut take: impl FnMut(usize, &mut Feed<'_>) -> Result<()>,
) -> Result<Option<Warning>> {
    loop {
        let (offset, head) = (feed.offset, feed.peek(HEAD_BYTES)?);
        let index = match formats {
            [_] if offset == 0 => Some(0),
            _ if offset == 0 => formats.iter().position(|format| format.begins(head)).or(Some(0)),
            _ if head.is_empty() => return Ok(None),
            _ => formats.iter().position(|format| format.begins(head)),
        };
        let Some(index) = index else {
            return Ok(Some(Warning::TrailingBytes { offset, count: feed.skip(u64::MAX)? }));
        };
        take(index, feed).map_err(|error| match error {
            Error::Read(_) | Error::Write(_) | Error::TooLarge { .. } => error,
            _ if offset == 0 => error,
            _ => Error::InJoinedFile { offset, cause: Box::new(error) },
        })?;
    }
}
