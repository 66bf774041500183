//! Codes that follow from their lengths alone, and the best lengths under a limit.

use std::cmp::Ordering;

use super::Code;
use crate::codeword::Leaf;
use crate::counts::present;
use crate::{Codeword, Error, Result, Symbol, TieRule};

/// Codes of fewer bits than this can be counted out as integers. With [`Codeword`]s alone, writing
/// a gzip file of 1 KiB takes twice as long.
const SHORT_LENS: usize = 33;

impl Code {
    /// The canonical code with these (symbol, length) pairs: shorter codes come first, and codes of
    /// one length follow the order of their symbols. It need not be complete.
    ///
    /// A symbol of length 0 is not used, and gets no code.
    ///
    /// # Errors
    /// [`Error::ImpossibleLengths`], [`Error::DuplicateSymbol`] or [`Error::CodeTooLong`].
    ///
    /// # Examples
    /// ```
    /// use huffman_core::Code;
    /// let code = Code::from_lengths([(7, 2), (8, 1), (9, 2)])?;
    /// assert_eq!(Vec::from_iter(code.iter().map(|(_, bits)| bits.to_string())), ["10", "0", "11"]);
    /// assert!(Code::from_lengths([(7, 1), (8, 1), (9, 2)]).is_err());
    /// # Ok::<(), huffman_core::Error>(())
    /// ```
    pub fn from_lengths(lengths: impl IntoIterator<Item = (Symbol, usize)>) -> Result<Code> {
        let mut lengths = used(lengths);
        if let Some(code) = Self::from_short_lengths(&lengths) {
            return code.without_duplicates();
        }
        lengths.sort_unstable();
        Self::from_lengths_in_order(lengths)
    }

    /// As [`Code::from_lengths`], but codes of one length follow the order in which they are given.
    /// JPEG's tables are of this kind.
    ///
    /// # Errors
    /// As [`Code::from_lengths`].
    ///
    /// # Examples
    /// ```
    /// let code = huffman_core::Code::from_lengths_in_order([(8, 1), (9, 2), (7, 2)])?;
    /// assert_eq!(code.get(9), Some("10".parse()?));
    /// assert_eq!(code.get(7), Some("11".parse()?));
    /// # Ok::<(), huffman_core::Error>(())
    /// ```
    pub fn from_lengths_in_order(
        lengths: impl IntoIterator<Item = (Symbol, usize)>,
    ) -> Result<Code> {
        let mut lengths = used(lengths);
        lengths.sort_by_key(|&(_, len)| len);
        if lengths.last().is_some_and(|&(_, len)| len > Codeword::MAX_LEN) {
            return Err(Error::CodeTooLong);
        }
        let mut entries: Vec<(Symbol, Codeword)> = Vec::with_capacity(lengths.len());
        for (symbol, len) in lengths {
            let next = match entries.last() {
                Some((_, last)) => last.successor(len),
                None => Some(Codeword::from_words([0; 4], len)),
            };
            entries.push((symbol, next.ok_or(Error::ImpossibleLengths { symbol, len })?));
        }
        Self::unchecked(entries).without_duplicates()
    }

    /// Nothing if a code is too long to be counted out as an integer, or they do not fit.
    fn from_short_lengths(lengths: &[(Symbol, usize)]) -> Option<Code> {
        let leaf = |&(symbol, len): &(Symbol, usize)| {
            (len < SHORT_LENS).then_some(Leaf { bits: 0, symbol, len: len as u32 })
        };
        let mut code = Self::of_whole_leaves(lengths.iter().map(leaf).collect::<Option<_>>()?);
        (number_canonically::<SHORT_LENS>(&mut code.leaves) != Fill::Overfull).then_some(code)
    }

    /// The canonical code with the same lengths.
    #[must_use]
    pub fn canonical(&self) -> Code {
        // The empty codeword of a lone symbol is no unused symbol.
        if self.longest() == 0 {
            return self.clone();
        }
        Self::from_lengths(self.leaves.iter().map(|leaf| (leaf.symbol, leaf.len as usize)))
            .expect("they are the lengths of a prefix code")
    }

    /// The cheapest code for `counts` that has no code above `max_len` bits, in canonical form.
    /// The index is the symbol, and zero counts get no code. A lone symbol gets one bit, since length 0
    /// marks an unused symbol in a table.
    ///
    /// # Errors
    /// [`Error::LimitTooLow`] if there are more symbols than codes of that length.
    ///
    /// # Examples
    /// ```
    /// use huffman_core::Code;
    /// let counts = [1, 1, 2, 4, 8];
    /// assert_eq!(Code::length_limited(&counts, 4)?.cost(&counts), Some(30));
    /// assert_eq!(Code::length_limited(&counts, 3)?.cost(&counts), Some(32));
    /// # Ok::<(), huffman_core::Error>(())
    /// ```
    pub fn length_limited(counts: &[u64], max_len: usize) -> Result<Code> {
        match &present(counts, false)[..] {
            [_] if max_len == 0 => Err(Error::LimitTooLow { symbols: 1, max_len }),
            &[(lone, _)] => Self::from_lengths([(lone, 1)]),
            weights => Self::limited_if_possible(weights, max_len),
        }
    }

