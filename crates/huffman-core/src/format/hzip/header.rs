//! The length and the table of codes at the start of an `.hzip` file.

use std::io::Read;

use byteorder::{BigEndian, ByteOrder};

use crate::codeword::Leaf;
use crate::format::header::{Field, FieldReader, Meaning};
use crate::{BitOrder, BitReader, Code, Codeword, HeaderProblem, Result};

/// The text's length and the number of entries.
const FIXED_BYTES: usize = 12;
/// The longest code that an entry of a plain header has.
const PLAIN_BITS: u32 = 32;
/// Up to this length, a bit for each possible code is quicker to check than sorted codes.
const BITMAP_BITS: usize = 16;

/// The bit order of the payload and of the table's codes.
pub const BIT_ORDER: BitOrder = BitOrder::MsbFirst;

/// The length and the table at the start of a file.
#[derive(Clone, Debug)]
pub struct Header {
    text_length: u64,
    pub(super) code: Code,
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
    /// Reads a header. `fields` gets each field that could be read, also on an error.
    pub fn read(file: impl Read, fields: &mut Vec<Field>) -> Result<Header> {
        let mut reader = FieldReader::new(file, ".hzip", Some(fields));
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
        let code = [Unused::Trailing, Unused::Leading, Unused::LeadingInLastByte]
            .into_iter()
            .find_map(|unused| {
                let codes =
                    entries.iter().map(|entry| Some((entry.byte.into(), entry.unpack(unused)?)));
                let code = Code::new(codes.collect::<Option<Vec<_>>>()?).ok()?;
                (matches!(entries[..], [] | [Entry { len: 1, .. }]) || code.is_complete())
                    .then_some(code)
            });
        Ok(Header {
            text_length,
            code: code.ok_or_else(|| reader.refuse(HeaderProblem::NotACode))?,
            size: reader.offset,
        })
    }

    /// As [`Header::read`], from the start of a file.
    #[inline]
    pub(in crate::format) fn parse(head: &[u8]) -> Result<Header> {
        Self::parse_plain(head).map_or_else(|| Self::read(head, &mut Vec::new()), Ok)
    }

    /// Quickly takes what nearly every file has: a faultless table of ascending symbols with short,
    /// left-aligned codes.
    #[inline]
    fn parse_plain(head: &[u8]) -> Option<Header> {
        let fixed = head.first_chunk::<FIXED_BYTES>()?;
        let entries = Some(BigEndian::read_u32(&fixed[8..])).filter(|n| (2..=256).contains(n))?;
        let mut leaves = Vec::with_capacity(entries as usize);
        let (mut size, mut least_symbol, mut longest) = (FIXED_BYTES, 0, 0);
        for _ in 0..entries {
            let &[symbol, len, packed @ ..] = head.get(size..)?.first_chunk::<6>()?;
            let (symbol, len) = (u32::from(symbol), u32::from(len));
            let used = len.div_ceil(8);
            let bits = u64::from(u32::from_be_bytes(packed).reverse_bits())
                & !(!0u64).wrapping_shl(8 * used);
            if symbol < least_symbol || len > PLAIN_BITS || bits >> len != 0 {
                return None;
            }
            leaves.push(Leaf { bits, symbol, len });
            (size, least_symbol, longest) =
                (size + 2 + used as usize, symbol + 1, longest.max(len));
        }
        let code =
            is_complete_code(&leaves, longest as usize).then(|| Code::of_whole_leaves(leaves))?;
        Some(Header { text_length: BigEndian::read_u64(fixed), code, size: size as u64 })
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
        Codeword::from_bits(bits).ok().filter(|_| all_zero)
    }
}

/// Each code stands for a range of the codes of `longest` bits. They are a complete prefix code if
/// the ranges add up to all of those and leave no gap.
#[inline]
fn is_complete_code(leaves: &[Leaf], longest: usize) -> bool {
    let range = |leaf: &Leaf| {
        let start = u64::from((leaf.bits as u32).reverse_bits()) >> (32 - longest);
        (start, start + (1 << (longest - leaf.len as usize)))
    };
    if longest > BITMAP_BITS {
        let mut ranges: Vec<_> = leaves.iter().map(range).collect();
        ranges.sort_unstable_by_key(|&(start, _)| start);
        let joined =
            ranges.iter().try_fold(0, |last, &(start, end)| (start == last).then_some(end));
        return joined == Some(1 << longest);
    }
    // Where one range ends and the next begins, their marks cancel out.
    let mut marks = vec![0u8; (1 << longest) / 8 + 1];
    let mut total = 0;
    for (start, end) in leaves.iter().map(range).chain([(0, 1 << longest)]) {
        marks[start as usize / 8] ^= 1 << (start % 8);
        marks[end as usize / 8] ^= 1 << (end % 8);
        total += end - start;
    }
    total == 2 << longest && marks.iter().fold(0, |any, marks| any | marks) == 0
}

/// The most bytes that the header for `code` takes.
pub(super) fn room_for(code: &Code) -> u64 {
    (FIXED_BYTES + 5 * code.len()) as u64
}

/// Appends the header for a text of that length.
#[inline]
pub(super) fn write(text_length: u64, code: &Code, header: &mut Vec<u8>) {
    header.extend_from_slice(&text_length.to_be_bytes());
    header.extend_from_slice(&(code.len() as u32).to_be_bytes());
    for leaf in code.leaves() {
        let end = header.len() + 2 + leaf.len.div_ceil(8) as usize;
        let [first, second, third, fourth] = (leaf.bits as u32).reverse_bits().to_be_bytes();
        header.extend_from_slice(&[
            leaf.symbol as u8,
            leaf.len as u8,
            first,
            second,
            third,
            fourth,
        ]);
        if leaf.len > PLAIN_BITS {
            for (bits, _) in code.codeword(leaf).pieces().skip(1) {
                header.extend_from_slice(&(bits as u32).reverse_bits().to_be_bytes());
            }
        }
        header.truncate(end);
    }
}
