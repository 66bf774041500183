//! Decoding one symbol with full care: any code length, the EOF, bad bits and the end of input.

use crate::{Code, Node, Symbol};

/// The bits that one level of tables takes. Few, so that even 100 bytes are worth the tables.
const LEVEL_BITS: usize = 6;

/// Input that is least significant bit first, of which the first `limit` bits may be used.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub bytes: &'a [u8],
    pub limit: usize,
}

impl Input<'_> {
    /// At least 57 bits from `position` on, with zeros past the last byte.
    #[inline(always)]
    pub fn peek(&self, position: usize) -> u64 {
        let rest = self.bytes.get(position / 8..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        word >> (position % 8)
    }
}

/// Why decoding cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// The next code is the EOF, of this many bits.
    Eof(usize),
    /// The next bits begin no code.
    Invalid,
    /// The next code does not end within the limit.
    Limit,
    /// The next code is a byte's, but there is no room for it.
    Full,
}

#[derive(Clone, Copy)]
enum Step {
    Byte {
        byte: u8,
        bits: u8,
    },
    Eof {
        bits: u8,
    },
    /// `bits` is the depth at which the path leaves the tree, which may be past the limit.
    Invalid {
        bits: u8,
    },
    Deeper {
        level: u16,
    },
}

/// The tree, cut into tables of `LEVEL_BITS` levels each.
pub(super) struct Steps(Vec<[Step; 1 << LEVEL_BITS]>);

impl Steps {
    /// `code` has only bytes and `eof`, so 257 paths of 256 bits bound the tables' number.
    pub fn new(code: &Code, eof: Option<Symbol>) -> Steps {
        let tree = code.to_tree();
        let blank = [Step::Invalid { bits: 1 }; 1 << LEVEL_BITS];
        let mut levels = vec![blank];
        let mut open: Vec<(Option<Node<'_>>, usize, usize, u8)> = Vec::new();
        open.extend(tree.root().map(|root| (Some(root), 0, 0, 0)));
        while let Some((node, level, path, bits)) = open.pop() {
            let step = match node.map(|node| (node, node.symbol())) {
                None => Step::Invalid { bits },
                Some((_, Some(symbol))) if Some(symbol) == eof => Step::Eof { bits },
                Some((_, Some(symbol))) => Step::Byte { byte: symbol as u8, bits },
                Some((branch, None)) if usize::from(bits) < LEVEL_BITS => {
                    open.push((branch.left(), level, path, bits + 1));
                    open.push((branch.right(), level, path | 1 << bits, bits + 1));
                    continue;
                }
                Some((_, None)) => {
                    open.push((node, levels.len(), 0, 0));
                    levels.push(blank);
                    Step::Deeper { level: (levels.len() - 1) as u16 }
                }
            };
            levels[level][path..].iter_mut().step_by(1 << bits).for_each(|slot| *slot = step);
        }
        Steps(levels)
    }

    /// The byte whose code begins at `position`, and the length of that code.
    #[inline]
    pub fn next(&self, input: Input<'_>, position: usize) -> Result<(u8, usize), Stop> {
        let (mut level, mut len) = (0, 0);
        let mut word = input.peek(position);
        let (result, len) = loop {
            match self.0[level][word as usize % (1 << LEVEL_BITS)] {
                Step::Byte { byte, bits } => break (Ok(byte), len + usize::from(bits)),
                Step::Eof { bits } => {
                    break (Err(Stop::Eof(len + usize::from(bits))), len + usize::from(bits));
                }
                Step::Invalid { bits } => break (Err(Stop::Invalid), len + usize::from(bits)),
                Step::Deeper { level: deeper } => (level, len) = (deeper.into(), len + LEVEL_BITS),
            }
            word = if len % (9 * LEVEL_BITS) == 0 {
                input.peek(position + len)
            } else {
                word >> LEVEL_BITS
            };
        };
        if position + len > input.limit { Err(Stop::Limit) } else { result.map(|byte| (byte, len)) }
    }
}
