//! A dynamic block's code, and the header that lists it.

use std::iter::repeat_n;

use crate::codeword::Leaf;
use crate::counts::present;
use crate::format::gzip::deflate::*;
use crate::kernel::BitBuffer;
use crate::{Code, Symbol};

/// A symbol of the code length code, and the value of its extra bits.
#[derive(Clone, Copy)]
struct Token {
    symbol: u8,
    extra: u8,
}

pub(super) struct DynamicCode {
    pub literals: Code,
    tokens: Vec<Token>,
    /// The code length code, by symbol: each one's bits and their number, or 0 if it is not used.
    token_codes: [(u8, u8); CODE_LENGTH_ORDER.len()],
    /// How many lengths of that code are listed.
    listed: usize,
    /// The size of the header and the text, without BFINAL and BTYPE.
    pub bits: u64,
}

impl DynamicCode {
    /// The best code for these (symbol, count) pairs: at least one byte, and the end of the block.
    pub fn new(weights: &[(Symbol, u64)]) -> DynamicCode {
        let literals = Code::limited(weights, MAX_LEN);
        let tokens = run_length_coded(literals.leaves());
        let mut token_counts = [0; CODE_LENGTH_ORDER.len()];
        tokens.iter().for_each(|token| token_counts[usize::from(token.symbol)] += 1);

        // It has two symbols or more, since 259 lengths of 1 would be no code.
        let token_code = Code::limited(&present(&token_counts, false), MAX_CODE_LENGTH_LEN);
        let (mut token_codes, mut bits) = ([(0, 0); CODE_LENGTH_ORDER.len()], 0);
        for leaf in token_code.leaves() {
            let symbol = leaf.symbol as usize;
            token_codes[symbol] = (leaf.bits as u8, leaf.len as u8);
            bits += token_counts[symbol] * u64::from(leaf.len + extra_bits(symbol as u8));
        }
        let last_used = CODE_LENGTH_ORDER.iter().rposition(|&symbol| token_codes[symbol].1 > 0);
        let listed = last_used.map_or(0, |last| last + 1).max(MIN_CODE_LENGTH_CODES);

        let costs = literals.leaves().iter().zip(weights);
        bits += costs.map(|(leaf, &(_, count))| count * u64::from(leaf.len)).sum::<u64>();
        bits += 5 + 5 + 4 + 3 * listed as u64;
        DynamicCode { literals, tokens, token_codes, listed, bits }
    }

    /// HLIT, HDIST and HCLEN take 5, 5 and 4 bits. Then come the lengths of the code length code, 3
    /// bits each, and under that code the lengths of the literal and distance codes (RFC 1951,
    /// 3.2.7).
    pub fn write_header(&self, out: &mut BitBuffer<'_>) {
        let (hlit, hdist, hclen) = (0, 1, (self.listed - MIN_CODE_LENGTH_CODES) as u64);
        out.push(hlit | hdist << 5 | hclen << 10, 5 + 5 + 4);
        let order = &CODE_LENGTH_ORDER[..self.listed];
        out.push_all(order.iter().map(|&symbol| (self.token_codes[symbol].1.into(), 3)));
        out.push_all(self.tokens.iter().map(|&Token { symbol, extra }| {
            let (bits, len) = self.token_codes[usize::from(symbol)];
            (u64::from(bits) | u64::from(extra) << len, u32::from(len) + extra_bits(symbol))
        }));
    }
}

fn extra_bits(symbol: u8) -> u32 {
    const BY_SYMBOL: [u32; CODE_LENGTH_ORDER.len()] =
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 3, 7];
    BY_SYMBOL[usize::from(symbol)]
}

/// The lengths of the literal code, and then of the distance code.
///
/// Symbols 0 to 15 are lengths. 16 repeats the last one 3 to 6 times, 17 gives 3 to 10 zeros, and
/// 18 gives 11 to 138 (RFC 1951, 3.2.7).
fn run_length_coded(leaves: &[Leaf]) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(2 * leaves.len() + 32);
    let mut next_symbol = 0;
    for run in leaves.chunk_by(|one, next| (next.symbol == one.symbol + 1) & (next.len == one.len))
    {
        let (Leaf { symbol, len, .. }, length) = (run[0], run.len());
        if symbol > next_symbol {
            let zeros = (symbol - next_symbol) as usize;
            let zeros = push_repeats(REPEAT_MANY_ZEROS, zeros, &mut tokens);
            let zeros = push_repeats(REPEAT_FEW_ZEROS, zeros, &mut tokens);
            tokens.extend(repeat_n(Token { symbol: 0, extra: 0 }, zeros));
        }
        let token = Token { symbol: len as u8, extra: 0 };
        tokens.push(token);
        if length > 1 {
            let left = push_repeats(REPEAT_PREVIOUS, length - 1, &mut tokens);
            tokens.extend(repeat_n(token, left));
        }
        next_symbol = symbol + length as Symbol;
    }
    // Some readers refuse an incomplete code, so the distance code has two symbols, though unused.
    tokens.extend([Token { symbol: 1, extra: 0 }; 2]);
    tokens
}

/// Covers as much of a run as `repeat` can, and returns what is left of it.
#[inline]
fn push_repeats(repeat: Repeat, mut run: usize, tokens: &mut Vec<Token>) -> usize {
    while run >= repeat.least {
        let extra = (run - repeat.least).min((1 << repeat.extra_bits) - 1);
        tokens.push(Token { symbol: repeat.symbol, extra: extra as u8 });
        run -= repeat.least + extra;
    }
    run
}
