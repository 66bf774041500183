//! Input that holds one thing after another, and can be looked at before it is taken.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};

use crate::tuning::BLOCK_BYTES;
use crate::{Error, Result};

pub(crate) trait Stream: Read + Seek + Send {}
impl<R: Read + Seek + Send> Stream for R {}

/// A reader for the paths that never seek.
pub(crate) struct Unseekable<R>(pub R);

#[derive(Default)]
pub(crate) struct Feed<'a> {
    /// All that is left of a slice.
    slice: &'a [u8],
    stream: Option<&'a mut dyn Stream>,
    /// `buffer[start..end]` has been read from the stream, and not taken yet.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    has_ended: bool,
    /// How much has been taken.
    pub offset: u64,
}

/// A place in a [`Feed`] to come back to.
pub(crate) struct Mark<'a> {
    slice: &'a [u8],
    buffered: Vec<u8>,
    position: u64,
    offset: u64,
    /// The bytes from here to the end.
    pub remaining: u64,
}

impl<'a> Feed<'a> {
    pub fn of_slice(slice: &'a [u8]) -> Self {
        Feed { slice, has_ended: true, ..Feed::default() }
    }

    pub fn of_stream(stream: &'a mut dyn Stream) -> Self {
        Feed { stream: Some(stream), ..Feed::default() }
    }

    /// The next `wanted` bytes or more, unless the input ends sooner.
    #[inline]
    pub fn peek(&mut self, wanted: usize) -> Result<&[u8]> {
        if !self.has_ended && self.end - self.start < wanted {
            self.refill(wanted).map_err(Error::Read)?;
        }
        Ok(self.at_hand())
    }

    /// Whether [`Feed::peek`] gives all that is left.
    pub fn is_all_at_hand(&self) -> bool {
        self.has_ended
    }

    /// Puts back the end of what was taken.
    pub fn put_back(&mut self, bytes: &[u8]) {
        self.buffer.splice(..self.start, bytes.iter().copied());
        (self.start, self.end) = (0, self.end - self.start + bytes.len());
        self.offset -= bytes.len() as u64;
    }

    /// Takes up to `most` bytes and drops them. Returns how many there were.
    pub fn skip(&mut self, most: u64) -> Result<u64> {
        let mut skipped = 0;
        while skipped < most && !self.peek(1)?.is_empty() {
            let part = (most - skipped).min(self.at_hand().len() as u64);
            self.consume(part as usize);
            skipped += part;
        }
        Ok(skipped)
    }

    /// Makes the stream seek.
    pub fn mark(&mut self) -> Result<Mark<'a>> {
        let (mut position, mut remaining) = (0, self.at_hand().len() as u64);
        if let Some(stream) = &mut self.stream {
            position = stream.stream_position().map_err(Error::Read)?;
            remaining +=
                stream.seek(SeekFrom::End(0)).map_err(Error::Read)?.saturating_sub(position);
            stream.seek(SeekFrom::Start(position)).map_err(Error::Read)?;
        }
        let buffered = self.buffer[self.start..self.end].to_vec();
        Ok(Mark { slice: self.slice, buffered, position, offset: self.offset, remaining })
    }

    pub fn go_back(&mut self, mark: &Mark<'a>) -> Result<()> {
        (self.slice, self.offset) = (mark.slice, mark.offset);
        if let Some(stream) = &mut self.stream {
            stream.seek(SeekFrom::Start(mark.position)).map_err(Error::Read)?;
            self.buffer.clone_from(&mark.buffered);
            (self.start, self.end, self.has_ended) = (0, self.buffer.len(), false);
        }
        Ok(())
    }

    /// The last byte of the input, which makes a stream seek unless all of it is at hand.
    pub fn last_byte(&mut self) -> Result<Option<u8>> {
        let (Some(stream), false) = (&mut self.stream, self.has_ended) else {
            return Ok(self.at_hand().last().copied());
        };
        let mut read_last = || {
            let (position, mut last) = (stream.stream_position()?, [0]);
            if stream.seek(SeekFrom::End(0))? == position {
                return Ok(None);
            }
            stream.seek(SeekFrom::End(-1)).and_then(|_| stream.read_exact(&mut last))?;
            stream.seek(SeekFrom::Start(position)).map(|_| Some(last[0]))
        };
        Ok(read_last().map_err(Error::Read)?.or(self.at_hand().last().copied()))
    }

    /// What [`Feed::peek`] gave last, less what has been taken.
    pub fn at_hand(&self) -> &[u8] {
        if self.stream.is_none() { self.slice } else { &self.buffer[self.start..self.end] }
    }

    fn refill(&mut self, wanted: usize) -> io::Result<()> {
        let Some(stream) = &mut self.stream else { return Ok(()) };
        // Room for twice as much keeps the moves to the front rare.
        if self.buffer.len() < self.start + wanted {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            self.buffer.resize(self.buffer.len().max(wanted + wanted.min(4 * BLOCK_BYTES)), 0);
        }
        while self.end - self.start < wanted && !self.has_ended {
            match stream.read(&mut self.buffer[self.end..]) {
                Ok(read) => (self.end, self.has_ended) = (self.end + read, read == 0),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.stream {
            Some(stream) if self.start == self.end && !self.has_ended => {
                stream.read(buffer).inspect(|&read| self.offset += read as u64)
            }
            _ => self.at_hand().read(buffer).inspect(|&read| self.consume(read)),
        }
    }
}

impl BufRead for Feed<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end && self.buffer.len() < BLOCK_BYTES && !self.has_ended {
            self.buffer.resize(BLOCK_BYTES, 0);
        }
        Ok(self.peek(1)?)
    }

    fn consume(&mut self, bytes: usize) {
        match self.stream {
            Some(_) => self.start += bytes,
            None => self.slice = &self.slice[bytes..],
        }
        self.offset += bytes as u64;
    }
}

impl<R: Read> Read for Unseekable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R> Seek for Unseekable<R> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(ErrorKind::Unsupported.into())
    }
}
