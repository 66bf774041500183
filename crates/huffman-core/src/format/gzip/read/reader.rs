//! gzip as a reader to read from.

use std::io::{self, BufRead, Cursor, Read};
use std::{fmt, mem};

use super::header::refuse;
use super::member::MemberReader;
use crate::bound::SizeBound;
use crate::format::rest::is_padding;
use crate::tuning::BLOCK_BYTES;
use crate::{Error, HeaderProblem, Options};

/// Decompresses every member of a file, and checks each at its end.
/// [`Writer`](crate::format::gzip::Writer) has an example.
///
/// A failure is an [`io::Error`] that holds an [`Error`]. Bytes after the last member are a failure
/// too, unless they are zeros and white space.
pub struct Reader<R> {
    file: R,
    options: Options,
    bound: SizeBound,
    /// `input[start..end]` has been read and not used yet.
    input: Vec<u8>,
    start: usize,
    end: usize,
    member: MemberReader,
    /// Where that member begins in the file.
    member_offset: u64,
    /// Whether padding has come after it.
    is_in_padding: bool,
    text: Cursor<Vec<u8>>,
}

impl<R: Read> Reader<R> {
    /// `file` needs no buffer.
    pub fn new(file: R) -> Self {
        let options = Options::default();
        Reader {
            file,
            options,
            bound: SizeBound::of(&options),
            input: Vec::new(),
            start: 0,
            end: 0,
            member: MemberReader::default(),
            member_offset: 0,
            is_in_padding: false,
            text: Cursor::default(),
        }
    }

    /// Sets the kernel, the size bound, and whether back-references are read.
    #[must_use]
    pub fn with_options(mut self, options: &Options) -> Self {
        (self.options, self.bound) = (*options, SizeBound::of(options));
        self.member.allow_hand_over(options.reads_any_gzip);
        self
    }

    /// The file.
    pub fn get_ref(&self) -> &R {
        &self.file
    }

    /// The file, which may have been read beyond the text so far.
    pub fn into_inner(self) -> R {
        self.file
    }

    /// Returns whether there was more.
    fn read_more(&mut self) -> io::Result<bool> {
        self.input.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        // It grows with the file, so that a small one takes little.
        self.input.resize((4 * self.input.len()).clamp(4 << 10, 4 * BLOCK_BYTES), 0);
        let read = self.file.read(&mut self.input[self.end..])?;
        self.end += read;
        Ok(read > 0)
    }

    /// Goes on from a member that is done. Returns whether there is another.
    fn begin_next_member(&mut self) -> io::Result<bool> {
        let offset = self.member_offset + self.member.offset;
        loop {
            let unused = &self.input[self.start..self.end];
            let padding = unused.iter().take_while(|&&byte| is_padding(byte)).count();
            self.start += padding;
            self.is_in_padding |= padding > 0;
            if self.start < self.end {
                break;
            }
            if !self.read_more()? {
                return Ok(false);
            }
        }
        if self.is_in_padding {
            return Err(refuse(0, HeaderProblem::NotGzip).in_file_at(offset).into());
        }
        let done = mem::take(&mut self.member);
        self.bound.spend(done.check.length, done.offset);
        self.member.allow_hand_over(self.options.reads_any_gzip);
        self.member_offset = offset;
        Ok(true)
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.text.fill_buf()?.is_empty() {
            self.text.get_mut().clear();
            self.text.set_position(0);
            if self.member.is_done() && !self.begin_next_member()? {
                break;
            }
            let (input, offset) = (&self.input[self.start..self.end], self.member_offset);
            let used = self.member.advance(input, self.text.get_mut(), &self.bound, &self.options);
            match used.map_err(|error: Error| error.in_file_at(offset))? {
                Some(used) => self.start += used,
                None if self.read_more()? => {}
                None => return Err(self.member.cut_short().in_file_at(offset).into()),
            }
        }
        self.text.fill_buf()
    }

    fn consume(&mut self, bytes: usize) {
        self.text.consume(bytes);
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&read| self.consume(read))
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("options", &self.options).finish_non_exhaustive()
    }
}
