//! What judging finds, whatever kind of file it was.

use std::fmt::Display;

use huffman_core::Code;
use huffman_core::inspect::Listing;

use crate::cause::fits::Fits;
use crate::{CauseSet, Judgement, Verdict};

/// A judged file, and what could be read of it.
#[derive(Clone, Default)]
pub struct JudgedFile {
    /// How close it comes.
    pub judgement: Judgement,
    /// None if there was no file to read.
    pub bytes: Option<Vec<u8>>,
    /// The student's code, if the file shows one.
    pub code: Option<Code>,
    /// For a 0x0BC0 file that has the text's table, whether the course's `Puff.jar` gives the text.
    pub puff_jar_reads_it: Option<bool>,
    /// Whether the detail is worth showing even if the file passes.
    pub has_remarks: bool,
    /// Whether it is a Huffman coding of sorts, which a decoder with the same mistake may read.
    /// A mere copy of the text is none.
    pub is_a_coding: bool,
    /// The verdict as the judge gave it, which nobody can assign. None if the judge read no file.
    pub(crate) given: Option<Verdict>,
    /// The allowed causes without which a `.short` file would not hold its text.
    pub(crate) excuse: CauseSet,
    /// Whether its handout lets ties fall in any way.
    pub(crate) has_free_ties: bool,
    pub(crate) listing: Option<Listing>,
    /// The causes of a file that is no `.code` file, which are found while it is judged.
    pub(crate) fits: Option<Fits>,
    /// Causes that are certain, whatever else is wrong.
    pub(crate) seen: CauseSet,
}

impl JudgedFile {
    /// A judgement with no file to look into.
    pub fn absent(judgement: Judgement) -> JudgedFile {
        JudgedFile { judgement, ..JudgedFile::default() }
    }

    /// A file that is there and cannot be read.
    pub fn unreadable(why: impl Display) -> JudgedFile {
        JudgedFile::invalid(format!("The file cannot be read: {why}."))
    }

    pub(crate) fn of(verdict: Verdict, detail: impl Into<String>) -> JudgedFile {
        JudgedFile::absent(Judgement::new(verdict, detail))
    }

    /// Records that the judge has read the file and given this verdict.
    pub(crate) fn sealed(self) -> JudgedFile {
        JudgedFile { given: Some(self.judgement.verdict), ..self }
    }

    pub(crate) fn invalid(detail: impl Into<String>) -> JudgedFile {
        JudgedFile::of(Verdict::Invalid, detail)
    }

    /// With causes that give the whole file for certain.
    pub(crate) fn because(self, causes: CauseSet) -> JudgedFile {
        self.fitted_by(Fits::certain(causes))
    }

    pub(crate) fn fitted_by(self, fits: Fits) -> JudgedFile {
        JudgedFile { fits: Some(fits), ..self }
    }

    /// Whether the handout's way of reading lines in pairs would trip on a blank line or on padding.
    pub(crate) fn has_stray_space(&self) -> bool {
        let is_stray = |line: &str| line.is_empty() || line.contains(char::is_whitespace);
        self.listing.as_ref().is_some_and(|listing| listing.form.spacing.lines().any(is_stray))
    }

    pub(crate) fn is_wrong(&self) -> bool {
        self.judgement.verdict > Verdict::SameCode
    }
}

/// Why nothing can be said of a file. It is no fault of the student's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CannotJudge(pub(crate) String);