    /// As [`Code::length_limited`], among the codes in which no codeword is all ones. JPEG needs
    /// that, since it fills its last byte with ones.
    ///
    /// # Errors
    /// [`Error::LimitTooLow`], in which the reserved codeword counts as a symbol.
    ///
    /// # Examples
    /// ```
    /// let code = huffman_core::Code::length_limited_reserving_ones(&[5, 3], 16)?;
    /// assert_eq!(Vec::from_iter(code.iter().map(|(_, bits)| bits.to_string())), ["0", "10"]);
    /// # Ok::<(), huffman_core::Error>(())
    /// ```
    pub fn length_limited_reserving_ones(counts: &[u64], max_len: usize) -> Result<Code> {
        // One more symbol, which weighs nothing, keeps room free. A canonical code has its room last.
        let mut weights = present(counts, false);
        weights.push((Symbol::MAX, 0));
        let code = Self::limited_if_possible(&weights, max_len)?;
        Ok(Self::unchecked(code.iter().take(code.len() - 1)).canonical())
    }

    fn limited_if_possible(weights: &[(Symbol, u64)], max_len: usize) -> Result<Code> {
        if weights.len().next_power_of_two().ilog2() as usize > max_len {
            return Err(Error::LimitTooLow { symbols: weights.len(), max_len });
        }
        Ok(Self::limited(weights, max_len))
    }

    /// As [`Code::length_limited`], for (symbol, weight) leaves that ascend by symbol and do fit.
    pub(crate) fn limited(weights: &[(Symbol, u64)], max_len: usize) -> Code {
        let mut code = Self::from_weights(weights, TieRule::Fifo);
        let longest = code.longest();
        if longest > max_len {
            let mut lightest_first = Vec::from_iter(0..weights.len());
            lightest_first.sort_by_key(|&index| weights[index].1);
            let ascending =
                Vec::from_iter(lightest_first.iter().map(|&index| weights[index].1.into()));
            for (index, len) in lightest_first.into_iter().zip(package_merge(&ascending, max_len)) {
                code.leaves[index].len = len;
            }
        }
        if longest >= SHORT_LENS {
            return code.canonical();
        }
        number_canonically::<SHORT_LENS>(&mut code.leaves);
        code
    }
}

fn used(lengths: impl IntoIterator<Item = (Symbol, usize)>) -> Vec<(Symbol, usize)> {
    lengths.into_iter().filter(|&(_, len)| len > 0).collect()
}

/// How much of all strings of bits some codes begin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fill {
    Incomplete,
    Complete,
    /// No prefix code has these lengths.
    Overfull,
}

/// Gives `leaves` the canonical bits for their lengths, which are below `LENS`. Those of one length
/// are numbered in the order in which they stand. `LENS` is at most [`SHORT_LENS`].
#[inline]
pub(crate) fn number_canonically<const LENS: usize>(leaves: &mut [Leaf]) -> Fill {
    // For each length, first the number of its codes and then its next one, left-aligned in 32 bits.
    let (mut next, mut end) = ([0u64; LENS], 0u64);
    let share = |len: usize| 1u64 << (u32::BITS as usize - len);
    leaves.iter().for_each(|leaf| next[leaf.len as usize] += 1);
    for (len, next) in next.iter_mut().enumerate() {
        (*next, end) = (end, end + *next * share(len));
    }
    for Leaf { bits, len, .. } in leaves {
        let next = &mut next[*len as usize];
        *bits = (*next as u32).reverse_bits().into();
        *next += share(*len as usize);
    }
    match end.cmp(&share(0)) {
        Ordering::Less => Fill::Incomplete,
        Ordering::Equal => Fill::Complete,
        Ordering::Greater => Fill::Overfull,
    }
}

/// The best lengths for ascending `weights`, by Larmore and Hirschberg's method.
///
/// Each level lists every leaf, and packages of two neighbours from the level below, by weight. The
/// lightest `2n - 2` items of the top level are chosen, and with a package its two items. A leaf's
/// length is the number of levels in which it is chosen.
fn package_merge(weights: &[u128], max_len: usize) -> Vec<u32> {
    let width = 2 * weights.len();
    // For each level and each of its items, how many leaves stand before that.
    let mut leaves_before = vec![0u32; max_len * width];
    let (mut items, mut packages) = (Vec::with_capacity(width), Vec::with_capacity(width));
    for level in leaves_before.chunks_mut(width) {
        packages.clear();
        packages.extend(items.as_chunks().0.iter().map(|[one, other]| one + other));
        items.clear();
        let (mut leaf, mut package) = (0, 0);
        items.extend(level[1..].iter_mut().take(weights.len() + packages.len()).map(|leaves| {
            let next = |list: &[u128], index| list.get(index).copied().unwrap_or(u128::MAX);
            let (next_leaf, next_package) = (next(weights, leaf), next(&packages, package));
            let is_leaf = next_leaf <= next_package;
            (leaf, package) = (leaf + usize::from(is_leaf), package + usize::from(!is_leaf));
            *leaves = leaf as u32;
            next_leaf.min(next_package)
        }));
    }
    let (mut lens, mut chosen) = (vec![0; weights.len()], width - 2);
    for level in leaves_before.chunks(width).rev() {
        let leaves = level[chosen] as usize;
        lens[..leaves].iter_mut().for_each(|len| *len += 1);
        chosen = 2 * (chosen - leaves);
    }
    lens
}
