//! What the formats with a binary header share: reading fields, and measuring what follows them.

use std::io::{self, Read};

use byteorder::{BigEndian, ByteOrder};

use crate::{Error, HeaderProblem, Result};

/// One field of a header, as it was read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Field {
    /// Where it stands in the file.
    pub offset: u64,
    /// Its bytes.
    pub bytes: Vec<u8>,
    /// What they say.
    pub meaning: Meaning,
}

/// What a header field says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Meaning {
    /// The mark of the format.
    Signature,
    /// The length of the text.
    TextLength(u64),
    /// The number of entries in the table.
    Entries(u64),
    /// The byte that an entry is about.
    Symbol(u8),
    /// How often that byte occurs.
    Count(u64),
    /// The bits in that byte's code.
    CodeLength(u64),
    /// That code.
    CodeBits,
}

/// Reads a header field by field, and notes each if asked to.
pub(super) struct FieldReader<'a, R> {
    reader: R,
    format: &'static str,
    fields: Option<&'a mut Vec<Field>>,
    /// Where the last field began, and where the next one does.
    start: u64,
    pub offset: u64,
    seen: [bool; 256],
}

impl<'a, R: Read> FieldReader<'a, R> {
    pub fn new(reader: R, format: &'static str, fields: Option<&'a mut Vec<Field>>) -> Self {
        FieldReader { reader, format, fields, start: 0, offset: 0, seen: [false; 256] }
    }

    #[inline(always)]
    pub fn bytes(
        &mut self,
        bytes: &mut [u8],
        meaning: impl FnOnce(&[u8]) -> Meaning,
    ) -> Result<()> {
        self.start = self.offset;
        self.reader.read_exact(bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => self.refuse(HeaderProblem::CutShort),
            _ => Error::Read(error),
        })?;
        self.offset += bytes.len() as u64;
        if let Some(fields) = &mut self.fields {
            fields.push(Field { offset: self.start, meaning: meaning(bytes), bytes: bytes.into() });
        }
        Ok(())
    }

    /// A big-endian number of `len` bytes.
    #[inline(always)]
    pub fn number(&mut self, len: usize, meaning: impl FnOnce(u64) -> Meaning) -> Result<u64> {
        let mut bytes = [0; 8];
        self.bytes(&mut bytes[8 - len..], |bytes| meaning(BigEndian::read_uint(bytes, len)))?;
        Ok(BigEndian::read_u64(&bytes))
    }

    pub fn entries(&mut self) -> Result<u64> {
        match self.number(4, Meaning::Entries)? {
            found @ 257.. => {
                Err(self.refuse(HeaderProblem::TooManyEntries { found: found as u32 }))
            }
            entries => Ok(entries),
        }
    }

    /// A byte that no earlier entry had.
    pub fn symbol(&mut self) -> Result<u8> {
        let byte = self.number(1, |byte| Meaning::Symbol(byte as u8))? as u8;
        if std::mem::replace(&mut self.seen[usize::from(byte)], true) {
            return Err(self.refuse(HeaderProblem::Duplicate { byte }));
        }
        Ok(byte)
    }

    /// The error for the field that was read last.
    pub fn refuse(&self, problem: HeaderProblem) -> Error {
        Error::Header { format: self.format, offset: self.start, problem }
    }
}

/// Refuses a text of `length` bytes that takes at least `needed`, where `actual` follow the header.
pub(super) fn must_hold(offset: u64, length: u64, needed: u64, actual: u64) -> Result<()> {
    if needed > actual {
        Err(Error::PayloadTooShort { offset, length, needed, actual })
    } else {
        Ok(())
    }
}
