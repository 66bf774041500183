//! Writing a text as DEFLATE blocks, each of the type that is smallest.

use super::cuts::for_each_block;
use super::dynamic::DynamicCode;
use crate::counts::present;
use crate::format::gzip::deflate::*;
use crate::kernel::{BitBuffer, Pending};
use crate::{BitOrder, Code, Counts, Encoder, Options};

const MAX_STORED_BYTES: usize = u16::MAX as usize;
/// BFINAL and BTYPE filled up to a byte, LEN and NLEN.
const STORED_HEADER_BYTES: usize = 5;

/// Appends blocks that hold `text` and end on a whole byte, so that parts can be joined as they are.
pub(super) fn write(text: &[u8], is_final: bool, bytes: &mut Vec<u8>, options: &Options) {
    let out = &mut BitBuffer { bytes, pending: Pending::default() };
    for_each_block(text, options.kernel, |text, counts, is_last| {
        smallest(text, counts, is_final && is_last, out, options);
    });
    if !is_final && out.pending.len > 0 {
        stored(&[], false, out);
    }
    out.fill_byte();
}

fn smallest(
    text: &[u8],
    counts: &Counts,
    is_final: bool,
    out: &mut BitBuffer<'_>,
    options: &Options,
) {
    if text.is_empty() {
        begin(FIXED, is_final, out);
        // The fixed code of the block's end is all zeros.
        return out.push(0, fixed_len(END_OF_BLOCK) as u32);
    }
    let weights = present(counts, true);
    let dynamic = DynamicCode::new(&weights);
    let fixed_bits = weights.iter().map(|&(symbol, count)| count * fixed_len(symbol) as u64).sum();
    let stored_blocks = text.len().div_ceil(MAX_STORED_BYTES);
    let stored_bits = 8 * (text.len() + STORED_HEADER_BYTES * stored_blocks) as u64;

    if stored_bits < dynamic.bits.min(fixed_bits) {
        for (index, part) in text.chunks(MAX_STORED_BYTES).enumerate() {
            stored(part, is_final && index + 1 == stored_blocks, out);
        }
    } else if fixed_bits <= dynamic.bits {
        fixed(text, is_final, out, options);
    } else {
        begin(DYNAMIC, is_final, out);
        dynamic.write_header(out);
        codes(dynamic.literals, text, out, options);
    }
}

/// A fixed block lists no code, since the standard gives its lengths (RFC 1951, 3.2.6).
pub(in crate::format::gzip) fn fixed(
    text: &[u8],
    is_final: bool,
    out: &mut BitBuffer<'_>,
    options: &Options,
) {
    begin(FIXED, is_final, out);
    codes(FIXED_CODE.clone(), text, out, options);
}

/// A stored block skips to the next byte. Then come LEN, its complement NLEN, and LEN bytes of text
/// (RFC 1951, 3.2.4).
fn stored(text: &[u8], is_final: bool, out: &mut BitBuffer<'_>) {
    begin(STORED, is_final, out);
    out.fill_byte();
    let len = text.len() as u16;
    out.bytes.extend([len, !len].map(u16::to_le_bytes).as_flattened());
    out.bytes.extend_from_slice(text);
}

/// A block begins with one bit, BFINAL, and two, BTYPE (RFC 1951, 3.2.3).
fn begin(btype: u64, bfinal: bool, out: &mut BitBuffer<'_>) {
    out.push(btype << 1 | u64::from(bfinal), 3);
}

/// The codes of `text`, which `code` has, and of the block's end.
///
/// Bytes fill from their lowest bit, and a code goes in from its first bit (RFC 1951, 3.1.1).
/// Symbol 256 ends the block (3.2.5).
fn codes(code: Code, text: &[u8], out: &mut BitBuffer<'_>, options: &Options) {
    let encoder = Encoder::of(code, BitOrder::LsbFirst, Some(END_OF_BLOCK), options);
    encoder.append(text, 0, out).expect("every byte has a code");
    encoder.append_eof(out);
}
