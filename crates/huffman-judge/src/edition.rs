//! Editions: where a handout leaves a choice, several files are right, and a decoder reads one of them.

use huffman_core::format::short::{BIT_ORDER, Layout};
use huffman_core::format::{bit_string, hzip, zip};
use huffman_core::inspect::HzipHeader;
use huffman_core::{BitOrder, Code, EOF, Options, Result, TieRule};

use crate::{ACCEPTED_RULES, Assignment, Cause, FileKind, Rules};

/// One of the ways to write an encoded file.
#[derive(Clone, Copy, PartialEq)]
pub enum Edition {
    Short(BitOrder),
    /// A 0x0BC0 file with an ascending table.
    Zip(TieRule),
    Hzip(Alignment),
    /// No course takes this: the number of symbols has one byte.
    HzipWithByteCount(Alignment),
    /// Only our own decoder reads our string. A student's is given their own encoder's.
    BitString,
}

/// Where the table of an `.hzip` file puts a code within its bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Alignment {
    /// Its first bit is the top bit of its first byte.
    Left,
    /// Its last bit is the lowest bit of its last byte.
    Right,
    /// Only the bits of its last byte are at the right.
    LastByteRight,
}

const ALIGNMENTS: [Alignment; 3] = [Alignment::Left, Alignment::Right, Alignment::LastByteRight];

impl Edition {
    /// Those that the course takes, the usual one first.
    pub fn accepted(assignment: &Assignment, rules: &Rules) -> Vec<Edition> {
        match (assignment.encoded, rules.ties) {
            (FileKind::Short { .. }, _) if assignment.has_eof => vec![Edition::Short(BIT_ORDER)],
            (FileKind::Short { .. }, _) => {
                [BIT_ORDER, BIT_ORDER.other()].map(Edition::Short).into()
            }
            (FileKind::Zip, Some(rule)) => vec![Edition::Zip(rule)],
            (FileKind::Zip, None) => ACCEPTED_RULES.map(Edition::Zip).into(),
            (FileKind::Hzip, _) => ALIGNMENTS.map(Edition::Hzip).into(),
            (FileKind::BitString, _) => vec![Edition::BitString],
            _ => Vec::new(),
        }
    }

    /// The files that a decoder with a known mistake reads, each with that mistake.
    pub fn mistaken(assignment: &Assignment) -> Vec<(Edition, Cause)> {
        match assignment.encoded {
            FileKind::Short { .. } if assignment.has_eof => {
                vec![(Edition::Short(BIT_ORDER.other()), Cause::OtherBitOrder)]
            }
            FileKind::Hzip => {
                ALIGNMENTS.map(|way| (Edition::HzipWithByteCount(way), Cause::CountAsByte)).into()
            }
            _ => Vec::new(),
        }
    }

    /// The right encoded file. `code` is for a `.short` file or a bit string.
    pub fn file(self, code: &Code, text: &[u8]) -> Result<Vec<u8>> {
        let options = &Options::default();
        Ok(match self {
            Edition::Short(order) => {
                Layout::of(code).in_order(order).encode(code, text, options)?
            }
            Edition::Zip(rule) => zip::compress(text, zip::Ties::Only(rule), options)?,
            Edition::Hzip(alignment) => aligned(hzip::compress(text, options), alignment)?,
            Edition::HzipWithByteCount(alignment) => {
                let mut file = Edition::Hzip(alignment).file(code, text)?;
                file.drain(8..11);
                file
            }
            Edition::BitString => bit_string::compress(code, Some(EOF), text)?.into(),
        })
    }
}

/// Moves the codes in the table of a file of ours, which has them at the left.
fn aligned(mut file: Vec<u8>, alignment: Alignment) -> Result<Vec<u8>> {
    const FIRST_ENTRY: usize = 12;
    let table_end = HzipHeader::read(&file[..])?.size() as usize;
    let mut rest = &mut file[FIRST_ENTRY..table_end];
    while let [_symbol, length, after @ ..] = rest {
        let (code, next) = after.split_at_mut(length.div_ceil(8).into());
        let moved_from = match alignment {
            Alignment::Left => code.len(),
            Alignment::Right => 0,
            Alignment::LastByteRight => code.len().saturating_sub(1),
        };
        let (unused_bits, mut before) = (length.wrapping_neg() % 8, 0);
        for byte in &mut code[moved_from..] {
            (before, *byte) = (*byte, (u16::from_be_bytes([before, *byte]) >> unused_bits) as u8);
        }
        rest = next;
    }
    Ok(file)
}
