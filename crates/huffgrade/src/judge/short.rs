//! The `.short` files that come with a submission.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use huffman_cli::terminal;
use huffman_core::format::short::{self, Dialect};
use huffman_core::format::{Report, code_file};
use huffman_core::{Code, Error, Options};
use serde::Serialize;

use crate::reference::KnownText;

/// No file this small is refused for its size. Past it, one must be in proportion to its text.
const ALWAYS_READ_BYTES: u64 = 64 << 20;
const SHOWN_MESSAGE_BYTES: usize = 4 << 10;

#[derive(Serialize)]
pub struct ShortCheck {
    pub file: String,
    pub passed: bool,
    pub detail: String,
}

/// Whether the file decodes with the student's own code, and to the text if there is one.
pub fn check(
    path: &Path,
    name: String,
    code: Option<&Code>,
    text: Option<&KnownText>,
) -> ShortCheck {
    let decoded = code.context("its code file is invalid").and_then(|code| match text {
        Some(text) => decodes_to(path, code, text),
        None => decode(path, code, io::sink(), 0),
    });
    let detail = match &decoded {
        Ok(report) => {
            let warnings: String =
                report.warnings.iter().map(|warning| format!(" ({warning})")).collect();
            format!("{name} decodes{}{warnings}.", if text.is_some() { " to the text" } else { "" })
        }
        Err(error) => format!("{name} fails: {error:#}."),
    };
    ShortCheck { file: name, passed: decoded.is_ok(), detail }
}

/// The start of a decoded message, safe to print.
pub fn message(path: &Path, code_path: &Path) -> Result<String> {
    let code = code_file::parse(&code_file::read_bytes(File::open(code_path)?)?)?;
    let mut start = Start(Vec::new());
    let length = decode(path, &code, &mut start, 0)?.text_bytes;
    let more = if length > start.0.len() as u64 {
        format!("... ({length} bytes in all)")
    } else {
        String::new()
    };
    Ok(terminal::printable_lines(&start.0) + &more)
}

fn decode(path: &Path, code: &Code, text: impl Write + Send, text_bytes: u64) -> Result<Report> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    ensure!(
        size <= ALWAYS_READ_BYTES.max(text_bytes.saturating_mul(4)),
        "at {size} bytes it is too large to check"
    );
    short::decode_stream(code, Dialect::of(code), file, text, &Options::default()).map_err(
        |error| match error {
            Error::Write(difference) => difference.into(),
            other => other.into(),
        },
    )
}

fn decodes_to(path: &Path, code: &Code, text: &KnownText) -> Result<Report> {
    let file = File::open(&text.path).context("the text cannot be read again")?;
    let mut comparison = Comparison {
        text: BufReader::with_capacity(64 << 10, file),
        offset: 0,
        ignore_cr: text.is_twin,
    };
    let report = decode(path, code, &mut comparison, text.counts.total())?;
    if comparison.expected()?.is_some() {
        bail!("it decodes to only the first {} bytes of the text", comparison.offset);
    }
    Ok(report)
}

/// Fails at the first byte written that is not the text's.
struct Comparison {
    text: BufReader<File>,
    offset: u64,
    /// For a text file whose line ends are not those that the class was given.
    ignore_cr: bool,
}

impl Comparison {
    fn expected(&mut self) -> io::Result<Option<u8>> {
        while self.ignore_cr && self.text.fill_buf()?.first() == Some(&b'\r') {
            self.text.consume(1);
        }
        Ok(self.text.fill_buf()?.first().copied())
    }
}

impl Write for Comparison {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(&first) = bytes.first() else { return Ok(0) };
        let taken = if self.ignore_cr && first == b'\r' {
            1
        } else if self.expected()? == Some(first) {
            let common = self
                .text
                .buffer()
                .iter()
                .zip(bytes)
                .take_while(|(ours, theirs)| ours == theirs)
                .count();
            self.text.consume(common);
            common
        } else {
            return Err(io::Error::other(format!(
                "it decodes to something that differs from the text at byte offset {}",
                self.offset
            )));
        };
        self.offset += taken as u64;
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Keeps the first bytes written, and drops the rest.
struct Start(Vec<u8>);

impl Write for Start {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend(bytes.iter().take(SHOWN_MESSAGE_BYTES - self.0.len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
