//! The library's errors and warnings in a tool's terms: which file, and what to do.

use anyhow::anyhow;
use huffman_core::Error;
use huffman_core::format::{Format, Warning};

use crate::terminal;

/// An error about `file`, with the remedy where there is one.
pub fn blame(file: &str, error: Error) -> anyhow::Error {
    let remedy = match &error {
        Error::NoCodeForByte { byte: b'\r' | b'\n', .. } => {
            "; it is part of a line end, so look for a line-end conversion (CRLF to LF or back, as \
             git and editors do) since the code was made"
        }
        Error::NoCodeForByte { .. } => "; make the code from this text with makecode",
        Error::LengthLost { .. } => {
            "; make the code again with makecode --no-eof, which gives that symbol the code 0"
        }
        Error::CutShort { .. } => "; it ends before its last code or its EOF code is complete",
        Error::InvalidBits { .. } => "; the file is damaged, or was made with another code",
        Error::CountMismatch { .. } => {
            "; the file is damaged, or was written with another tie rule than those tried"
        }
        Error::CountTooLarge { .. } => "; use --format hzip",
        Error::TooLarge { .. } => "; raise it with --max-size if that is expected",
        Error::InputChanged => "; try again when nothing is writing to it",
        _ => "",
    };
    anyhow!("{file}: {error}{remedy}")
}

pub(crate) fn warn_of(file: &str, warning: Warning) {
    match warning {
        Warning::Ambiguous { other, .. } => {
            terminal::warn(
                file,
                format_args!("{warning}; if the text is wrong, use --ties {other}"),
            );
        }
        _ => terminal::warn(file, warning),
    }
}

/// What a file of this format is, and which tool reads it.
pub fn looks_like(format: Format) -> &'static str {
    match format {
        Format::Empty => "it is empty",
        Format::Zip => "it looks like a 0x0BC0 .zip file, which puff reads",
        Format::Hzip => "it looks like an .hzip file, which puff reads",
        Format::CodeFile => {
            "it looks like a code file, which encode and decode take as their second argument"
        }
        Format::Pkzip => "it looks like an ordinary PKZIP archive, which unzip reads",
        Format::Gzip => "it looks like a gzip file, which gunzip reads",
        Format::Text => "it looks like plain text, which huff or encode can compress",
        _ => "it may be a .short file, which decode reads with its .code file",
    }
}
