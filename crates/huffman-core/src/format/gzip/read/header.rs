//! Reading a member's header, under the names of RFC 1952.

use crc32fast::Hasher;

use crate::format::gzip::frame::HEADER;
use crate::{Error, HeaderProblem, Result};

/// The bits of FLG.
const FHCRC: u8 = 0x02;
const FEXTRA: u8 = 0x04;
const FNAME: u8 = 0x08;
const FCOMMENT: u8 = 0x10;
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
    /// The flags of the fields that are still to come, once the fixed part has told.
    fields: Option<u8>,
    /// What is left of the extra field.
    extra_bytes: usize,
    /// Only if the header has a checksum.
    crc: Option<Hasher>,
}

impl HeaderReader {
    pub fn is_done(&self) -> bool {
        self.fields == Some(0) && self.extra_bytes == 0
    }

    /// Takes the next piece from `input`, which stands at `offset`. Returns its length, or nothing
    /// if `input` is too short.
    pub fn advance(&mut self, input: &[u8], offset: u64) -> Result<Option<usize>> {
        let used = match self.fields {
            _ if input.is_empty() => None,
            None => self.fixed_part(input)?,
            Some(fields) => self.optional_field(fields, input, offset)?,
        };
        if let (Some(crc), Some(used)) = (&mut self.crc, used) {
            crc.update(&input[..used]);
        }
        Ok(used)
    }

    /// Ten bytes: 1F 8B, the method 8, FLG, four bytes of time, XFL and OS. The three highest bits
    /// of FLG must be 0 (RFC 1952, 2.3.1).
    fn fixed_part(&mut self, input: &[u8]) -> Result<Option<usize>> {
        if let Some(at) = input.iter().zip(&HEADER[..3]).position(|(found, ours)| found != ours) {
            return Err(refuse(at as u64, HeaderProblem::NotGzip));
        }
        let Some(&[_, _, _, flg, ..]) = input.first_chunk::<{ HEADER.len() }>() else {
            return Ok(None);
        };
        if flg & RESERVED != 0 {
            return Err(refuse(3, HeaderProblem::UnknownFlags { found: flg }));
        }
        self.fields = Some(flg & (FHCRC | FEXTRA | FNAME | FCOMMENT));
        self.crc = (flg & FHCRC != 0).then(Hasher::new);
        Ok(Some(HEADER.len()))
    }

    /// FLG announces these, in this order: an extra field after its length, a name and a comment
    /// that each end in a zero byte, and two bytes of the header's CRC (RFC 1952, 2.3).
    fn optional_field(&mut self, fields: u8, input: &[u8], offset: u64) -> Result<Option<usize>> {
        if self.extra_bytes > 0 {
            let used = self.extra_bytes.min(input.len());
            self.extra_bytes -= used;
            return Ok(Some(used));
        }
        let field = [FEXTRA, FNAME, FCOMMENT].into_iter().find(|field| fields & field != 0);
        let (field, number) =
            (field.unwrap_or(FHCRC), input.first_chunk().copied().map(u16::from_le_bytes));
        let used = match (field, number) {
            (FNAME | FCOMMENT, _) => match input.iter().position(|&byte| byte == 0) {
                Some(end) => end + 1,
                None => return Ok(Some(input.len())),
            },
            (_, None) => return Ok(None),
            (FEXTRA, Some(xlen)) => {
                self.extra_bytes = xlen.into();
                2
            }
            (_, crc16) if crc16 == self.crc.take().map(|crc| crc.finalize() as u16) => 2,
            _ => return Err(refuse(offset, HeaderProblem::Checksum)),
        };
        self.fields = Some(fields & !field);
        Ok(Some(used))
    }
}
