//! `.short` files: whether one decodes, and to what.

use std::io::{self, BufRead, Cursor, Write};

use anyhow::{Context, Result, bail, ensure};
use huffman_core::format::short::{BIT_ORDER, Dialect, Layout};
use huffman_core::format::{Format, sniff};
use huffman_core::{BitOrder, Code, Doubt, Error, Options};
use huffman_words::{counted, printable_lines};
use serde::Serialize;

use crate::{CauseSet, JudgedFile, Text, Verdict, copies_of};

/// No file this small is refused for its size. Past it, one must be in proportion to its text.
const ALWAYS_READ_BYTES: u64 = 64 << 20;
const SHOWN_MESSAGE_BYTES: usize = 4 << 10;
const SNIFFED_BYTES: usize = 256;

/// What became of a `.short` file.
#[derive(Clone, Serialize)]
pub struct ShortCheck {
    /// Its name.
    pub file: String,
    /// Whether it decodes as it should.
    pub passed: bool,
    /// The same in a sentence.
    pub detail: String,
    /// Whether the detail is worth showing even for a file that passes.
    #[serde(skip)]
    pub has_remarks: bool,
}

/// A file, and what messages call it.
pub(super) struct ShortFile<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

/// How a file read that gave a text.
struct Read {
    order: BitOrder,
    /// What shows that the text may be wrong.
    doubt: Option<Doubt>,
    padding_bytes: u64,
}

/// The start of a decoded message, safe to print.
pub struct Message {
    /// The text.
    pub shown: String,
    /// Whether it has some text, and nothing about its stream is doubtful.
    pub is_sound: bool,
}

/// Judges a file against its text, or a copy of that which `allowed` causes make.
pub(super) fn judge(
    file: &[u8],
    name: &str,
    code: Option<&Code>,
    known: Option<(&Text, Vec<u8>)>,
    allowed: CauseSet,
) -> JudgedFile {
    let short = ShortFile { name, bytes: file };
    let text = known.as_ref().map(|(text, _)| *text);
    let as_it_is = short.check(code, text);
    let copies = text.filter(|_| !as_it_is.passed).map(|text| copies_of(text, allowed));
    let as_copies = copies.into_iter().flatten().skip(1);
    let (check, excuse) = as_copies
        .map(|(causes, copy)| (short.check(code, Some(&copy)), causes))
        .find(|(check, _)| check.passed)
        .unwrap_or((as_it_is, CauseSet::empty()));

    let is_ours = |(code, (_, bytes)): (&Code, (_, Vec<u8>))| {
        Layout::of(code).encode(code, &bytes, &Options::default()).is_ok_and(|ours| ours == file)
    };
    let verdict = match check.passed {
        true if code.zip(known).is_some_and(is_ours) => Verdict::Identical,
        true => Verdict::SameCode,
        false => Verdict::Invalid,
    };
    JudgedFile { has_remarks: check.has_remarks, excuse, ..JudgedFile::of(verdict, check.detail) }
}

