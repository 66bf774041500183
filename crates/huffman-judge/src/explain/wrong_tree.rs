//! A student's tree as it is shown beside the right one.

use huffman_core::{Code, Symbol};

use crate::{CauseSet, JudgedFile, Search};

/// A student's tree that is worth drawing.
#[derive(Clone)]
pub struct WrongTree {
    /// Its leaves and their paths.
    pub code: Code,
    /// What it was built from, if its causes show that.
    pub counts: Option<Vec<(Symbol, i64)>>,
}

impl WrongTree {
    /// Twice what any text needs. A larger tree is no attempt at the right one.
    pub const MAX_LEAVES: usize = 512;

    /// None unless the file has a code, and another than the `right` one.
    pub fn of(
        file: &JudgedFile,
        causes: CauseSet,
        right: &Code,
        search: &Search,
    ) -> Option<WrongTree> {
        let is_worth_drawing =
            |code: &&Code| (1..=WrongTree::MAX_LEAVES).contains(&code.len()) && *code != right;
        let code = file.code.as_ref().filter(is_worth_drawing)?;
        // The weights of a tree cannot show that merged trees weighed nothing.
        let model = search.model_behind(causes, code).filter(|model| !model.merged_weigh_nothing);
        Some(WrongTree { code: code.clone(), counts: model.map(|model| model.leaves()) })
    }
}
