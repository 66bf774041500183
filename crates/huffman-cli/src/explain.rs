//! The library's errors and warnings in a tool's terms: which file, and what to do.

use anyhow::anyhow;
use huffman_core::format::Warning;
use huffman_core::{BitOrder, Error};

use crate::terminal;

/// An error about `file`, with the remedy where there is one.
pub fn blame(file: &str, error: Error) -> anyhow::Error {
    anyhow!("{file}: {}{}", error.for_a_whole_file(), remedy(&error))
}

/// As [`blame`], for a `.short` file, which may be whole and go with another code file.
pub fn blame_short(file: &str, error: Error) -> anyhow::Error {
    match error {
        Error::CutShort { .. } => anyhow!(
            "{file}: {error}, before its last code or its EOF code; its end is missing, or it is damaged, or it was made with another code file or bit order"
        ),
        _ => blame(file, error),
    }
}

fn remedy(error: &Error) -> &'static str {
    match error {
        Error::InJoinedFile { cause, .. } => remedy(cause),
        Error::OtherBitOrder { likely } => order_remedy(*likely),
        Error::NoCodeForByte { byte: b'\r' | b'\n', .. } => {
            "; it is part of a line end, so look for a line-end conversion (CRLF to LF or back, as \
             git and editors do) since the code was made"
        }
        Error::NoCodeForByte { .. } => "; make the code from this text with makecode",
        Error::LengthLost { .. } => {
            "; make the code again with makecode --no-eof, which gives that symbol the code 0"
        }
        Error::InvalidBits { .. } => "; the file is damaged, or was made with another code",
        Error::CountMismatch { .. } => {
            "; the file is damaged, or was written with another tie rule than those tried"
        }
        Error::Header { format: "gzip", .. } => "; the file is damaged, unless gunzip can read it",
        Error::Block { .. } | Error::ChecksumMismatch { .. } | Error::LengthMismatch { .. } => {
            "; the file is damaged"
        }
        Error::CountTooLarge { .. } => "; use --format hzip or --format gzip",
        Error::TooLarge { .. } => "; raise it with --max-size if that is expected",
        Error::InputChanged => "; try again when nothing is writing to it",
        _ => "",
    }
}

fn order_remedy(likely: BitOrder) -> &'static str {
    match likely {
        BitOrder::MsbFirst => "; read it with --msb-first",
        BitOrder::LsbFirst => "; read it without --msb-first",
    }
}

/// Passes on a warning about `file`, with what to do about it.
pub fn warn_of(file: &str, warning: Warning) {
    match warning {
        // Our own files are the usual case, and were read rightly.
        Warning::Ambiguous { used, other } if used != other => terminal::remark(format_args!(
            "note: {file}: its ties are ambiguous: two rules fit, and {used} was used. Add --ties {other} only if the file came from Huff.jar or a student's program"
        )),
        Warning::OtherBitOrder { likely } => {
            terminal::warn(file, format_args!("{warning}{}", order_remedy(likely)))
        }
        Warning::NotAscii => terminal::warn(file, format_args!("{warning}; only ASCII is safe")),
        _ => terminal::warn(file, warning),
    }
}