impl ShortFile<'_> {
    /// Whether the file decodes with `code`, and to the text if there is one.
    pub fn check(&self, code: Option<&Code>, text: Option<&Text>) -> ShortCheck {
        let name = self.name;
        let read = code.context("its code file is invalid").and_then(|code| match text {
            Some(text) => self.in_either_order(code, text),
            None => match self.decode(Layout::of(code), code, io::sink(), 0)? {
                Read { doubt: Some(doubt), .. } => Err(doubt.into()),
                sound => Ok(sound),
            },
        });
        let remarks = read.as_ref().map(Read::remarks).unwrap_or_default();
        let detail = match &read {
            Ok(_) => format!("{name} decodes{}{remarks}.", text.map_or("", |_| " to the text")),
            Err(error) => format!("{name} fails: {error:#}."),
        };
        let has_remarks = read.is_err() || !remarks.is_empty();
        ShortCheck { file: name.into(), passed: read.is_ok(), detail, has_remarks }
    }

    /// Decodes a file whose text is not known.
    pub fn message(&self, code: &Code) -> Result<Message> {
        let mut start = Start::default();
        let read = self.decode(Layout::of(code), code, &mut start, 0)?;
        let mut shown = printable_lines(&start.bytes);
        if start.length > start.bytes.len() as u64 {
            shown += &format!("... ({} bytes in all)", start.length);
        }
        Ok(Message { shown, is_sound: start.length > 0 && read.doubt.is_none() })
    }

    /// The course packs only the no-EOF dialect in both orders.
    fn in_either_order(&self, code: &Code, text: &Text) -> Result<Read> {
        let other = BIT_ORDER.other();
        self.compare(code, BIT_ORDER, text).or_else(|error| match self.compare(code, other, text) {
            Ok(read) if Dialect::of(code) == Dialect::NoEof => Ok(read),
            Ok(_) => bail!("it is packed {other}, and must be {BIT_ORDER}"),
            Err(_) => Err(error),
        })
    }

    fn compare(&self, code: &Code, order: BitOrder, text: &Text) -> Result<Read> {
        let expected = Cursor::new(text.to_vec());
        let mut comparison = Comparison { expected, offset: 0 };
        let read =
            self.decode(Layout::of(code).in_order(order), code, &mut comparison, text.size())?;
        if !comparison.expected.fill_buf()?.is_empty() {
            bail!("it decodes to only the first {} bytes of the text", comparison.offset);
        }
        Ok(read)
    }

    fn decode(
        &self,
        layout: Layout,
        code: &Code,
        text: impl Write + Send,
        text_bytes: u64,
    ) -> Result<Read> {
        let (size, options) = (self.bytes.len(), &Options::default());
        ensure!(
            size as u64 <= ALWAYS_READ_BYTES.max(text_bytes.saturating_mul(4)),
            "at {size} bytes it is too large to check"
        );
        let head = &self.bytes[..size.min(SNIFFED_BYTES)];
        ensure!(sniff(head) != Format::CodeFile, "it looks like a code file, not a .short file");
        let order = layout.order_of(code, Cursor::new(self.bytes), options)?;
        match layout.decode_stream(code, Cursor::new(self.bytes), text, options) {
            Ok(report) => Ok(Read { order, doubt: None, padding_bytes: report.padding_bytes }),
            Err(Error::Doubtful(doubt)) => Ok(Read { order, doubt: Some(doubt), padding_bytes: 0 }),
            Err(Error::Write(difference)) => Err(difference.into()),
            Err(error @ Error::CutShort { .. }) => {
                bail!("{error}, or it was made with another code")
            }
            Err(error) => Err(error.into()),
        }
    }
}

impl Read {
    /// What is unusual in a file that passes, each in brackets.
    fn remarks(&self) -> String {
        let mut remarks = Vec::new();
        if let Some(doubt @ (Doubt::TrailingBytes { .. } | Doubt::Filling)) = self.doubt {
            remarks.push(doubt.to_string());
        }
        if self.padding_bytes > 0 {
            remarks.push(format!(
                "ignored {} after the end of the stream",
                counted(self.padding_bytes, "byte")
            ));
        }
        if self.order != BIT_ORDER {
            remarks.push(format!("it is packed {}, as one edition of the course does", self.order));
        }
        remarks.iter().map(|remark| format!(" ({remark})")).collect()
    }
}

/// Fails at the first byte written that is not the text's.
struct Comparison<R> {
    expected: R,
    offset: u64,
}

impl<R: BufRead> Write for Comparison<R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let expected = self.expected.fill_buf()?;
        let common = expected.iter().zip(bytes).take_while(|(ours, theirs)| ours == theirs).count();
        if common == 0 && !bytes.is_empty() {
            return Err(io::Error::other(format!(
                "it decodes to something that differs from the text at byte offset {}",
                self.offset
            )));
        }
        self.expected.consume(common);
        self.offset += common as u64;
        Ok(common)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Keeps the first bytes written, and counts the rest.
#[derive(Default)]
struct Start {
    bytes: Vec<u8>,
    length: u64,
}

impl Write for Start {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.extend(bytes.iter().take(SHOWN_MESSAGE_BYTES - self.bytes.len()));
        self.length += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
