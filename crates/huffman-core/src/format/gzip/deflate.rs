//! What reading and writing share of DEFLATE, under the names of RFC 1951.
//!
//! A block is stored, or in the fixed code, or in a dynamic code that it lists by lengths. Those
//! lengths are run-length coded under the *code length code*, whose own lengths come first.

use std::sync::LazyLock;

use crate::{Code, EOF, Symbol};

/// The values of BTYPE.
pub(super) const STORED: u64 = 0;
pub(super) const FIXED: u64 = 1;
pub(super) const DYNAMIC: u64 = 2;

/// The symbols after it are the lengths of back-references.
pub(super) const END_OF_BLOCK: Symbol = EOF;

pub(super) const MAX_LEN: usize = 15;
pub(super) const MAX_CODE_LENGTH_LEN: usize = 7;

/// HLIT, HDIST and HCLEN count the lengths that are listed for each code, less these.
pub(super) const MIN_LITERAL_CODES: usize = 257;
pub(super) const MIN_DISTANCE_CODES: usize = 1;
pub(super) const MIN_CODE_LENGTH_CODES: usize = 4;

/// The order in which the code length code is listed, so that its rare symbols can be left off.
pub(super) const CODE_LENGTH_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/// A symbol of the code length code that stands for a run: of `least` lengths, and as many more as
/// its extra bits say.
#[derive(Clone, Copy)]
pub(super) struct Repeat {
    pub symbol: u8,
    pub least: usize,
    pub extra_bits: u32,
}

pub(super) const REPEAT_PREVIOUS: Repeat = Repeat { symbol: 16, least: 3, extra_bits: 2 };
pub(super) const REPEAT_FEW_ZEROS: Repeat = Repeat { symbol: 17, least: 3, extra_bits: 3 };
pub(super) const REPEAT_MANY_ZEROS: Repeat = Repeat { symbol: 18, least: 11, extra_bits: 7 };
/// In the order of their symbols.
pub(super) const REPEATS: [Repeat; 3] = [REPEAT_PREVIOUS, REPEAT_FEW_ZEROS, REPEAT_MANY_ZEROS];

/// The length of a symbol's fixed code.
pub(super) fn fixed_len(symbol: Symbol) -> usize {
    match symbol {
        144..=255 => 9,
        256..=279 => 7,
        _ => 8,
    }
}

pub(super) static FIXED_CODE: LazyLock<Code> = LazyLock::new(|| {
    Code::from_lengths((0..288).map(|symbol| (symbol, fixed_len(symbol))))
        .expect("the lengths are those of the standard")
});
