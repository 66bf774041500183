//! A prefix code: the table that encoders and decoders are built from.

use crate::{Codeword, Error, Result, Symbol, Tree};

/// A code for each of some symbols, none of them a prefix of another. It need not be complete.
///
/// ```
/// use huffman_core::Code;
/// let code = Code::new([(97, "0".parse()?), (98, "10".parse()?)])?;
/// assert_eq!(code.get(98), Some("10".parse()?));
/// assert!(!code.is_complete());
/// # Ok::<(), huffman_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Code {
    /// Ascending by symbol.
    entries: Vec<(Symbol, Codeword)>,
}

impl Code {
    /// Checks that no symbol comes twice and no code begins another.
    pub fn new(entries: impl IntoIterator<Item = (Symbol, Codeword)>) -> Result<Code> {
        let code = Self::sorted(entries.into_iter().collect());
        if let Some(pair) = code.entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::DuplicateSymbol { symbol: pair[0].0 });
        }
        // In sorted order a prefix stands right before some code that it begins.
        match code.left_to_right().windows(2).find(|pair| pair[0].1.is_prefix_of(&pair[1].1)) {
            Some(pair) => Err(Error::NotPrefixFree { prefix: pair[0].0, symbol: pair[1].0 }),
            None => Ok(code),
        }
    }

    /// The code of each leaf of `tree`.
    pub fn from_tree(tree: &Tree) -> Code {
        Self::sorted(tree.codes().collect())
    }

    /// The tree whose paths are these codes.
    pub fn to_tree(&self) -> Tree {
        Tree::from_paths(self.iter())
    }

    /// The code of `symbol`.
    pub fn get(&self, symbol: Symbol) -> Option<Codeword> {
        let index = self.entries.binary_search_by_key(&symbol, |&(symbol, _)| symbol).ok()?;
        Some(self.entries[index].1)
    }

    /// Each symbol with its code, in ascending order of symbol.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Symbol, Codeword)> + '_ {
        self.entries.iter().copied()
    }

    /// Each symbol with its code, in the order of the tree's leaves.
    pub fn left_to_right(&self) -> Vec<(Symbol, Codeword)> {
        let mut entries = self.entries.clone();
        entries.sort_by_key(|&(_, codeword)| codeword);
        entries
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether every long enough string of bits begins with a code.
    pub fn is_complete(&self) -> bool {
        // Only a tree in which every branch has two children has so few nodes.
        self.to_tree().walk().count() + 1 == 2 * self.len()
    }

    /// The bits that a text with these counts takes, unless one of its symbols has no code.
    pub fn cost(&self, counts: &[u64]) -> Option<u128> {
        let present = counts.iter().zip(0..).filter(|&(&count, _)| count > 0);
        present
            .map(|(&count, symbol)| Some(u128::from(count) * self.get(symbol)?.len() as u128))
            .sum()
    }

    /// The symbols that have another code in `other`, or that only one of the two has, ascending.
    pub fn differences(&self, other: &Code) -> Vec<Symbol> {
        let changed = self.iter().filter(|&(symbol, codeword)| other.get(symbol) != Some(codeword));
        let added = other.iter().filter(|&(symbol, _)| self.get(symbol).is_none());
        let mut symbols: Vec<_> = changed.chain(added).map(|(symbol, _)| symbol).collect();
        symbols.sort_unstable();
        symbols
    }

    /// Each byte that a text may hold, with its code.
    pub(crate) fn bytes(&self, eof: Option<Symbol>) -> impl Iterator<Item = (u8, Codeword)> + '_ {
        self.iter()
            .filter(move |&(symbol, _)| Some(symbol) != eof)
            .filter_map(|(symbol, codeword)| Some((symbol.try_into().ok()?, codeword)))
    }

    /// The codes of the bytes, and of `eof`: all that a stream of bytes can hold.
    pub(crate) fn of_bytes_and(&self, eof: Option<Symbol>) -> Code {
        Code {
            entries: self
                .iter()
                .filter(|&(symbol, _)| symbol < 256 || Some(symbol) == eof)
                .collect(),
        }
    }

    fn sorted(mut entries: Vec<(Symbol, Codeword)>) -> Code {
        entries.sort_unstable_by_key(|&(symbol, _)| symbol);
        Code { entries }
    }
}
