//! The length and the table of codes at the start of an `.hzip` file.

use std::io::Read;

use byteorder::{BigEndian, ByteOrder};

#[cfg(doc)]
use crate::Error;
use crate::codeword::Leaf;
use crate::format::header::{Field, FieldReader, Meaning};
use crate::stream::StreamDecoder;
use crate::{BitOrder, BitReader, Code, Codeword, HeaderProblem, Result};

/// The text's length and the number of entries.
const FIXED_BYTES: usize = 12;
/// The longest code that an entry of a plain header has.
const PLAIN_BITS: u32 = 32;
/// For each length from 1 up, the bits of its code, and the unused bits of its last byte.
static MASKS: [(u32, u32); PLAIN_BITS as usize] = {
    let (mut masks, mut len) = ([(0, 0); PLAIN_BITS as usize], 1);
    while len <= PLAIN_BITS {
        let bits = u32::MAX >> (32 - len);
        masks[len as usize - 1] = (bits, u32::MAX >> (32 - len.next_multiple_of(8)) & !bits);
        len += 1;
    }
    masks
};
/// Each byte with its bits in the other order.
static REVERSED: [u8; 256] = {
    let (mut bytes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        bytes[byte] = (byte as u8).reverse_bits();
        byte += 1;
    }
    bytes
};

/// The bit order of the payload and of the table's codes.
pub const BIT_ORDER: BitOrder = BitOrder::MsbFirst;

/// The length and the table at the start of a file.
#[derive(Clone, Debug)]
pub struct Header {
    text_length: u64,
    code: Code,
    size: u64,
}

/// Where a table entry keeps the bits that its code does not use. The handout leaves this open.
#[derive(Clone, Copy)]
enum Unused {
    Trailing,
    Leading,
    LeadingInLastByte,
}

struct Entry {
    byte: u8,
    len: usize,
    packed: Vec<u8>,
}

impl Header {
    /// Reads a header.
    ///
    /// The header has the text's length in 8 bytes and the number of entries in 4, both big-endian.
    /// An entry is a byte, the number of bits in its code, and the code in as few bytes as hold it.
    ///
    /// # Errors
    /// [`Error::Header`] or [`Error::Read`].
    pub fn read(file: impl Read) -> Result<Header> {
        Self::read_fields(file, None)
    }

    /// `fields` gets each field that could be read, also on an error.
    ///
    /// # Errors
    /// As [`Header::read`].
    pub fn read_fields(file: impl Read, fields: Option<&mut Vec<Field>>) -> Result<Header> {
        let mut reader = FieldReader::new(file, ".hzip", fields);
        let text_length = reader.number(8, Meaning::TextLength)?;
        let mut entries = Vec::new();
        for _ in 0..reader.entries()? {
            let byte = reader.symbol()?;
            let len = reader.number(1, Meaning::CodeLength)? as usize;
            let mut packed = vec![0; len.div_ceil(8)];
            if len > 0 {
                reader.bytes(&mut packed, |_| Meaning::CodeBits)?;
            }
            entries.push(Entry { byte, len, packed });
        }
        if entries.is_empty() && text_length > 0 {
            return Err(reader.refuse(HeaderProblem::NoSymbols { length: text_length }));
        }
        // At most one alignment has zeros in its unused bits and gives a complete code.
        let is_trivial = matches!(entries[..], [] | [Entry { len: 1, .. }]);
        let code_with = |unused| {
            let codes =
                entries.iter().map(|entry| Some((entry.byte.into(), entry.unpack(unused)?)));
            let code = Code::new(codes.collect::<Option<Vec<_>>>()?).ok()?;
            (is_trivial || code.is_complete()).then_some(code)
        };
        let alignments = [Unused::Trailing, Unused::Leading, Unused::LeadingInLastByte];
        let code = alignments.into_iter().find_map(code_with);
        let code = code.ok_or_else(|| reader.refuse(HeaderProblem::NotACode))?;
        Ok(Header { text_length, code, size: reader.offset })
    }

    /// The number of bytes in the header.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The length of the text.
    pub fn text_length(&self) -> u64 {
        self.text_length
    }

    /// The code of the payload.
    pub fn code(&self) -> &Code {
        &self.code
    }
}

