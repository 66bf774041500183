//! Decoded text on a terminal, which must not be able to give the terminal orders.

use std::io::{self, Write};

use crate::terminal::printable_lines;

pub(super) struct Escaped<W> {
    writer: W,
    /// The end of the last write, if it may be half a character or half a CRLF.
    held: Vec<u8>,
}

impl<W: Write> Escaped<W> {
    pub fn new(writer: W) -> Self {
        Escaped { writer, held: Vec::new() }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.write_all(printable_lines(&self.held).as_bytes())?;
        self.writer.flush()
    }
}

impl<W: Write> Write for Escaped<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.extend_from_slice(bytes);
        let unfinished = self.held.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        let ready = self.held.len() - unfinished - usize::from(self.held.ends_with(b"\r"));
        self.writer.write_all(printable_lines(&self.held[..ready]).as_bytes())?;
        self.held.drain(..ready);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_a_write_is_cut_changes_nothing() {
        let text = "€\r\n\x1b[0m\r".as_bytes();
        for size in 1..=text.len() {
            let mut shown = Vec::new();
            let mut escaped = Escaped::new(&mut shown);
            text.chunks(size).for_each(|chunk| escaped.write_all(chunk).unwrap());
            escaped.finish().unwrap();
            assert_eq!(shown, "€\n\\x1b[0m\\r".as_bytes());
        }
    }
}
