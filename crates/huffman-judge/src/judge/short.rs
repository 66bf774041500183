//! `.short` files: whether one decodes, and to what.

use std::io::{self, Cursor, Write};

use anyhow::{Context, Result, bail, ensure};
use huffman_core::format::short::{BIT_ORDER, Dialect, Layout};
use huffman_core::format::{Format, code_file, sniff};
use huffman_core::inspect::short_order;
use huffman_core::{BitOrder, Code, Doubt, Error, Options};
use huffman_words::{counted, printable_lines};

use super::decoded::common_length;
use crate::{CauseSet, JudgedFile, Text, Verdict, copies_of};

const SHOWN_MESSAGE_BYTES: usize = 4 << 10;
const SNIFFED_BYTES: usize = 256;

/// The bytes of padding after a stream that gave a text, or what shows that the text may be wrong.
type Ending = Result<u64, Doubt>;

/// Judges a file against its text, or a copy of that which `allowed` causes make.
pub(super) fn judge(
    file: &[u8],
    name: &str,
    code: Option<&Code>,
    text: Option<&Text>,
    allowed: CauseSet,
) -> JudgedFile {
    let read = |text| remarks_on(file, code.context("its code file is invalid")?, text);
    let outcome =
        read(text.cloned()).map(|remarks| (remarks, CauseSet::empty())).or_else(|error| {
            let mut copies = text.into_iter().flat_map(|text| copies_of(text, allowed)).skip(1);
            copies.find_map(|(causes, copy)| Some((read(Some(copy)).ok()?, causes))).ok_or(error)
        });
    let is_ours = |(code, text): (&Code, &Text)| {
        let ours = Layout::of(code).encode(code, &text.to_vec(), &Options::default());
        ours.is_ok_and(|ours| ours == file)
    };
    match outcome {
        Ok((remarks, excuse)) => {
            let verdict = if code.zip(text).is_some_and(is_ours) {
                Verdict::Identical
            } else {
                Verdict::SameCode
            };
            let detail = format!("{name} decodes{}{remarks}.", text.map_or("", |_| " to the text"));
            JudgedFile {
                has_remarks: !remarks.is_empty(),
                excuse,
                ..JudgedFile::of(verdict, detail)
            }
        }
        Err(error) => JudgedFile {
            has_remarks: true,
            ..JudgedFile::invalid(format!("{name} fails: {error:#}."))
        },
    }
}

/// Judges a secret message, whose text is not known, and gives the start of that if it decodes.
pub fn judge_message(code: &[u8], short: &[u8]) -> (JudgedFile, Option<String>) {
    let mut start = Start::default();
    let code = code_file::read_bytes(code).and_then(|whole| code_file::parse(&whole));
    let ending = (code.map_err(Into::into))
        .and_then(|code| decode(short, &code, Layout::of(&code), &mut start, u64::MAX));
    let judged = match &ending {
        Ok(Ok(_)) if start.length > 0 => {
            JudgedFile::of(Verdict::Identical, "The secret message decodes.")
        }
        Ok(_) => JudgedFile::invalid(
            "The secret message is empty, or its file is damaged or of another code.",
        ),
        Err(error) => {
            JudgedFile::invalid(format!("The secret message does not decode: {error:#}."))
        }
    };
    let mut shown = printable_lines(&start.bytes);
    if start.length > start.bytes.len() as u64 {
        shown += &format!("... ({} bytes in all)", start.length);
    }
    (judged.sealed(), ending.is_ok().then_some(shown))
}

/// What is unusual in a file that decodes as it should, each in brackets.
fn remarks_on(file: &[u8], code: &Code, text: Option<Text>) -> Result<String> {
    let (order, ending) = match text {
        Some(text) => in_either_order(file, code, &text.to_vec())?,
        None => {
            let order =
                short_order(Layout::of(code), code, Cursor::new(file), &Options::default())?;
            (order, Ok(decode(file, code, Layout::of(code), io::sink(), u64::MAX)??))
        }
    };
    let mut remarks = match ending {
        Err(doubt @ (Doubt::TrailingBytes { .. } | Doubt::Filling)) => format!(" ({doubt})"),
        Ok(bytes @ 1..) => {
            format!(" (ignored {} after the end of the stream)", counted(bytes, "byte"))
        }
        _ => String::new(),
    };
    if order != BIT_ORDER {
        remarks += &format!(" (it is packed {order}, as one edition of the course does)");
    }
    Ok(remarks)
}

/// The course packs only the no-EOF dialect in both orders.
fn in_either_order(file: &[u8], code: &Code, text: &[u8]) -> Result<(BitOrder, Ending)> {
    let (other, compare) = (BIT_ORDER.other(), |order| compare(file, code, order, text));
    compare(BIT_ORDER).map(|ending| (BIT_ORDER, ending)).or_else(|error| match compare(other) {
        Ok(ending) if Dialect::of(code) == Dialect::NoEof => Ok((other, ending)),
        Ok(_) => bail!("it is packed {other}, and must be {BIT_ORDER}"),
        Err(_) => Err(error),
    })
}

fn compare(file: &[u8], code: &Code, order: BitOrder, text: &[u8]) -> Result<Ending> {
    let mut got = Vec::new();
    let ending =
        decode(file, code, Layout::of(code).in_order(order), &mut got, text.len() as u64 + 1);
    let same = common_length(&got, text);
    ensure!(
        same == got.len(),
        "it decodes to something that differs from the text at byte offset {same}"
    );
    ensure!(
        ending.is_err() || same == text.len(),
        "it decodes to only the first {same} bytes of the text"
    );
    ending
}

/// Writes at most `most` bytes to `text`.
fn decode(
    file: &[u8],
    code: &Code,
    layout: Layout,
    text: impl Write + Send,
    most: u64,
) -> Result<Ending> {
    let head = &file[..file.len().min(SNIFFED_BYTES)];
    ensure!(sniff(head) != Format::CodeFile, "it looks like a code file, not a .short file");
    match layout.decode_stream(code, Cursor::new(file), text, &Options::default().max_size(most)) {
        Ok(report) => Ok(Ok(report.padding_bytes)),
        Err(Error::Doubtful(doubt)) => Ok(Err(doubt)),
        Err(error @ Error::CutShort { .. }) => bail!("{error}, or it was made with another code"),
        Err(error) => Err(error.into()),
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
