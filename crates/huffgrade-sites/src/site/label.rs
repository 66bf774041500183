//! What a site's name for an entry says about it.

use crate::id::{Id, IdKind};

/// A file or folder at the top of a download.
pub struct Entry<'a> {
    pub name: &'a str,
    pub is_folder: bool,
}

/// Which of a student's attempts an entry belongs to. Later ones sort higher.
pub type AttemptTime = [u64; 6];

#[derive(Clone, Default)]
pub struct Label<'a> {
    /// The submission's name, which all its entries share.
    pub submission: String,
    pub student: String,
    pub id: Option<&'a str>,
    /// All that the student could be found by in a sheet.
    pub ids: Vec<Id>,
    pub late: bool,
    pub part: Part<'a>,
    /// Higher for a later upload, where each file is uploaded by itself.
    pub sequence: u64,
    /// Where a student hands in everything again, only the latest attempt counts.
    pub attempt: AttemptTime,
}

#[derive(Clone, Copy, Default)]
pub enum Part<'a> {
    /// The folder that holds the submission.
    #[default]
    Folder,
    /// One upload, with the student's name for it.
    File(&'a str),
    /// The site's own record of an attempt.
    Receipt,
}

impl<'a> Label<'a> {
    /// For a submission that is named `student_id`.
    pub fn of(student: &str, id: &'a str, kind: IdKind) -> Label<'a> {
        let submission = format!("{student}_{id}");
        Label {
            submission,
            student: student.into(),
            id: Some(id),
            ids: vec![Id::new(kind, id)],
            ..Label::default()
        }
    }
}

impl<'a> Part<'a> {
    /// A folder has no original name.
    pub fn named(original: &'a str) -> Part<'a> {
        if original.is_empty() { Part::Folder } else { Part::File(original) }
    }
}

/// The value of a word that is all digits.
pub fn number(word: &str) -> Option<u64> {
    if word.bytes().all(|byte| byte.is_ascii_digit()) { word.parse().ok() } else { None }
}
