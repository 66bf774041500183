//! A file that may not be changed: writing succeeds only if it already holds the same bytes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

pub(super) struct Compared(BufReader<File>);

impl Compared {
    pub fn open(path: &Path) -> io::Result<Compared> {
        Ok(Compared(BufReader::with_capacity(128 << 10, File::open(path)?)))
    }

    pub fn finish(&mut self) -> io::Result<()> {
        if self.0.fill_buf()?.is_empty() { Ok(()) } else { Err(differs()) }
    }
}

impl Write for Compared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let old = self.0.fill_buf()?;
        let common = old.len().min(bytes.len());
        if old[..common] != bytes[..common] || (common == 0 && !bytes.is_empty()) {
            return Err(differs());
        }
        self.0.consume(common);
        Ok(common)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn differs() -> io::Error {
    let message =
        "it already exists with other content; use -f to replace it, or name another output";
    io::Error::new(io::ErrorKind::AlreadyExists, message)
}
