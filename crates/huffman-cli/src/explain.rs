//! The library's errors in a tool's terms: which file, and what to do.

use std::fmt;

use huffman_core::Error;

/// An error about a file.
#[derive(Debug, thiserror::Error)]
pub struct FileError {
    /// The name that messages use.
    pub file: String,
    pub cause: Error,
    /// What to do. A tool that knows more of the file may replace it.
    pub remedy: Option<&'static str>,
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.file, self.cause.for_a_whole_file())?;
        let is_doubtful = matches!(self.cause.root(), Error::Doubtful(_));
        let force = is_doubtful.then_some("to take what could be read, add -f");
        self.remedy.into_iter().chain(force).try_for_each(|advice| write!(f, "; {advice}"))
    }
}

pub fn blame(file: &str, cause: Error) -> anyhow::Error {
    FileError { file: file.into(), remedy: remedy(&cause), cause }.into()
}

/// For an input whose code came from another file, and so may be the wrong one.
pub fn suspect_the_code(mut error: anyhow::Error) -> anyhow::Error {
    if let Some(FileError { cause, remedy, .. }) = error.downcast_mut() {
        *remedy = match cause {
            Error::Doubtful(_) => Some("it is damaged, or was made with another code"),
            Error::InvalidBits { .. } => Some("the file is damaged, or was made with another code"),
            _ => *remedy,
        };
    }
    error
}

fn remedy(error: &Error) -> Option<&'static str> {
    Some(match error.root() {
        Error::NoCodeForByte { byte: b'\r' | b'\n', .. } => {
            "it is part of a line end, so look for a line-end conversion (CRLF to LF or back, as \
             git and editors do) since the code was made"
        }
        Error::NoCodeForByte { .. } => "make the code from this text with makecode",
        Error::LengthLost { .. } => {
            "make the code again with makecode --no-eof, which gives that symbol the code 0"
        }
        Error::CountMismatch { .. } => {
            "the file is damaged, or was written with another tie rule than those tried"
        }
        Error::Header { format: "gzip", .. } => "the file is damaged, unless gunzip can read it",
        Error::Doubtful(_)
        | Error::InvalidBits { .. }
        | Error::Block { .. }
        | Error::ChecksumMismatch { .. }
        | Error::LengthMismatch { .. } => "the file is damaged",
        Error::CountTooLarge { .. } => "use --format hzip or --format gzip",
        Error::TooLarge { .. } => "raise it with --max-size if that is expected",
        Error::InputChanged => "try again when nothing is writing to it",
        Error::Ambiguous { .. } => "choose one with --ties",
        _ => return None,
    })
}
