//! Files that have been joined end to end, as `cat` does. Each is decoded in turn.

use super::report::Report;
use super::rest::take_padding;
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

    /// Whether zeros after one, up to the end of the input, are padding and not empty files.
    fn may_be_padded(&self) -> bool {
        false
    }

    /// Decodes one, and leaves the feed at its end. Returns the length of its text.
    fn decode(
        &self,
        feed: &mut Feed<'_>,
        sink: &mut Sink<'_>,
        bound: &SizeBound,
        options: &Options,
    ) -> Result<u64>;
}

/// Decodes files of these formats while there are any. Where the first is of none, it is taken for
/// the first format, whose error then says what is wrong.
pub(super) fn decode(
    formats: &[&dyn Member],
    feed: &mut Feed<'_>,
    sink: &mut Sink<'_>,
    options: &Options,
) -> Result<Report> {
    let (mut text_bytes, mut bound) = (0, SizeBound::of(options));
    let padding = for_each(formats, feed, |index, feed| {
        let start = feed.offset;
        let length = formats[index].decode(feed, sink, &bound, options)?;
        bound.spend(length, feed.offset - start);
        text_bytes += length;
        Ok(())
    });
    let flushed = sink.flush();
    let padding_bytes = padding?;
    flushed.map(|()| Report { text_bytes, encoded_bytes: feed.offset, padding_bytes })
}

/// Lets `take` take each file, given the index of its format. Returns the length of the padding.
pub(super) fn for_each(
    formats: &[&dyn Member],
    feed: &mut Feed<'_>,
    mut take: impl FnMut(usize, &mut Feed<'_>) -> Result<()>,
) -> Result<u64> {
    let mut index = match formats {
        [_] => 0,
        _ => format_of(formats, feed.peek(HEAD_BYTES)?).unwrap_or(0),
    };
    loop {
        let offset = feed.offset;
        take(index, feed).map_err(|error| error.in_file_at(offset))?;

        let head = feed.peek(2 * HEAD_BYTES)?;
        if head.is_empty() {
            return Ok(0);
        }
        let is_padded = formats[index].may_be_padded() && head.iter().all(|&byte| byte == 0);
        match format_after_a_file(formats, head) {
            Some(next) if !is_padded => index = next,
            _ => return take_padding(feed),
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
    if adds_up { format_of(formats, head) } else { None }
}
