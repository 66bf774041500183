//! Reading a text twice, for a header that depends on its counts.

use std::hash::Hasher;
use std::io::{self, Read, Seek, SeekFrom};

use twox_hash::XxHash3_64;

use crate::{Counts, Error, Options, Result};

/// Counts the rest of `text`, then lets `encode` read all of it again. Fails if it has changed.
///
/// The passes are compared by their hashes, which cost far less than counting a second time.
pub(super) fn count_then<T>(
    mut text: impl Read + Seek + Send,
    options: &Options,
    encode: impl FnOnce(&Counts, &mut (dyn Read + Send)) -> Result<T>,
) -> Result<T> {
    let start = text.stream_position().map_err(Error::Read)?;
    let mut first = Hashed { reader: &mut text, hasher: XxHash3_64::new() };
    let counts = Counts::from_reader(&mut first, options)?;
    let hash = first.hasher.finish();

    text.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    let mut second = Hashed { reader: text, hasher: XxHash3_64::new() };
    match encode(&counts, &mut second) {
        Ok(_) if second.hasher.finish() != hash => Err(Error::InputChanged),
        Err(Error::NoCodeForByte { byte, .. }) if counts[usize::from(byte)] == 0 => {
            Err(Error::InputChanged)
        }
        result => result,
    }
}

struct Hashed<R> {
    reader: R,
    hasher: XxHash3_64,
}

impl<R: Read> Read for Hashed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(buffer)?;
        self.hasher.write(&buffer[..read]);
        Ok(read)
    }
}
