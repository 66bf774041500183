//! Files that have been joined end to end, as `cat` does. Each is decoded in turn.

use std::io::BufRead;

use super::report::{Report, Warning};
use crate::bound::SizeBound;
use crate::io::{Feed, Sink};
use crate::{Options, Result};

/// Enough to hold the header of any file, and to tell padding from one.
pub(super) const HEAD_BYTES: usize = 9 << 10;
/// An empty `.hzip` file is so many zeros.
pub(super) const EMPTY_FILE_BYTES: usize = 12;

/// How the files of one format are read.
pub(super) trait Member {
    /// Whether one of them begins with `head`, which is [`HEAD_BYTES`] or all that is left.
    fn begins(&self, head: &[u8]) -> bool;

    /// Whether zeros after one, up to the end of the input, are no cause for a warning.
    fn may_be_padded(&self) -> bool {
        false
    }

    /// Decodes one, and leaves the feed at its end. The report has no encoded size yet.
    fn decode(
        &self,
        feed: &mut Feed<'_>,
        sink: &mut Sink<'_>,
        bound: &SizeBound,
        options: &Options,
    ) -> Result<Report>;
}

/// Decodes files of these formats while there are any. Where the first is of none, it is taken for
/// the first format, whose error then says what is wrong.
pub(super) fn decode(
    formats: &[&dyn Member],
    feed: &mut Feed<'_>,
    sink: &mut Sink<'_>,
    options: &Options,
) -> Result<Report> {
    let (mut report, mut bound) = (Report::default(), SizeBound::of(options));
    let trailing = for_each(formats, feed, |index, feed| {
        let (start, member) = (feed.offset, formats[index]);
        let Report { text_bytes, warnings, .. } = member.decode(feed, sink, &bound, options)?;
        bound.spend(text_bytes, feed.offset - start);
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
    let mut index = match formats {
        [_] => 0,
        _ => format_of(formats, feed.peek(HEAD_BYTES)?).unwrap_or(0),
    };
    loop {
        let offset = feed.offset;
        take(index, feed).map_err(|error| error.in_file_at(offset))?;

        let (offset, head) = (feed.offset, feed.peek(2 * HEAD_BYTES)?);
        if head.is_empty() {
            return Ok(None);
        }
        let is_padded = formats[index].may_be_padded() && is_all_zero(head);
        match format_after_a_file(formats, head) {
            Some(next) if !is_padded => index = next,
            _ => {
                let (count, are_all_zero) = skip_rest(feed)?;
                let is_padding = is_padded && are_all_zero;
                return Ok((!is_padding).then_some(Warning::TrailingBytes { offset, count }));
            }
        }
    }
}

fn format_of(formats: &[&dyn Member], head: &[u8]) -> Option<usize> {
    formats.iter().position(|format| format.begins(head))
}

/// Zeros pass for empty files only if a file or the end comes right after those.
fn format_after_a_file(formats: &[&dyn Member], head: &[u8]) -> Option<usize> {
    let zeros = head.iter().take_while(|&&byte| byte == 0).count();
    if zeros < EMPTY_FILE_BYTES {
        return format_of(formats, head);
    }
    let after_empty_files = &head[zeros - zeros % EMPTY_FILE_BYTES..];
    let adds_up = zeros < HEAD_BYTES
        && (after_empty_files.is_empty() || format_of(formats, after_empty_files).is_some());
    format_of(formats, head).filter(|_| adds_up)
}

/// Takes all that is left. Returns its length, and whether it is all zero.
fn skip_rest(feed: &mut Feed<'_>) -> Result<(u64, bool)> {
    let (start, mut are_all_zero) = (feed.offset, true);
    while let bytes @ [_, ..] = feed.peek(HEAD_BYTES)? {
        let length = bytes.len();
        are_all_zero = are_all_zero && is_all_zero(bytes);
        feed.consume(length);
    }
    Ok((feed.offset - start, are_all_zero))
}

fn is_all_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}
