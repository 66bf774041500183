//! What stands around the blocks of a member (RFC 1952): a header, and the text's CRC and length.

use byteorder::{ByteOrder, LittleEndian};
use crc32fast::Hasher;

use crate::{Error, HeaderProblem, Result};

/// The signature, the method, no flags, no time, no hint and no system, so that equal texts give
/// equal files.
pub(super) const HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
pub(super) const TRAILER_BYTES: usize = 8;

const HEADER_CRC: u8 = 0x02;
const EXTRA: u8 = 0x04;
const NAME: u8 = 0x08;
const COMMENT: u8 = 0x10;
const RESERVED: u8 = 0xE0;

/// Whether `head` begins a member, or would but for one flipped bit or a cut. Those must not pass
/// for stray bytes after a whole file.
pub(super) fn is_near_signature(head: &[u8]) -> bool {
    let differing = head.iter().zip(&HEADER[..3]).map(|(found, ours)| (found ^ ours).count_ones());
    !head.is_empty() && differing.sum::<u32>() <= u32::from(head.len() >= 3)
}

pub(super) fn refuse(offset: u64, problem: HeaderProblem) -> Error {
    Error::Header { format: "gzip", offset, problem }
}

/// Reads a header piece by piece, since its optional fields can have any length.
#[derive(Default)]
pub(super) struct HeaderReader {
    /// The fields that are still to come, once the fixed part has told.
    fields: Option<u8>,
    extra_bytes: usize,
    crc: Hasher,
}

impl HeaderReader {
    pub fn is_done(&self) -> bool {
        self.fields == Some(0) && self.extra_bytes == 0
    }

    /// Takes the next piece from `input`, which stands at `offset`. Returns its length, or nothing
    /// if `input` is too short.
    pub fn advance(&mut self, input: &[u8], offset: u64) -> Result<Option<usize>> {
        let has = |field| self.fields.is_some_and(|fields| fields & field != 0);
        let (used, finished) = match *input {
            [] => return Ok(None),
            _ if self.fields.is_none() => {
                if let Some(at) =
                    input.iter().zip(&HEADER[..3]).position(|(found, ours)| found != ours)
                {
                    return Err(refuse(at as u64, HeaderProblem::NotGzip));
                }
                let Some(&[_, _, _, flags, ..]) = input.first_chunk::<10>() else {
                    return Ok(None);
                };
                if flags & RESERVED != 0 {
                    return Err(refuse(3, HeaderProblem::UnknownFlags { found: flags }));
                }
                self.fields = Some(flags & (HEADER_CRC | EXTRA | NAME | COMMENT));
                (HEADER.len(), 0)
            }
            _ if self.extra_bytes > 0 => {
                let used = self.extra_bytes.min(input.len());
                self.extra_bytes -= used;
                (used, 0)
            }
            [low, high, ..] if has(EXTRA) => {
                self.extra_bytes = u16::from_le_bytes([low, high]).into();
                (2, EXTRA)
            }
            _ if !has(EXTRA) && has(NAME | COMMENT) => {
                match input.iter().position(|&byte| byte == 0) {
                    Some(end) => (end + 1, if has(NAME) { NAME } else { COMMENT }),
                    None => (input.len(), 0),
                }
            }
            [low, high, ..]
                if u16::from_le_bytes([low, high]) == self.crc.clone().finalize() as u16 =>
            {
                (2, HEADER_CRC)
            }
            [_, _, ..] => return Err(refuse(offset, HeaderProblem::Checksum)),
            [_] => return Ok(None),
        };
        self.fields = self.fields.map(|fields| fields & !finished);
        self.crc.update(&input[..used]);
        Ok(Some(used))
    }
}

/// The CRC and length of a text so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Check {
    crc: Hasher,
    pub length: u64,
}

impl Check {
    pub fn add(&mut self, text: &[u8]) {
        self.crc.update(text);
        self.length += text.len() as u64;
    }

    /// Adds a text that has been checked alone.
    pub fn append(&mut self, later: &Check) {
        self.crc.combine(&later.crc);
        self.length += later.length;
    }

    pub fn trailer(&self) -> [u8; TRAILER_BYTES] {
        (u64::from(self.crc.clone().finalize()) | self.length << 32).to_le_bytes()
    }

    pub fn verify(&self, trailer: &[u8; TRAILER_BYTES]) -> Result<()> {
        let halves = |trailer: &[u8]| [0, 4].map(|at| LittleEndian::read_u32(&trailer[at..]));
        match (halves(trailer), halves(&self.trailer())) {
            ([expected, _], [actual, _]) if expected != actual => {
                Err(Error::ChecksumMismatch { expected, actual })
            }
            ([_, expected], [_, actual]) if expected != actual => {
                Err(Error::LengthMismatch { expected, actual: self.length })
            }
            _ => Ok(()),
        }
    }
}
