//! What a student's page draws to show a mistake.

use std::sync::Arc;

use huffman_core::{Code, Counts};
use huffman_judge::decoded::Parting;
use huffman_judge::{CauseSet, JudgedFile, Search, WrongTree};

#[derive(Clone)]
pub enum Picture {
    Trees(Arc<Trees>),
    Texts(Parting),
}

#[derive(Clone)]
pub struct Trees {
    pub theirs: WrongTree,
    /// None under `--hide-expected`.
    pub right: Option<Code>,
    pub counts: Option<Counts>,
}

impl Picture {
    /// None unless the file has a code, and another than the `right` one.
    pub fn of_code(
        file: &JudgedFile,
        causes: CauseSet,
        right: Code,
        search: &Search,
    ) -> Option<Picture> {
        let theirs = WrongTree::of(file, causes, &right, search)?;
        let counts = search.reference.text.as_ref().map(|known| known.text.counts());
        Some(Picture::Trees(Arc::new(Trees { theirs, right: Some(right), counts })))
    }

    /// What is left once nothing may show the key. Its counts would give its code away.
    pub fn without_the_key(self) -> Option<Picture> {
        let Picture::Trees(trees) = self else { return None };
        let mut theirs = trees.theirs.clone();
        theirs.counts = None;
        Some(Picture::Trees(Arc::new(Trees { theirs, right: None, counts: None })))
    }
}
