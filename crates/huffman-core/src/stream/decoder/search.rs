//! Finding a code of any length by binary search, for what no table holds.

use super::input::{Input, PEEK_BITS, Stop};
use crate::{Code, Codeword, Symbol};

/// The codes, from left to right.
#[derive(Clone)]
pub(in crate::stream) struct Search {
    /// The first 64 bits of each, the first one highest.
    starts: Vec<u64>,
    codes: Vec<(Symbol, Codeword)>,
}

impl Search {
    /// Over the symbols of `code` that are `wanted`.
    pub fn new(code: &Code, wanted: impl Fn(Symbol) -> bool) -> Search {
        let mut codes = code.left_to_right();
        codes.retain(|&(symbol, _)| wanted(symbol));
        let starts =
            codes.iter().map(|(_, codeword)| codeword.first_word().reverse_bits()).collect();
        Search { starts, codes }
    }

    /// The symbol whose code begins at `position`, and the length of that code. Fails with
    /// [`Stop::Invalid`] or [`Stop::Limit`].
    #[inline]
    pub fn next(&self, input: Input<'_>, position: usize) -> Result<(Symbol, usize), Stop> {
        let word = input.peek(position);
        let after = self.starts.partition_point(|&start| start <= word.reverse_bits());
        let shared = |codeword: &Codeword| {
            ((codeword.first_word() ^ word) | 1 << PEEK_BITS).trailing_zeros()
        };
        let found = match self.codes.get(after.wrapping_sub(1)) {
            Some((symbol, codeword)) if codeword.len() <= shared(codeword) as usize => {
                Ok((*symbol, codeword.len()))
            }
            _ => self.compare_whole_codes(input, position),
        };
        match found {
            Ok((_, len)) | Err(len) if position + len > input.limit => Err(Stop::Limit),
            found => found.map_err(|_| Stop::Invalid),
        }
    }

    /// Fails with the number of bits after which the path has left the tree.
    #[cold]
    fn compare_whole_codes(
        &self,
        input: Input<'_>,
        position: usize,
    ) -> Result<(Symbol, usize), usize> {
        let ahead = &input.ahead(position);
        let after = self.codes.partition_point(|(_, codeword)| codeword <= ahead);
        let neighbours = self.codes.iter().take(after + 1).skip(after.saturating_sub(1));
        match neighbours.max_by_key(|(_, codeword)| codeword.shared_bits(ahead)) {
            Some((symbol, codeword)) if codeword.is_prefix_of(ahead) => {
                Ok((*symbol, codeword.len()))
            }
            nearest => Err(nearest.map_or(0, |(_, codeword)| codeword.shared_bits(ahead)) + 1),
        }
    }
}
