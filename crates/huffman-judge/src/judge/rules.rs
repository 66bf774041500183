//! What a file is meant to be, and what the course has decided about it.

use huffman_core::{Code, TieRule};

use super::verdict::Verdict;
use crate::cause::causes::CauseSet;
use crate::key::reference::Reference;

/// What a file is meant to be.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum FileKind<'a> {
    /// A `.code` file.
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
    /// An `.hzip` file.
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
#[non_exhaustive]
pub struct Rules {
    /// The one tie rule that is right for a 0x0BC0 file. Without it, each of the three is.
    pub ties: Option<TieRule>,
    /// The worst verdict that passes. Without it that is `same-code`, or `optimal` where ties are free.
    pub accept: Option<Verdict>,
    /// A file passes too if its only mistakes are among these.
    pub allowed: CauseSet,
}

impl Rules {
    /// The tie rule of the 0x0BC0 file that is shown as the right one.
    pub fn zip_rule(&self) -> TieRule {
        self.ties.unwrap_or(TieRule::Fifo)
    }

    /// The code to show beside a wrong one.
    pub fn right_code(&self, kind: FileKind<'_>, reference: &Reference) -> Code {
        match (kind, &reference.text) {
            (FileKind::Zip, Some(known)) => {
                Code::from_counts(&known.text.counts(), self.zip_rule())
            }
            _ => reference.code.clone(),
        }
    }
}
