//! `.short` files: whether one decodes, and to what.

use std::io::{self, BufRead, Cursor, Read, Write};

use anyhow::{Context, Result, bail, ensure};
use huffman_core::format::short::{BIT_ORDER, Dialect, Layout, encode};
use huffman_core::format::{Format, Report, Warning, sniff};
use huffman_core::{BitOrder, Code, Error, Options};
use huffman_words::printable_lines;
use serde::Serialize;

use super::file::JudgedFile;
use super::verdict::Verdict;
use crate::cause::causes::{CauseSet, copies_of};
use crate::key::text::Text;

/// No file this small is refused for its size. Past it, one must be in proportion to its text.
const ALWAYS_READ_BYTES: u64 = 64 << 20;
const SHOWN_MESSAGE_BYTES: usize = 4 << 10;
const SNIFFED_BYTES: u64 = 256;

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

/// A file that can be read any number of times.
pub struct ShortFile<'a> {
    /// What messages call it.
    pub name: String,
    /// Its length in bytes.
    pub size: u64,
    /// Gives it from its start.
    pub open: &'a dyn Fn() -> Result<Box<dyn Read + Send>>,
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
    let open = || Ok(Box::new(Cursor::new(file.to_vec())) as _);
    let short = ShortFile { name: name.into(), size: file.len() as u64, open: &open };
    let text = known.as_ref().map(|(text, _)| *text);
    let as_it_is = short.check(code, text);
    let copies = text.filter(|_| !as_it_is.passed).map(|text| copies_of(text, allowed));
    let as_copies = copies.into_iter().flatten().skip(1);
    let (check, excuse) = as_copies
        .map(|(causes, copy)| (short.check(code, Some(&copy)), causes))
        .find(|(check, _)| check.passed)
        .unwrap_or((as_it_is, CauseSet::empty()));

    let is_ours = |(code, (_, bytes)): (&Code, (_, Vec<u8>))| {
        encode(code, Dialect::of(code), &bytes, &Options::default()).is_ok_and(|ours| ours == file)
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
        let name = &self.name;
        let decoded = code.context("its code file is invalid").and_then(|code| match text {
            Some(text) => self.in_either_order(code, |order| self.compare(code, order, text)),
            None => self.without_a_text(code, io::sink).map(|(report, order, _)| (report, order)),
        });
        let detail = match &decoded {
            Ok((report, order)) => {
                let mut remarks = Vec::from_iter(doubts(report).map(ToString::to_string));
                if *order != BIT_ORDER {
                    remarks
                        .push(format!("it is packed {order}, as one edition of the course does"));
                }
                let remarks: String = remarks.iter().map(|remark| format!(" ({remark})")).collect();
                format!("{name} decodes{}{remarks}.", text.map_or("", |_| " to the text"))
            }
            Err(error) => format!("{name} fails: {error:#}."),
        };
        let is_plain =
            |(report, order): &(Report, _)| doubts(report).count() == 0 && *order == BIT_ORDER;
        let has_remarks = !decoded.as_ref().is_ok_and(is_plain);
        ShortCheck { file: name.clone(), passed: decoded.is_ok(), detail, has_remarks }
    }

    /// Decodes a file whose text is not known.
    pub fn message(&self, code: &Code) -> Result<Message> {
        let (report, _, start) = self.without_a_text(code, Start::default)?;
        let length = report.text_bytes;
        let mut shown = printable_lines(&start.0);
        if length > start.0.len() as u64 {
            shown += &format!("... ({length} bytes in all)");
        }
        Ok(Message { shown, is_sound: length > 0 && doubts(&report).next().is_none() })
    }

    /// The course packs only the no-EOF dialect in both orders.
    fn in_either_order(
        &self,
        code: &Code,
        attempt: impl Fn(BitOrder) -> Result<Report>,
    ) -> Result<(Report, BitOrder)> {
        let other = BIT_ORDER.other();
        attempt(BIT_ORDER).map(|report| (report, BIT_ORDER)).or_else(|error| match attempt(other) {
            Ok(report) if Dialect::of(code) == Dialect::NoEof => Ok((report, other)),
            Ok(_) => bail!("it is packed {other}, and must be {BIT_ORDER}"),
            Err(_) => Err(error),
        })
    }

    /// Decodes in the order that the file's own signs point to.
    fn without_a_text<W: Write + Send>(
        &self,
        code: &Code,
        new_text: fn() -> W,
    ) -> Result<(Report, BitOrder, W)> {
        let attempt = |order| {
            let mut text = new_text();
            self.decode(code, order, &mut text, 0).map(|report| (report, order, text))
        };
        let (usual, other) = (attempt(BIT_ORDER), BIT_ORDER.other());
        let is_other = match &usual {
            Ok((report, ..)) => report.warnings.contains(&Warning::OtherBitOrder { likely: other }),
            Err(error) => matches!(error.downcast_ref(), Some(Error::OtherBitOrder { .. })),
        };
        if is_other { attempt(other) } else { usual }
    }

    fn compare(&self, code: &Code, order: BitOrder, text: &Text) -> Result<Report> {
        let expected = text.open().context("the text cannot be read again")?;
        let mut comparison = Comparison { expected, offset: 0 };
        let report = self.decode(code, order, &mut comparison, text.size())?;
        if !comparison.expected.fill_buf()?.is_empty() {
            bail!("it decodes to only the first {} bytes of the text", comparison.offset);
        }
        Ok(report)
    }

    fn decode(
        &self,
        code: &Code,
        order: BitOrder,
        text: impl Write + Send,
        text_bytes: u64,
    ) -> Result<Report> {
        let size = self.size;
        ensure!(
            size <= ALWAYS_READ_BYTES.max(text_bytes.saturating_mul(4)),
            "at {size} bytes it is too large to check"
        );
        let (mut file, mut head) = ((self.open)()?, Vec::new());
        file.by_ref().take(SNIFFED_BYTES).read_to_end(&mut head)?;
        ensure!(sniff(&head) != Format::CodeFile, "it looks like a code file, not a .short file");
        let layout = Layout::new(Dialect::of(code), order);
        match layout.decode_stream(code, head.chain(file), text, &Options::default()) {
            Err(Error::Write(difference)) => Err(difference.into()),
            Err(error @ Error::CutShort { .. }) => {
                bail!("{error}, or it was made with another code")
            }
            result => Ok(result?),
        }
    }
}

/// The order has been settled by the time these are shown.
fn doubts(report: &Report) -> impl Iterator<Item = &Warning> {
    report.warnings.iter().filter(|warning| !matches!(warning, Warning::OtherBitOrder { .. }))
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

/// Keeps the first bytes written, and drops the rest.
#[derive(Default)]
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
