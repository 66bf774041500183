//! What staff are told of the class as a whole.

use std::cmp::Reverse;

use itertools::Itertools;

use super::digest::Digest;
use super::problem::Problem;
use crate::result::Results;

/// The class's mistakes with the number of students who made each, the commonest first.
pub fn commonest(class: &[Digest<'_>]) -> Vec<(String, usize)> {
    let mistakes = class.iter().flat_map(|digest| {
        let graded = digest.costly_faults().filter(|problem| problem.lead.mark.failed());
        graded.flat_map(Problem::briefs).unique()
    });
    mistakes.counts().into_iter().sorted().sorted_by_key(|&(_, count)| Reverse(count)).collect()
}

/// A line for staff, and the place in the class of the student whom it is about.
pub type Doubt = (Option<usize>, String);

/// One for each student who lost points with no output judged. Those with one error are together.
pub fn unjudged_zeros(class: &[Digest<'_>]) -> Vec<Doubt> {
    let zeros = (0..class.len()).filter_map(|at| Some((Some(at), class[at].unjudged_zero()?)));
    zeros.sorted_by(|one, other| one.1.cmp(&other.1)).collect()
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
