//! What a file is meant to be, and what the course has decided about it.

use huffman_core::{Code, TieRule};

use crate::{Cause, CauseSet, Verdict};

/// What a file is meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileKind<'a> {
    Code,
    /// A `.short` file.
    Short {
        /// What the verdict calls it.
        name: &'a str,
        /// The code that it was made with. None if its `.code` file is invalid.
        code: Option<&'a Code>,
    },
    /// A 0x0BC0 file.
    Zip,
    Hzip,
    /// A string of 0 and 1, whose ties and EOF are the student's to choose.
    BitString,
    /// A file in any format, for the second of the [`measured_texts`](crate::measured_texts). Only its
    /// size is judged, so the caller must have seen that it decodes.
    Own {
        /// The size of the file for the first of them, without which it cannot be judged.
        first_size: Option<u64>,
    },
    /// What a decoder wrote.
    Decoded,
}

/// What a course has decided. The default follows the handouts.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    /// The one tie rule that is right for a 0x0BC0 file. Without it, each of the three is.
    pub ties: Option<TieRule>,
    /// The worst verdict that passes. Without it that is `same-code`, or `optimal` where ties are free.
    pub accept: Option<Verdict>,
    /// A file passes too if its only mistakes are among these.
    pub allowed: CauseSet,
    /// Whether a blank line or padding fails a `.code` file, as it does one that a program has just written.
    pub needs_bare_lines: bool,
    /// Set through [`Rules::allow`].
    pub shares: Shares,
}

/// By cause: the share of its points that a file with that mistake earns, though it fails.
#[derive(Clone, Copy)]
pub struct Shares([Option<f64>; CauseSet::variant_count() as usize]);

impl Default for Shares {
    fn default() -> Shares {
        Shares([None; _])
    }
}

impl Rules {
    /// Lets a file with this mistake earn `share` of its points, from 0 to 1. With 1 it passes.
    pub fn allow(&mut self, cause: Cause, share: f64) {
        if share < 1.0 {
            self.shares.0[cause as usize] = Some(share);
        } else {
            self.allowed |= cause;
        }
    }

    /// What a file with just these mistakes earns: the product of their shares. None if one has none.
    pub fn share_for(&self, causes: CauseSet) -> Option<f64> {
        (causes - self.allowed).iter().map(|cause| self.shares.0[cause as usize]).product()
    }

    /// The causes that pass, or earn a share.
    pub(crate) fn excusable(&self) -> CauseSet {
        CauseSet::all().iter().filter(|&cause| self.share_for(cause.into()).is_some()).collect()
    }

    /// The tie rule of the 0x0BC0 file that is shown as the right one.
    pub fn zip_rule(&self) -> TieRule {
        self.ties.unwrap_or(TieRule::Fifo)
    }
}
