//! The codes after a header, in brackets, and whatever follows them.

use std::fmt::Write as _;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use huffman_core::reference::read_symbol;
use huffman_core::{BitOrder, BitReader, Code, Decoder, End, Error, Result, Symbol};
use huffman_words::{counted, hex};

use crate::bits::bracketed;

const LINE_COLUMNS: usize = 86;
const SHOWN_TRAILING_BYTES: u64 = 16;

pub struct Payload {
    pub code: Code,
    pub order: BitOrder,
    pub end: End,
    /// Where it begins in the file.
    pub offset: u64,
}

impl Payload {
    pub fn write(
        &self,
        file: &mut (impl Read + Seek + Send),
        output: &mut (impl Write + Send),
    ) -> Result<()> {
        let first = if self.order == BitOrder::LsbFirst { "least" } else { "most" };
        let heading =
            format!("codes, {first} significant bit first, each line after its byte.bit offset:");
        writeln!(output, "\n{heading}").map_err(Error::Write)?;
        let start = file.stream_position().map_err(Error::Read)?;
        let size = file.seek(SeekFrom::End(0)).map_err(Error::Read)? - start;
        file.seek(SeekFrom::Start(start)).map_err(Error::Read)?;

        let mut lines = Lines { output, offset: self.offset, bit_offset: 0, line: String::new() };
        let written = self.write_codes(file, &mut lines);
        let used = lines.bit_offset;
        file.seek(SeekFrom::Start(start + used / 8)).map_err(Error::Read)?;
        let mut file = BufReader::new(file);
        let bits = BitReader::new(&mut file, self.order).map_while(io::Result::ok);
        let bits = bits.skip((used % 8) as usize);
        if matches!(written, Err(Error::CutShort { .. } | Error::InvalidBits { .. })) {
            let unused = if let End::UnusedBits(unused) = self.end { unused.into() } else { 0 };
            let mut taken = Vec::new();
            let bits = bits.take((8 * size - used).saturating_sub(unused) as usize);
            read_symbol(&self.code.to_tree(), &mut bits.inspect(|&bit| taken.push(bit)));
            let shown = format!("[{}!!]", digits(taken.into_iter()));
            lines.add(&shown, 0).and_then(|()| lines.finish()).map_err(Error::Write)?;
            return written;
        }
        lines.finish().map_err(Error::Write).and(written)?;

        let fill = digits(bits.take((used.wrapping_neg() % 8) as usize));
        let mut trailing = Vec::new();
        file.take(SHOWN_TRAILING_BYTES).read_to_end(&mut trailing).map_err(Error::Read)?;
        let mut closing = format!("end after {}", counted(used, "bit"));
        if !fill.is_empty() {
            closing += &format!("; {fill} fills the last byte");
        }
        if !trailing.is_empty() {
            let (count, offset) = (size - used.div_ceil(8), self.offset + used.div_ceil(8));
            let more = if count > SHOWN_TRAILING_BYTES { " ..." } else { "" };
            let (count, bytes) = (counted(count, "byte"), hex(&trailing));
            closing += &format!("\n{count} after the end, at offset {offset}: {bytes}{more}");
        }
        writeln!(output, "{closing}").and_then(|()| output.flush()).map_err(Error::Write)
    }

    fn write_codes(&self, file: &mut (impl Read + Send), lines: &mut Lines<'_>) -> Result<()> {
        // With an empty code the header alone gives the length, and it may be anything.
        let lone = self.code.iter().find(|(_, codeword)| codeword.is_empty());
        if let (Some((symbol, _)), End::Symbols(length)) = (lone, self.end) {
            let shown = format!("{} {}, in no bits", self.shown(symbol).0, counted(length, "time"));
            return lines.add(&shown, 0).map_err(Error::Write);
        }
        let by_byte = Vec::from_iter((0..256).map(|byte| self.shown(byte)));
        let text = Text { lines, by_byte };
        Decoder::new(&self.code, self.order, self.end)?.decode_stream(file, text)?;
        let End::Eof(eof) = self.end else { return Ok(()) };
        let (shown, bits) = self.shown(eof);
        lines.add(&shown, bits).map_err(Error::Write)
    }

    /// A symbol's code in brackets, and its length in bits.
    fn shown(&self, symbol: Symbol) -> (String, usize) {
        let eof = if let End::Eof(eof) = self.end { Some(eof) } else { None };
        let codeword = self.code.get(symbol).unwrap_or_default();
        (bracketed(symbol, codeword, eof), codeword.len())
    }
}

fn digits(bits: impl Iterator<Item = bool>) -> String {
    bits.map(|bit| if bit { '1' } else { '0' }).collect()
}

/// Takes the decoded text, and shows the code of each byte.
struct Text<'a, 'b> {
    lines: &'a mut Lines<'b>,
    by_byte: Vec<(String, usize)>,
}

impl Write for Text<'_, '_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        for &byte in text {
            let (shown, bits) = &self.by_byte[usize::from(byte)];
            self.lines.add(shown, *bits)?;
        }
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Wraps codes into lines that begin with their place in the file.
struct Lines<'a> {
    output: &'a mut (dyn Write + Send),
    /// Of the payload in the file, and of the next code in the payload.
    offset: u64,
    bit_offset: u64,
    line: String,
}

impl Lines<'_> {
    fn add(&mut self, shown: &str, bits: usize) -> io::Result<()> {
        if self.line.len() + shown.len() > LINE_COLUMNS {
            self.end_line()?;
        }
        if self.line.is_empty() {
            let (byte, bit) = (self.offset + self.bit_offset / 8, self.bit_offset % 8);
            write!(self.line, "{byte:>6}.{bit}  ").map_err(io::Error::other)?;
        }
        self.line += shown;
        self.bit_offset += bits as u64;
        Ok(())
    }

    fn end_line(&mut self) -> io::Result<()> {
        if !self.line.is_empty() {
            self.line.push('\n');
            self.output.write_all(self.line.as_bytes())?;
            self.line.clear();
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        self.end_line().and_then(|()| self.output.flush())
    }
}
