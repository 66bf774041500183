//! What staff are told of the class as a whole.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::digest::Digest;
use super::problem::Problem;
use crate::result::Results;

/// The class's mistakes with the number of students who made each, the commonest first.
pub fn commonest(class: &[Digest<'_>]) -> Vec<(String, usize)> {
    let mut tally = BTreeMap::new();
    for digest in class {
        let graded = digest.costly_faults().filter(|problem| problem.lead.mark.failed());
        let own = BTreeSet::from_iter(graded.flat_map(Problem::briefs));
        own.into_iter().for_each(|mistake| *tally.entry(mistake).or_default() += 1);
    }
    let mut tally = Vec::from_iter(tally);
    tally.sort_by_key(|&(_, students)| Reverse(students));
    tally
}

/// A line for staff, and the place in the class of the student whom it is about.
pub type Doubt = (Option<usize>, String);

/// One for each student who lost points with no output judged. Those with one error are together.
pub fn unjudged_zeros(class: &[Digest<'_>]) -> Vec<Doubt> {
    let zeros = class
        .iter()
        .enumerate()
        .filter_map(|(at, digest)| Some((Some(at), digest.unjudged_zero()?)));
    let mut zeros = Vec::from_iter(zeros);
    zeros.sort_by(|one, other| one.1.cmp(&other.1));
    zeros
}

/// All that needs a person's eye.
pub fn needs_a_look(class: &[Digest<'_>], results: &Results) -> Vec<Doubt> {
    let of_students = (0..class.len())
        .flat_map(|at| class[at].doubts().into_iter().map(move |doubt| (Some(at), doubt)));
    let warnings = results.warnings.iter().map(|warning| (None, warning.clone()));
    unjudged_zeros(class).into_iter().chain(of_students).chain(warnings).collect()
}

/// Each after the name of its student.
pub fn with_names(class: &[Digest<'_>], doubts: Vec<Doubt>) -> Vec<String> {
    let line = |(at, doubt): Doubt| {
        at.map_or(doubt.clone(), |at| format!("{}: {doubt}", class[at].student().name))
    };
    doubts.into_iter().map(line).collect()
}
