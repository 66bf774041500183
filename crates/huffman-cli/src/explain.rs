//! The library's errors in a tool's terms: which file, and what to do.

use huffman_core::{BitOrder, Doubt, Error};

/// An error about a file. It displays with the remedy, where there is one.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {}{}", cause.for_a_whole_file(), remedy(cause))]
pub struct FileError {
    /// The name that messages use.
    pub file: String,
    pub cause: Error,
}

pub fn blame(file: &str, cause: Error) -> anyhow::Error {
    FileError { file: file.into(), cause }.into()
}

fn remedy(error: &Error) -> String {
    let advice = match error.root() {
        Error::Doubtful(doubt) => {
            return format!("; {}; to take what could be read, add -f", doubt_remedy(*doubt));
        }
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
        Error::Ambiguous { .. } => "; choose one with --ties",
        _ => "",
    };
    advice.into()
}

fn doubt_remedy(doubt: Doubt) -> &'static str {
    match doubt {
        Doubt::OtherBitOrder { likely: BitOrder::MsbFirst } => "read it with --msb-first",
        Doubt::OtherBitOrder { likely: BitOrder::LsbFirst } => "read it without --msb-first",
        Doubt::PastedAsText { .. } => "copy the file itself",
        Doubt::ConvertedLineEnds => "copy it again as a binary file, and in git mark it as binary",
        Doubt::StaleCode => "run encode again, or give the code that the file was encoded with",
        _ => "it is damaged, or was made with another code",
    }
}
