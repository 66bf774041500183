//! Choosing among the sets of causes that fit a student's files.
//!
//! One program wrote all the files, so the best guess at that program is the smallest set of
//! mistakes that explains them all. Guesses are built up file by file, from the largest tree down.

use std::cmp::Reverse;

use itertools::Itertools;

use super::chance::{Doubts, Evidence};
use crate::CauseSet;
use crate::cause::causes::count_vague;
use crate::cause::fits::Fits;

/// Only the best guesses so far are carried on to the next file.
const MAX_GUESSES: usize = 64;

// A guess pays for each mistake that it assumes and for each file that it leaves unexplained.
// Explaining a file is worth one more mistake, but not two. Vagueness only breaks ties.
const COST_OF_A_MISTAKE: usize = 4;
const COST_OF_AN_UNEXPLAINED_FILE: usize = 6;
const COST_OF_VAGUENESS: usize = 1;

/// What may be wrong with the student's program.
#[derive(Clone, Copy, Default, PartialEq)]
struct Guess {
    causes: CauseSet,
    unexplained_files: usize,
}

/// For each file, the sets of causes that remain: none if none is convincing.
/// `files_written_by` counts the student's files that a program with those mistakes would write,
/// which decides between equally cheap guesses.
pub fn choose(
    files: &[Evidence],
    files_written_by: impl Fn(CauseSet) -> usize,
) -> Vec<Vec<CauseSet>> {
    let mut best = cheapest_guesses(files);
    if best.len() > 1 {
        best = best.into_iter().max_set_by_key(|&guess| files_written_by(guess));
    }
    files.iter().map(|file| remaining_for(&file.fits, &best)).collect()
}

fn cheapest_guesses(files: &[Evidence]) -> Vec<CauseSet> {
    let (doubts, mut guesses) = (Doubts::of(files), vec![Guess::default()]);
    for file in files.iter().sorted_by_key(|file| Reverse(file.fits.leaves)) {
        guesses = guesses.iter().flat_map(|guess| guess.extended(file, &doubts)).collect();
        guesses.sort_by_key(|guess| (guess.cost(), guess.causes));
        guesses.dedup();
        guesses.truncate(MAX_GUESSES);
    }
    guesses.into_iter().min_set_by_key(Guess::cost).iter().map(|guess| guess.causes).collect()
}

impl Guess {
    fn cost(&self) -> usize {
        cost_of(self.causes) + COST_OF_AN_UNEXPLAINED_FILE * self.unexplained_files
    }

    /// Each way to explain one more file, or else this guess with that file unexplained.
    fn extended(self, file: &Evidence, doubts: &Doubts) -> Vec<Guess> {
        let fitting = file.fits.cause_sets.iter().copied();
        let proved = fitting.filter(|&causes| doubts.is_proof(file, causes, self.causes));
        let extended: Vec<_> =
            proved.map(|causes| Guess { causes: self.causes | causes, ..self }).collect();
        if extended.is_empty() {
            return vec![Guess { unexplained_files: self.unexplained_files + 1, ..self }];
        }
        extended
    }
}

fn cost_of(causes: CauseSet) -> usize {
    COST_OF_A_MISTAKE * causes.len() + COST_OF_VAGUENESS * count_vague(causes)
}

/// The file's cheapest sets of causes under each guess. None, if some guess does not explain it.
fn remaining_for(file: &Fits, guesses: &[CauseSet]) -> Vec<CauseSet> {
    let cheapest_within = |&guess: &CauseSet| {
        let within = file.cause_sets.iter().copied().filter(|causes| causes.is_subset(guess));
        within.min_set_by_key(|&causes| cost_of(causes))
    };
    let each = Vec::from_iter(guesses.iter().map(cheapest_within));
    if each.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    each.into_iter().flatten().sorted().dedup().collect()
}
