//! Codes that follow from their lengths alone, and the best lengths under a limit.

use super::Code;
use crate::codeword::Leaf;
use crate::counts::present;
use crate::{Codeword, Error, Result, Symbol, TieRule};

impl Code {
    /// The canonical code with these (symbol, length) pairs: shorter codes come first, and codes of
    /// one length follow the order of their symbols. It need not be complete.
    ///
    /// Only a lone symbol can have length 0, so leave out the symbols that a format marks with it.
    ///
    /// ```
    /// use huffman_core::Code;
    /// let code = Code::from_lengths([(7, 2), (8, 1), (9, 2)])?;
    /// assert_eq!(Vec::from_iter(code.iter().map(|(_, bits)| bits.to_string())), ["10", "0", "11"]);
    /// assert!(Code::from_lengths([(7, 1), (8, 1), (9, 2)]).is_err());
    /// # Ok::<(), huffman_core::Error>(())
    /// ```
    pub fn from_lengths(lengths: impl IntoIterator<Item = (Symbol, usize)>) -> Result<Code> {
        let mut lengths: Vec<_> = lengths.into_iter().collect();
        if let Some(code) = Self::from_short_lengths(&lengths) {
            return code.without_duplicates();
        }
        lengths.sort_unstable_by_key(|&(symbol, len)| (len, symbol));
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

    /// Counts the codes out as integers. Nothing if one is too long for that, or they do not fit.
    fn from_short_lengths(lengths: &[(Symbol, usize)]) -> Option<Code> {
        const BITS: usize = 32;
        // For each length, first its codes and then its next one, left-aligned in `BITS` bits.
        let mut next = [0u64; BITS + 1];
        lengths.iter().try_for_each(|&(_, len)| next.get_mut(len).map(|count| *count += 1))?;
        let end = next.iter_mut().enumerate().try_fold(0u64, |start, (len, count)| {
            start.checked_add(std::mem::replace(count, start).checked_mul(1 << (BITS - len))?)
        });
        end.filter(|&end| end <= 1 << BITS)?;
        let leaves = lengths.iter().map(|&(symbol, len)| Leaf { bits: 0, symbol, len: len as u32 });
        let mut code = Self::of_whole_leaves(leaves.collect());
        for Leaf { bits, len, .. } in &mut code.leaves {
            *bits = (next[*len as usize] as u32).reverse_bits().into();
            next[*len as usize] += 1 << (BITS - *len as usize);
        }
        Some(code)
    }

    /// The canonical code with the same lengths.
    #[must_use]
    pub fn canonical(&self) -> Code {
        Self::from_lengths(self.leaves.iter().map(|leaf| (leaf.symbol, leaf.len as usize)))
            .expect("they are the lengths of a prefix code")
    }

    /// The cheapest code for `counts` that has no code above `max_len` bits, in canonical form.
    /// The index is the symbol, and zero counts get no code.
    ///
    /// ```
    /// use huffman_core::Code;
    /// let counts = [1, 1, 2, 4, 8];
    /// assert_eq!(Code::length_limited(&counts, 4)?.cost(&counts), Some(30));
    /// assert_eq!(Code::length_limited(&counts, 3)?.cost(&counts), Some(32));
    /// # Ok::<(), huffman_core::Error>(())
    /// ```
    pub fn length_limited(counts: &[u64], max_len: usize) -> Result<Code> {
        let mut leaves = present(counts, false);
        if leaves.len().next_power_of_two().ilog2() as usize > max_len {
            return Err(Error::LimitTooLow { symbols: leaves.len(), max_len });
        }
        let plain = Self::from_weights(&leaves, TieRule::Fifo);
        if plain.longest() <= max_len {
            return Ok(plain.canonical());
        }
        leaves.sort_by_key(|&(_, count)| count);
        let lens = package_merge(&Vec::from_iter(leaves.iter().map(|leaf| leaf.1.into())), max_len);
        Self::from_lengths(leaves.iter().map(|leaf| leaf.0).zip(lens))
    }
}

/// The best lengths for ascending `weights`, by Larmore and Hirschberg's method.
///
/// Each level lists every leaf, and packages of two neighbours from the level below, by weight. The
/// lightest `2n - 2` items of the top level are chosen, and with a package its two items. A leaf's
/// length is the number of levels in which it is chosen.
fn package_merge(weights: &[u128], max_len: usize) -> Vec<usize> {
    let (mut items, mut levels) = (Vec::new(), Vec::new());
    for _ in 0..max_len {
        let packages =
            items.as_chunks().0.iter().map(|&[(one, _), (other, _)]| (one + other, false));
        items = weights.iter().map(|&weight| (weight, true)).chain(packages).collect();
        // Both parts are in order, so this is one merge.
        items.sort_by_key(|&(weight, _)| weight);
        levels.push(Vec::from_iter(items.iter().map(|&(_, is_leaf)| is_leaf)));
    }
    let (mut lens, mut chosen) = (vec![0; weights.len()], 2 * weights.len() - 2);
    for level in levels.iter().rev() {
        let leaves = level[..chosen].iter().filter(|&&is_leaf| is_leaf).count();
        lens[..leaves].iter_mut().for_each(|len| *len += 1);
        chosen = 2 * (chosen - leaves);
    }
    lens
}