impl Entry {
    /// The code, if the bits that this alignment leaves unused are zero.
    fn unpack(&self, unused: Unused) -> Option<Codeword> {
        let mut bits: Vec<_> =
            BitReader::new(&self.packed[..], BIT_ORDER).map_while(Result::ok).collect();
        let start = match unused {
            Unused::Trailing => self.len,
            Unused::Leading => 0,
            Unused::LeadingInLastByte => self.len / 8 * 8,
        };
        let spare = bits.len() - self.len;
        let all_zero = bits.drain(start..start + spare).all(|bit| !bit);
        if all_zero { Codeword::from_bits(bits).ok() } else { None }
    }
}

/// A header as decoding needs it.
pub(super) struct Prepared {
    pub size: u64,
    pub text_length: u64,
    pub decoder: StreamDecoder,
}

impl Prepared {
    /// Reads the header at the start of `head`, and takes just what [`Header::read`] does.
    #[inline]
    pub fn read(head: &[u8]) -> Result<Prepared> {
        if let Some(prepared) = Self::read_plain(head) {
            return Ok(prepared);
        }
        let Header { text_length, code, size } = Header::read(head)?;
        Ok(Prepared { size, text_length, decoder: StreamDecoder::new(code, BIT_ORDER, None) })
    }

    /// Quickly takes what nearly every file has: a faultless table of ascending symbols with short,
    /// left-aligned codes. Through [`Header::read`] alone, a file of 4 KiB takes five times as long.
    #[inline]
    fn read_plain(head: &[u8]) -> Option<Prepared> {
        let (fixed, mut rest) = head.split_first_chunk::<FIXED_BYTES>()?;
        let entries = Some(BigEndian::read_u32(&fixed[8..])).filter(|n| (2..=256).contains(n))?;
        let mut leaves = vec![Leaf::default(); entries as usize];
        let mut least_symbol = 0;
        for leaf in &mut leaves {
            let entry = rest.first_chunk::<6>()?;
            let (symbol, len) = (u32::from(entry[0]), u32::from(entry[1]));
            let (used, (bits, unused)) =
                (len.div_ceil(8), *MASKS.get((len as usize).wrapping_sub(1))?);
            let packed = turned(&entry[2..], len) as u32;
            if symbol < least_symbol || packed & unused != 0 {
                return None;
            }
            *leaf = Leaf { bits: (packed & bits).into(), symbol, len };
            (rest, least_symbol) = (rest.get(2 + used as usize..)?, symbol + 1);
        }
        let decoder = StreamDecoder::if_complete(leaves, BIT_ORDER)?;
        let size = (head.len() - rest.len()) as u64;
        Some(Prepared { size, text_length: BigEndian::read_u64(fixed), decoder })
    }
}

/// Four bytes as a little-endian number, each with its bits reversed, as far as `len` bits go.
#[inline(always)]
fn turned(bytes: &[u8], len: u32) -> u64 {
    let pair = |at: usize| {
        u64::from(u16::from_le_bytes([at, at + 1].map(|at| REVERSED[usize::from(bytes[at])])))
    };
    if len <= 16 { pair(0) } else { pair(0) | pair(2) << 16 }
}

/// The most bytes that the header for `code` takes.
pub(super) fn room_for(code: &Code) -> u64 {
    (FIXED_BYTES + 5 * code.len()) as u64
}

/// Appends the header for a text of that length.
///
/// That length takes 8 bytes and the number of entries 4, both big-endian. Each entry is a byte,
/// the number of bits in its code, and the code from the left of as few bytes as hold it.
#[inline]
pub(super) fn write(text_length: u64, code: &Code, header: &mut Vec<u8>) {
    header.extend_from_slice(&text_length.to_be_bytes());
    header.extend_from_slice(&(code.len() as u32).to_be_bytes());
    for leaf in code.leaves() {
        let end = header.len() + 2 + leaf.len.div_ceil(8) as usize;
        let entry = turned(&leaf.bits.to_le_bytes(), leaf.len) << 16
            | u64::from(leaf.len << 8 | leaf.symbol);
        header.extend_from_slice(&entry.to_le_bytes());
        if leaf.len > PLAIN_BITS {
            header.truncate(header.len() - 2);
            for (bits, _) in code.codeword(leaf).pieces().skip(1) {
                header.extend_from_slice(&(bits as u32).reverse_bits().to_be_bytes());
            }
        }
        header.truncate(end);
    }
}
