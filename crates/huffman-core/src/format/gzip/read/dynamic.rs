//! Reading the header of a dynamic block. It refuses what zlib refuses.

use crate::code::{Fill, number_canonically};
use crate::codeword::Leaf;
use crate::format::gzip::deflate::*;
use crate::stream::{Input, PEEK_BITS};
use crate::{Code, Symbol};

const MAX_LITERAL_CODES: usize = 286;
const MAX_DISTANCE_CODES: usize = 30;

/// What is wrong with a block.
pub(super) type Problem = &'static str;

/// Fields of a few bits. Past the end of the input they are zero.
pub(super) struct Fields<'a> {
    pub input: Input<'a>,
    pub position: usize,
}

impl Fields<'_> {
    #[inline(always)]
    pub fn take(&mut self, bits: u32) -> usize {
        let field = self.input.peek(self.position) as usize % (1 << bits);
        self.position += bits as usize;
        field
    }
}

/// What a symbol of the code length code says, in a form that takes no branch to apply.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Token {
    /// The length that it gives, unless it repeats the previous one.
    len: u8,
    repeats_previous: bool,
    /// It gives `least` lengths, and as many more as its extra bits say.
    least: u8,
    extra_mask: u8,
    /// The bits of its code, and those together with the extra bits.
    code_bits: u8,
    all_bits: u8,
}

impl Token {
    /// The longest code, and the most extra bits.
    const MAX_BITS: usize = MAX_CODE_LENGTH_LEN + REPEAT_MANY_ZEROS.extra_bits as usize;

    #[inline]
    fn of(leaf: &Leaf) -> Token {
        let (symbol, code_bits) = (leaf.symbol as u8, leaf.len as u8);
        let repeat = REPEATS.get(usize::from(symbol.wrapping_sub(REPEAT_PREVIOUS.symbol)));
        let (len, least, extra_bits) =
            repeat.map_or((symbol, 1, 0), |repeat| (0, repeat.least, repeat.extra_bits));
        Token {
            len,
            repeats_previous: symbol == REPEAT_PREVIOUS.symbol,
            least: least as u8,
            extra_mask: (1 << extra_bits) - 1,
            code_bits,
            all_bits: code_bits + extra_bits as u8,
        }
    }
}

/// The token that each string of bits begins with.
type TokenTable = [Token; 1 << MAX_CODE_LENGTH_LEN];

/// Reads what follows BTYPE, and returns the code of the literals and lengths.
///
/// HLIT, HDIST and HCLEN say how many lengths follow for the literal code, the distance code and
/// the code length code (RFC 1951, 3.2.7).
pub(super) fn read_code(fields: &mut Fields<'_>) -> Result<Code, Problem> {
    let (hlit, hdist, hclen) = (fields.take(5), fields.take(5), fields.take(4));
    let (literals, distances) = (MIN_LITERAL_CODES + hlit, MIN_DISTANCE_CODES + hdist);
    if literals > MAX_LITERAL_CODES || distances > MAX_DISTANCE_CODES {
        return Err("its table lists more symbols than there are");
    }
    let mut table = [Token::default(); _];
    read_code_length_code(fields, MIN_CODE_LENGTH_CODES + hclen, &mut table)?;
    let mut leaves = read_lengths(fields, &table, literals + distances)?;

    let first_distance = leaves.iter().rposition(|leaf| (leaf.symbol as usize) < literals);
    let first_distance = first_distance.map_or(0, |last_literal| last_literal + 1);
    let (literal_code, distance_code) = leaves.split_at_mut(first_distance);
    if !literal_code.iter().rev().any(|leaf| leaf.symbol == END_OF_BLOCK) {
        return Err("its table has no code for the block's end");
    }
    if !is_allowed(literal_code) {
        return Err("its code is not complete");
    }
    if !is_allowed(distance_code) {
        return Err("its code for distances is not complete");
    }
    leaves.truncate(first_distance);
    Ok(Code::of_whole_leaves(leaves))
}

/// Gives the leaves their bits. A code must be complete, unless it is empty or one code of one bit.
///
/// Shorter codes come first, and those of one length are in the order of their symbols (RFC 1951,
/// 3.2.2).
#[inline]
fn is_allowed(leaves: &mut [Leaf]) -> bool {
    let fill = number_canonically::<{ MAX_LEN + 1 }>(leaves);
    fill == Fill::Complete || matches!(leaves, [] | [Leaf { len: 1, .. }])
}

/// Each length takes 3 bits, in the order of `CODE_LENGTH_ORDER`. Those left off are 0 (RFC 1951,
/// 3.2.7).
fn read_code_length_code(
    fields: &mut Fields<'_>,
    listed: usize,
    table: &mut TokenTable,
) -> Result<(), Problem> {
    let (mut lens, mut bits) = ([0; CODE_LENGTH_ORDER.len()], fields.input.peek(fields.position));
    for &symbol in &CODE_LENGTH_ORDER[..listed] {
        (lens[symbol], bits) = (bits as u32 % 8, bits >> 3);
    }
    fields.position += 3 * listed;

    let (mut leaves, mut used) = ([Leaf::default(); CODE_LENGTH_ORDER.len()], 0);
    for (symbol, len) in (0..).zip(lens) {
        leaves[used] = Leaf { bits: 0, symbol, len };
        used += usize::from(len > 0);
    }
    if number_canonically::<{ MAX_CODE_LENGTH_LEN + 1 }>(&mut leaves[..used]) != Fill::Complete {
        return Err("its table's code is not complete");
    }
    for leaf in &leaves[..used] {
        let (token, mut index) = (Token::of(leaf), leaf.bits as usize);
        while let Some(entry) = table.get_mut(index) {
            (*entry, index) = (token, index + (1 << leaf.len));
        }
    }
    Ok(())
}

/// Reads `count` lengths. Returns a leaf without bits for each that is not 0, with its place as its symbol.
///
/// Symbols 0 to 15 are lengths, 16 repeats the last one, and 17 and 18 give zeros. A run may pass
/// from the literal code into the distance code (RFC 1951, 3.2.7).
fn read_lengths(
    fields: &mut Fields<'_>,
    table: &TokenTable,
    count: usize,
) -> Result<Vec<Leaf>, Problem> {
    // Room for text, and small enough for an allocator's quickest path.
    let mut leaves = Vec::with_capacity(64);
    let (mut place, mut previous) = (0, 0);
    let leaf = |place: usize, len: u8| Leaf { bits: 0, symbol: place as Symbol, len: len.into() };
    while place < count {
        let mut bits = fields.input.peek(fields.position);
        for _ in 0..PEEK_BITS / Token::MAX_BITS {
            let token = &table[bits as usize % table.len()];
            let run =
                usize::from(token.least + ((bits >> token.code_bits) as u8 & token.extra_mask));
            bits >>= token.all_bits;
            fields.position += usize::from(token.all_bits);
            if !token.repeats_previous {
                // Taking a zero back spares a branch that could not be predicted.
                leaves.push(leaf(place, token.len));
                leaves.truncate(leaves.len() - usize::from(token.len == 0));
                previous = token.len;
            } else if place == 0 {
                return Err("its table repeats a length before the first");
            } else if previous > 0 {
                leaves.extend((place..place + run).map(|place| leaf(place, previous)));
            }
            place += run;
            if place >= count {
                break;
            }
        }
    }
    if place > count { Err("its table is too long") } else { Ok(leaves) }
}
