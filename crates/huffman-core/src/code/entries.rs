//! A code as something to loop over.

use std::iter::FusedIterator;
use std::{fmt, slice};

use super::Code;
use crate::codeword::Leaf;
use crate::{Codeword, Symbol};

/// Each symbol of a [`Code`] with its code, in ascending order of symbol.
#[derive(Clone)]
pub struct Entries<'a> {
    code: &'a Code,
    leaves: slice::Iter<'a, Leaf>,
}

impl<'a> IntoIterator for &'a Code {
    type Item = (Symbol, Codeword);
    type IntoIter = Entries<'a>;

    fn into_iter(self) -> Entries<'a> {
        Entries { code: self, leaves: self.leaves.iter() }
    }
}

impl Iterator for Entries<'_> {
    type Item = (Symbol, Codeword);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.leaves.next().map(|leaf| (leaf.symbol, self.code.codeword(leaf)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.leaves.size_hint()
    }
}

impl ExactSizeIterator for Entries<'_> {}
impl FusedIterator for Entries<'_> {}

impl fmt::Debug for Entries<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
