//! The sets of causes that give one file.

use crate::CauseSet;

/// The sets of mistakes that give a code.
#[derive(Clone, Default)]
pub struct Fits {
    /// None of these has a mistake that it could do without.
    pub cause_sets: Vec<CauseSet>,
    /// How many mistakes the file's symbols show by themselves.
    pub evident: usize,
    /// The size of the tree, which is how much evidence it gives.
    pub leaves: usize,
}

impl Fits {
    /// For a file that shows its causes by itself.
    pub fn certain(causes: CauseSet) -> Fits {
        Fits { cause_sets: vec![causes], evident: causes.len(), leaves: 0 }
    }
}

/// The smallest first, and none that has another inside it.
pub fn without_redundant(mut sets: Vec<CauseSet>) -> Vec<CauseSet> {
    sets.sort_by_key(|&causes| (causes.len(), causes));
    let mut kept: Vec<CauseSet> = Vec::new();
    for causes in sets {
        if !kept.iter().any(|&smaller| causes.is_superset(smaller)) {
            kept.push(causes);
        }
    }
    kept
}
