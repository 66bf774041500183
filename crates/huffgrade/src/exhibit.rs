//! What a student's page draws to show a mistake.

use std::sync::Arc;

use huffman_core::{Code, Counts, Symbol};
use huffman_judge::decoded::Parting;
use huffman_judge::{CauseSet, JudgedFile, Search};

/// Twice what any text needs. A larger tree is no attempt at the right one.
const MAX_LEAVES: usize = 512;

#[derive(Clone)]
pub enum Exhibit {
    Trees(Arc<Trees>),
    Texts(Parting),
}

#[derive(Clone)]
pub struct Trees {
    pub theirs: Code,
    /// What it was built from, if its causes show that.
    pub their_counts: Option<Vec<(Symbol, i64)>>,
    /// None under `--hide-expected`.
    pub right: Option<Code>,
    pub counts: Option<Counts>,
}

impl Exhibit {
    /// None unless the file has a code, and another than the `right` one.
    pub fn of_code(
        file: &JudgedFile,
        causes: CauseSet,
        right: Code,
        search: &Search,
    ) -> Option<Exhibit> {
        let is_worth_drawing =
            |code: &&Code| (1..=MAX_LEAVES).contains(&code.len()) && **code != right;
        let theirs = file.code.as_ref().filter(is_worth_drawing)?.clone();
        let their_counts = search.counts_behind(causes, &theirs);
        let counts = search.reference.text.as_ref().map(|known| known.text.counts());
        Some(Exhibit::Trees(Arc::new(Trees { theirs, their_counts, right: Some(right), counts })))
    }

    /// What is left once nothing may show the key. Its counts would give its code away.
    pub fn without_the_key(self) -> Option<Exhibit> {
        let Exhibit::Trees(trees) = self else { return None };
        Some(Exhibit::Trees(Arc::new(Trees {
            theirs: trees.theirs.clone(),
            their_counts: None,
            right: None,
            counts: None,
        })))
    }
}
