//! What staff are told of the class as a whole.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::digest::{Digest, Problem};
use crate::result::results::Results;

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

/// A line for each student who lost points with no output judged. Those with one error are together.
pub fn unjudged_zeros(class: &[Digest<'_>]) -> Vec<String> {
    let mut zeros = Vec::from_iter(
        class.iter().filter_map(|digest| Some((digest.unjudged_zero()?, &digest.student().name))),
    );
    zeros.sort_by_key(|&(error, _)| error);
    zeros.iter().map(|(error, name)| format!("{name}: {error}")).collect()
}

/// All that needs a person's eye, each with whose it is.
pub fn needs_a_look(class: &[Digest<'_>], results: &Results) -> Vec<String> {
    let of_student = |digest: &Digest<'_>| {
        let name = digest.student().name.clone();
        digest.doubts().into_iter().map(move |doubt| format!("{name}: {doubt}"))
    };
    [unjudged_zeros(class), class.iter().flat_map(of_student).collect(), results.warnings.clone()]
        .concat()
}
