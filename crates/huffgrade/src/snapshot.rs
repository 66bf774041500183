//! Reading a text once. A pipe has nothing more to give, and a file may change while a class is graded.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use huffman_cli::{Input, blame};
use huffman_core::Error;
use huffman_judge::Text;
use tempfile::SpooledTempFile;

/// A longer copy goes to a temporary file that has no name.
const MAX_BYTES_IN_MEMORY: usize = 16 << 20;

pub fn read_text(path: &Path) -> Result<Text> {
    let mut input = Input::open(path)?;
    let copy = Snapshot(Arc::new(Mutex::new(SpooledTempFile::new(MAX_BYTES_IN_MEMORY))));
    let copying = Copying { input: &mut input, copy: copy.clone() };
    Text::read(copying, move || Ok(Box::new(Rereading { copy: copy.clone(), offset: 0 })))
        .map_err(|error| blame(input.name(), Error::Read(error)))
}

#[derive(Clone)]
struct Snapshot(Arc<Mutex<SpooledTempFile>>);

impl Snapshot {
    fn file(&self) -> MutexGuard<'_, SpooledTempFile> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Copying<'a> {
    input: &'a mut Input,
    copy: Snapshot,
}

impl Read for Copying<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let no_room = |why| io::Error::other(format!("it cannot be copied to TMPDIR ({why})"));
        self.copy.file().write_all(&buffer[..count]).map_err(no_room)?;
        Ok(count)
    }
}

struct Rereading {
    copy: Snapshot,
    offset: u64,
}

impl Read for Rereading {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.copy.file();
        file.seek(SeekFrom::Start(self.offset))?;
        let count = file.read(buffer)?;
        self.offset += count as u64;
        Ok(count)
    }
}
