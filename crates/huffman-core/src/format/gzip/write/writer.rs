//! gzip as a writer to write into.

use std::fmt;
use std::io::{self, BufRead, Cursor, Write};

use super::member;
use crate::Options;
use crate::format::gzip::frame::{Check, HEADER};
use crate::io::{Sink, Source};
use crate::tuning::BLOCK_BYTES;

/// The blocks that a [`Writer`] gathers for each of several threads.
const BLOCKS_PER_THREAD: usize = 16;

/// Compresses what is written to it. Unless it is flushed, it writes the bytes of
/// [`compress`](crate::format::gzip::compress).
///
/// Dropping it finishes the file too, but only [`Writer::finish`] can report an error.
///
/// ```
/// use std::io::{Read, Write};
///
/// use huffman_core::format::gzip;
///
/// let mut writer = gzip::Writer::new(Vec::new());
/// write!(writer, "to be, or not to be")?;
/// let file = writer.finish()?;
///
/// let mut text = String::new();
/// gzip::Reader::new(&file[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "to be, or not to be");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Writer<W: Write> {
    /// None only once it has been given back.
    file: Option<W>,
    options: Options,
    text: Vec<u8>,
    /// What the file has not taken yet, so that a failed write can be tried again.
    encoded: Cursor<Vec<u8>>,
    /// None once the trailer has been made.
    check: Option<Check>,
}

impl<W: Write> Writer<W> {
    /// `file` needs no buffer.
    pub fn new(file: W) -> Self {
        let (encoded, check) = (Cursor::new(HEADER.into()), Some(Check::default()));
        Writer { file: Some(file), options: Options::default(), text: Vec::new(), encoded, check }
    }

    /// Sets the threads and the kernel.
    #[must_use]
    pub fn with_options(mut self, options: &Options) -> Self {
        self.options = *options;
        self
    }

    /// The file.
    pub fn get_ref(&self) -> &W {
        self.file.as_ref().expect("only `finish` takes the file")
    }

    /// The file. Writing to it spoils the stream.
    pub fn get_mut(&mut self) -> &mut W {
        self.file.as_mut().expect("only `finish` takes the file")
    }

    /// Writes the end of the file. After an error it can be called again.
    ///
    /// # Errors
    /// Those of the file.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.encode(true)?;
        self.encoded.get_mut().extend(self.check.take().iter().flat_map(Check::trailer));
        self.flush()
    }

    /// Writes the end of the file, and gives that back.
    ///
    /// # Errors
    /// Those of the file.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.file.take().expect("only `finish` takes the file"))
    }

    fn encode(&mut self, is_final: bool) -> io::Result<()> {
        if let Some(check) = &mut self.check {
            let sink = &mut Sink::Memory(self.encoded.get_mut());
            member::part(Source::Slice(&self.text), is_final, check, sink, &self.options)?;
            self.text.clear();
        }
        Ok(())
    }

    fn pass_on(&mut self) -> io::Result<()> {
        while let (Some(file), bytes @ [_, ..]) = (&mut self.file, self.encoded.fill_buf()?) {
            match file.write(bytes) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(written) => self.encoded.consume(written),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.encoded.get_mut().clear();
        self.encoded.set_position(0);
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.check.is_none() {
            return Err(io::Error::other("the gzip file is finished"));
        }
        let most = match self.options.threads {
            1 => BLOCK_BYTES,
            threads => threads.saturating_mul(BLOCKS_PER_THREAD * BLOCK_BYTES),
        };
        if self.text.len() >= most {
            self.encode(false)?;
        }
        self.pass_on()?;
        let taken = bytes.len().min(most - self.text.len());
        self.text.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    /// Ends the block, so that a reader can decode all that has been written.
    fn flush(&mut self) -> io::Result<()> {
        self.encode(false).and_then(|()| self.pass_on())?;
        self.get_mut().flush()
    }
}

impl<W: Write> Drop for Writer<W> {
    fn drop(&mut self) {
        // A text that a panic has cut off must not get the checksum of a whole one.
        if self.file.is_some() && !std::thread::panicking() {
            let _ = self.try_finish();
        }
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("options", &self.options).finish_non_exhaustive()
    }
}
