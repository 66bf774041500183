//! Files that hold a whole text, judged under the default [`Rules`].
//!
//! Prefer [`judge`]: these call a file invalid where that says that it cannot be judged.

use crate::cause::search::Search;
use crate::judge::dispatch::judge;
use crate::judge::file::JudgedFile;
use crate::judge::rules::{FileKind, Rules};
pub use crate::judge::zip::{ACCEPTED_RULES, has_the_table_and_size_of};

/// Judges a 0x0BC0 file.
pub fn judge_zip(file: Vec<u8>, search: &Search) -> JudgedFile {
    by_default(FileKind::Zip, file, search)
}

/// Judges an `.hzip` file.
pub fn judge_hzip(file: Vec<u8>, search: &Search) -> JudgedFile {
    by_default(FileKind::Hzip, file, search)
}

/// Judges a string of 0 and 1 whose ties and EOF are the student's to choose.
pub fn judge_bit_string(file: Vec<u8>, search: &Search) -> JudgedFile {
    by_default(FileKind::BitString, file, search)
}

fn by_default(kind: FileKind<'_>, file: Vec<u8>, search: &Search) -> JudgedFile {
    judge(kind, &Rules::default(), search, file).unwrap_or_else(JudgedFile::unreadable)
}
