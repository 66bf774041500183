//! Telling proof from chance.
//!
//! A set of mistakes may give a student's file exactly and still not be what the student did, since
//! some other mistake, perhaps one with no name, gives that file too. How likely that is depends on
//! the tree, and on what the student's other files say.

use enumset::enum_set;

use crate::cause::causes::count_vague;
use crate::cause::fits::Fits;
use crate::cause::mistakes::CONVINCING_LEAVES;
use crate::{Cause, CauseSet};

/// These change every branch of a tree, so its size proves them. Any other mistake may show only in
/// how ties fall, and a tree with few ties can fall in few ways.
const SEEN_IN_EVERY_BRANCH: CauseSet = enum_set!(
    Cause::Mirrored
        | Cause::MaxHeap
        | Cause::MergedWeight
        | Cause::NeverNegative
        | Cause::BitsReversed
);

/// Any tree with many ties shows these, whatever its text.
const SEEN_IN_ANY_TEXT: CauseSet = enum_set!(
    SEEN_IN_EVERY_BRANCH
        | Cause::FifoTies
        | Cause::EofFirst
        | Cause::EofCount
        | Cause::HashOrder
        | Cause::LeafOrder
);

/// Six ties can fall in at least 64 ways, which is several times the mistakes that are tried.
const TIED_NODES_PER_MISTAKE: usize = 12;

/// What one of a student's files says about the program.
pub struct Evidence {
    pub fits: Fits,
    pub is_right: bool,
    /// How many nodes of the right tree weigh as much as another node.
    pub tied_nodes: usize,
}

impl Evidence {
    fn is_large(&self) -> bool {
        self.fits.leaves >= CONVINCING_LEAVES
    }

    fn mistakes_that_its_ties_prove(&self) -> usize {
        self.tied_nodes / TIED_NODES_PER_MISTAKE
    }

    fn shows(&self, cause: Cause) -> bool {
        self.fits.cause_sets.iter().any(|causes| causes.contains(cause))
    }

    /// Whether it is a tree with many ties, and has no sign of `cause`.
    fn speaks_against(&self, cause: Cause) -> bool {
        let has_a_tree = self.is_right || self.is_large();
        has_a_tree && self.mistakes_that_its_ties_prove() > 0 && !self.shows(cause)
    }
}

/// What a student's files together say against the causes that some of them fit.
pub struct Doubts {
    /// These get no benefit of the doubt.
    contradicted: CauseSet,
    /// The unexplained large trees outnumber those that each of these explains.
    outnumbered: CauseSet,
}

impl Doubts {
    pub fn of(files: &[Evidence]) -> Doubts {
        let large = || files.iter().filter(|file| file.is_large());
        let unexplained = large().filter(|file| file.fits.cause_sets.is_empty()).count();
        let is_spoken_against =
            |&cause: &Cause| files.iter().any(|file| file.speaks_against(cause));
        let contradicted = if unexplained > 0 {
            // A mistake that has no name changes the other trees too, which then fit some cause.
            CauseSet::all()
        } else {
            SEEN_IN_ANY_TEXT.iter().filter(is_spoken_against).collect()
        };
        let is_outnumbered =
            |&cause: &Cause| large().filter(|file| file.shows(cause)).count() < unexplained;
        Doubts { contradicted, outnumbered: contradicted.iter().filter(is_outnumbered).collect() }
    }

    /// Whether `file` proves `causes`, which fit it, where other files have proved `known`.
    pub fn is_proof(&self, file: &Evidence, causes: CauseSet, known: CauseSet) -> bool {
        let evident = file.fits.evident;
        let outnumbered = (causes - known) & self.outnumbered;
        // That a file has other symbols is plain to see, but a vague cause only guesses why.
        let is_plain_to_see = causes.len() <= evident && count_vague(outnumbered) == 0;
        if !outnumbered.is_empty() {
            return is_plain_to_see;
        }
        let (could_be_chance, proved_by_ties) = if file.is_large() {
            (causes - SEEN_IN_EVERY_BRANCH, file.mistakes_that_its_ties_prove())
        } else {
            (causes, 0)
        };
        let new = could_be_chance - known;
        let unconfirmed = new.len().min(could_be_chance.len().saturating_sub(evident));
        let has_benefit_of_the_doubt = unconfirmed == 1 && new.is_disjoint(self.contradicted);
        unconfirmed <= proved_by_ties || has_benefit_of_the_doubt
    }
}
