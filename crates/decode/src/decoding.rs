//! The work of `decode`. A `.short` file has no mark and no checksum, so almost any bytes decode
//! with almost any code. These checks say when the result is likely to be garbage.

use std::io::{self, Read, Seek, SeekFrom, Write};

use anyhow::{Result, bail};
use huffman_core::format::short::{self, Dialect, Layout};
use huffman_core::format::{Format, Report, Warning, sniff};
use huffman_core::{BitOrder, Code, Counts, EOF, symbol_name};

use crate::kind::Kind;
use crate::{
    CodeFile, CodedFiles, Common, Content, EofFlag, Input, Job, OrderFlag, Slip, terminal,
};

/// A longer text is not counted, so that large files cost no more time.
const MAX_COUNTED_BYTES: u64 = 1 << 20;

/// Decodes `files.input` with `files.code`, and writes the text to `files.target`.
pub fn decode(files: &CodedFiles, eof: EofFlag, order: OrderFlag, common: &Common) -> Result<()> {
    let mut input = Input::open(&files.input)?;
    if !common.force && !input.is_terminal() {
        refuse_other_kinds(&mut input)?;
    }
    let table = CodeFile::read(&files.code, &mut input)?;
    let layout = order.layout(table.dialect(eof)?);
    let job =
        Job::new(common, Content::Decoded, files.protected()).doubting(table.vet(&mut input)?);
    // A code of another stem, as for a secret message, is meant to be another text's.
    let is_own_code = files.input.file_stem() == files.code.file_stem();
    let mut counts = is_own_code.then(Counts::default);
    let report = job.run(&mut input, Some(&files.target), |encoded, text, options| {
        layout.decode_stream(&table.code, encoded, Counting { text, counts: &mut counts }, options)
    })?;
    let is_explained = report.warnings.iter().any(|w| matches!(w, Warning::OtherBitOrder { .. }));
    if let Some(counts) = counts.filter(|_| !is_explained) {
        let sign = misfit(&table.code, layout.dialect, &counts)
            .or_else(|| bad_filling(&table.code, layout, &counts, &report, &mut input));
        if let Some(sign) = sign {
            terminal::remark(format_args!(
                "note: {}: the code may be from another text than {}, since {sign}; if the text was edited, run both makecode and encode again",
                table.name,
                input.name(),
            ));
        }
    }
    Ok(())
}

fn refuse_other_kinds(input: &mut Input) -> Result<()> {
    let (path, name) = (input.path().to_owned(), input.name().to_owned());
    let head = input.head()?;
    let is_text = match Kind::by_name(&path) {
        Some(Kind::Short) => false,
        // A few encoded bytes can be printable by chance.
        Some(Kind::Text | Kind::Source) => sniff(head) == Format::Text && head.len() >= 8,
        _ => Kind::by_content(head) == Some(Kind::Text),
    };
    let (words, slip) = match Kind::by_content(head) {
        Some(kind @ Kind::Compressed(_)) => (kind.words(), Slip::CompressedToDecode(path)),
        _ if is_text => ("plain text", Slip::TextToDecode(path)),
        _ => return Ok(()),
    };
    bail!("{name}: it looks like {words}; {slip}; if it is a .short file after all, add -f")
}

/// The bits of a text's codes and of its EOF.
fn bits(code: &Code, dialect: Dialect, counts: &Counts) -> Option<u128> {
    let eof = dialect.eof().and_then(|eof| code.get(eof));
    Some(code.cost(counts)? + eof.map_or(0, |eof| eof.len() as u128))
}

/// What shows that no Huffman coder made `code` from a text with these counts.
fn misfit(code: &Code, dialect: Dialect, counts: &Counts) -> Option<String> {
    let is_unused =
        |&symbol: &_| symbol < EOF && Some(symbol) != dialect.eof() && counts[symbol as usize] == 0;
    if let Some(unused) = code.iter().map(|(symbol, _)| symbol).find(is_unused) {
        return Some(format!(
            "it has byte {unused} ({}), which the decoded text lacks",
            symbol_name(unused)
        ));
    }
    let best = short::make_code(counts, dialect.eof().is_some());
    let (used, needed) = (bits(code, dialect, counts)?, bits(&best, Dialect::of(&best), counts)?);
    (used > needed)
        .then(|| format!("it takes {used} bits for the decoded text, where {needed} are enough"))
}

/// Says so if the bits after the last code are not the zeros that an encoder writes there.
fn bad_filling(
    code: &Code,
    layout: Layout,
    counts: &Counts,
    report: &Report,
    input: &mut Input,
) -> Option<String> {
    let bits = bits(code, layout.dialect, counts)? as u64;
    let header_bytes = u64::from(layout.dialect == Dialect::NoEof);
    let (offset, used) = (header_bytes + bits / 8, bits % 8);
    input.regular_file().filter(|_| used > 0 && offset < report.encoded_bytes)?;
    let mut last = [0];
    input.seek(SeekFrom::Start(offset)).and_then(|_| input.read_exact(&mut last)).ok()?;
    let filling =
        if layout.order == BitOrder::LsbFirst { last[0] >> used } else { last[0] << used };
    (filling != 0).then(|| "the filling bits after the last code are not zero".into())
}

/// Counts what is written, and drops the counts once it is too long.
struct Counting<'a, W> {
    text: W,
    counts: &'a mut Option<Counts>,
}

impl<W: Write> Write for Counting<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.text.write(bytes)?;
        self.counts.take_if(|counts| counts.total() + written as u64 > MAX_COUNTED_BYTES);
        if let Some(counts) = self.counts {
            let more = Counts::of(&bytes[..written]);
            *counts = Counts::from(std::array::from_fn(|byte| counts[byte] + more[byte]));
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.text.flush()
    }
}
