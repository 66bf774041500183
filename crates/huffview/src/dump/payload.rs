//! The codes after a header, in brackets, and whatever follows them.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use huffman_core::reference::{Reading, read_symbol};
use huffman_core::{BitOrder, BitReader, Code, End, Error, Result};
use huffman_words::counted;

use super::fields::hex;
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
    pub fn write(&self, file: &mut (impl Read + Seek), output: &mut impl Write) -> Result<()> {
        let start = file.stream_position().map_err(Error::Read)?;
        let size = file
            .seek(SeekFrom::End(0))
            .and_then(|end| file.seek(SeekFrom::Start(start)).map(|_| end - start))
            .map_err(Error::Read)?;
        let first = if self.order == BitOrder::LsbFirst { "least" } else { "most" };
        writeln!(
            output,
            "\ncodes, {first} significant bit first, each line after its byte.bit offset:"
        )
        .map_err(Error::Write)?;

        let mut file = BufReader::new(file);
        let mut failure = None;
        let mut bits = BitReader::new(&mut file, self.order)
            .map_while(|bit| bit.map_err(|error| failure = Some(error)).ok());
        let mut lines = Lines { output, offset: self.offset, line: String::new() };
        let written = self.write_codes(&mut bits, size, &mut lines);
        let fill = written.as_ref().map_or(0, |used| used.wrapping_neg() % 8);
        let fill = digits(bits.take(fill as usize));
        lines.end().map_err(Error::Write)?;
        let used = failure.map_or(written, |error| Err(Error::Read(error)))?;

        let mut trailing = Vec::new();
        file.take(SHOWN_TRAILING_BYTES).read_to_end(&mut trailing).map_err(Error::Read)?;
        let mut closing = format!("end after {}", counted(used, "bit"));
        if !fill.is_empty() {
            closing += &format!("; {fill} fills the last byte");
        }
        if !trailing.is_empty() {
            let (count, offset) = (size - used.div_ceil(8), self.offset + used.div_ceil(8));
            let more = if count > SHOWN_TRAILING_BYTES { " ..." } else { "" };
            closing += &format!(
                "\n{} after the end, at offset {offset}: {}{more}",
                counted(count, "byte"),
                hex(&trailing)
            );
        }
        writeln!(output, "{closing}").map_err(Error::Write)
    }

    /// Returns how many bits the codes took.
    fn write_codes(
        &self,
        bits: &mut impl Iterator<Item = bool>,
        size: u64,
        lines: &mut Lines<'_, impl Write>,
    ) -> Result<u64> {
        let (tree, eof) =
            (self.code.to_tree(), if let End::Eof(eof) = self.end { Some(eof) } else { None });
        let last_bit = if let End::UnusedBits(unused) = self.end {
            Some((8 * size).saturating_sub(unused.into()))
        } else {
            None
        };
        // With an empty code the header alone gives the length, and it may be anything.
        if let (Some(symbol), End::Symbols(length)) =
            (tree.root().and_then(|root| root.symbol()), self.end)
        {
            let code = bracketed(symbol, Default::default(), None);
            return lines
                .add(0, &format!("{code} {}, in no bits", counted(length, "time")))
                .map(|()| 0)
                .map_err(Error::Write);
        }
        let mut bits = bits.take(last_bit.map_or(usize::MAX, |bits| bits as usize));
        let (mut bit_offset, mut decoded, mut taken) = (0, 0, Vec::new());
        while self.end != End::Symbols(decoded) && last_bit != Some(bit_offset) {
            taken.clear();
            let symbol =
                match read_symbol(&tree, &mut bits.by_ref().inspect(|&bit| taken.push(bit))) {
                    Reading::Symbol { symbol, len: 0 } if Some(symbol) != eof => {
                        Err(Error::LengthLost { symbol })
                    }
                    Reading::Symbol { symbol, .. } if symbol < 256 || Some(symbol) == eof => {
                        Ok(symbol)
                    }
                    Reading::CutShort => Err(Error::CutShort { bit_offset, decoded }),
                    _ => Err(Error::InvalidBits { bit_offset, decoded }),
                };
            let shown = match symbol {
                Ok(symbol) => bracketed(symbol, self.code.get(symbol).unwrap_or_default(), eof),
                Err(_) => format!("[{}!!]", digits(taken.iter().copied())),
            };
            lines.add(bit_offset, &shown).map_err(Error::Write)?;
            (bit_offset, decoded) = (bit_offset + taken.len() as u64, decoded + 1);
            if Some(symbol?) == eof {
                break;
            }
        }
        Ok(bit_offset)
    }
}

fn digits(bits: impl Iterator<Item = bool>) -> String {
    bits.map(|bit| if bit { '1' } else { '0' }).collect()
}

/// Wraps codes into lines that begin with their place in the file.
struct Lines<'a, W> {
    output: &'a mut W,
    offset: u64,
    line: String,
}

impl<W: Write> Lines<'_, W> {
    fn add(&mut self, bit_offset: u64, code: &str) -> io::Result<()> {
        if self.line.len() + code.len() > LINE_COLUMNS {
            self.end()?;
        }
        if self.line.is_empty() {
            self.line = format!("{:>6}.{}  ", self.offset + bit_offset / 8, bit_offset % 8);
        }
        self.line += code;
        Ok(())
    }

    fn end(&mut self) -> io::Result<()> {
        if self.line.is_empty() {
            Ok(())
        } else {
            writeln!(self.output, "{}", std::mem::take(&mut self.line))
        }
    }
}
