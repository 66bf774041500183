//! How often each byte occurs.

use std::io::Read;
use std::ops::Deref;

#[cfg(doc)]
use crate::Error;
use crate::io::Source;
use crate::threads::{self, Blocks, Flow};
use crate::tuning::BLOCK_BYTES;
use crate::{Kernel, Options, Result, Symbol};

/// The number of times each byte occurs. Dereferences to `[u64]`, indexed by byte.
///
/// ```
/// let counts = huffman_core::Counts::of(b"ab ab cab");
/// assert_eq!(counts[usize::from(b'a')], 3);
/// assert_eq!(counts.total(), 9);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Counts([u64; 256]);

impl Counts {
    /// Counts a slice.
    pub fn of(text: &[u8]) -> Self {
        Self::of_block(text, Kernel::default())
    }

    /// Counts a slice with the given threads and kernel.
    pub fn of_with(text: &[u8], options: &Options) -> Self {
        if options.threads == 1 || text.len() <= BLOCK_BYTES {
            return Self::of_block(text, options.kernel);
        }
        Self::of_source(Source::Slice(text), options).expect("reading a slice cannot fail")
    }

    /// Counts everything that `reader` gives.
    ///
    /// # Errors
    /// [`Error::Read`].
    pub fn from_reader(mut reader: impl Read + Send, options: &Options) -> Result<Self> {
        Self::of_source(Source::Reader(&mut reader), options)
    }

    /// The length of the text.
    pub fn total(&self) -> u64 {
        self.0.iter().fold(0, |total, &count| total.saturating_add(count))
    }

    /// Each byte that occurs, with its count, in ascending order.
    pub fn present(&self) -> impl Iterator<Item = (u8, u64)> + '_ {
        (0..=u8::MAX).zip(self.0.iter().copied()).filter(|&(_, count)| count > 0)
    }

    pub(crate) fn of_block(text: &[u8], kernel: Kernel) -> Self {
        let mut counts = Self::default();
        counts.count(text, kernel);
        counts
    }

    pub(crate) fn of_source(source: Source<'_>, options: &Options) -> Result<Self> {
        let mut total = Self::default();
        threads::relay(
            Blocks::new(source, BLOCK_BYTES, 0),
            options.threads,
            &mut Counts::default(),
            |counts: &mut Counts, block| *counts = Self::of_block(block.bytes(), options.kernel),
            |counts, _| {
                total.add(counts);
                Ok(Flow::More)
            },
        )?;
        Ok(total)
    }

    pub(crate) fn count(&mut self, text: &[u8], kernel: Kernel) {
        kernel.count(text, &mut self.0);
    }

    pub(crate) fn add(&mut self, other: &Counts) {
        for (count, more) in self.0.iter_mut().zip(&other.0) {
            *count += more;
        }
    }
}

impl Default for Counts {
    fn default() -> Self {
        Counts([0; 256])
    }
}

impl From<[u64; 256]> for Counts {
    fn from(counts: [u64; 256]) -> Self {
        Counts(counts)
    }
}

impl Deref for Counts {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        &self.0
    }
}

/// Each symbol whose count is above 0, with that count. The EOF follows the last, and has count 1.
pub(crate) fn present(counts: &[u64], with_eof: bool) -> Vec<(Symbol, u64)> {
    let eof = counts.len().try_into().expect("fewer than 2^32 counts");
    // Room for text, and small enough for an allocator's quickest path.
    let mut present = Vec::with_capacity(64);
    for (counts, first) in counts.chunks(64).zip((0..).step_by(64)) {
        // A bit for each count spares a branch for each, which could not be predicted.
        let mut bits =
            counts.iter().rev().fold(0u64, |bits, &count| 2 * bits + u64::from(count > 0));
        present.extend((0..bits.count_ones()).map(|_| {
            let index = bits.trailing_zeros();
            bits &= bits - 1;
            (first + index, counts[index as usize])
        }));
    }
    present.extend(with_eof.then_some((eof, 1)));
    present
}
