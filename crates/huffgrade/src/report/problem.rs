//! A student's mistakes, each once, with the rows that show it.

use huffman_judge::{Cause, CauseSet, Explanation, Step, Verdict};
use itertools::Itertools;

use super::mistake::{Mistake, mistakes_in};
use crate::result::Row;

/// Mistakes that show in just the same rows.
pub struct Problem<'a> {
    mistakes: Vec<Mistake>,
    /// The row that shows them best.
    pub lead: &'a Row,
    /// The lead's, without the causes that another problem tells.
    pub explanation: Explanation,
    /// The further rows that show them.
    pub others: Vec<&'a Row>,
    /// The rows that were not run or not judged because of it.
    pub skipped: Vec<&'a Row>,
    /// The points that mending it alone would win back.
    pub gain: f64,
}

/// A row, and what is wrong with it.
type Shown<'a> = (&'a Row, Vec<Mistake>);

/// What costs points comes first.
pub fn problems_in(rows: &[Row]) -> Vec<Problem<'_>> {
    let (shown, mut skipped) = shown_and_skipped(rows);
    let all = shown.iter().flat_map(|(_, mistakes)| mistakes).unique().collect_vec();
    let places_of = |mistake| shown.iter().positions(|it| it.1.contains(mistake)).collect_vec();
    // Each cause is told once: by its own problem, or else by the first that shows it.
    let mut told: CauseSet = all.iter().filter_map(|mistake| mistake.cause()).collect();
    let problem = |places: Vec<usize>| {
        let mistakes =
            all.iter().copied().filter(|it| places_of(it) == places).cloned().collect_vec();
        let own: CauseSet = mistakes.iter().filter_map(Mistake::cause).collect();
        let (lead, showing) = (shown[places[0]].0, || places.iter().map(|&at| &shown[at]));
        let mut explanation = lead.details.explanation.clone();
        explanation.causes -= told - own;
        told |= explanation.causes;

        let is_after = |row: &mut &Row| showing().any(|(other, _)| is_skipped_after(row, other));
        let skipped = skipped.extract_if(.., is_after).collect_vec();
        let gains =
            showing().map(|(row, all)| gain(row, all.iter().filter(|it| !mistakes.contains(it))));
        let gain = gains.chain(skipped.iter().map(|row| gain(row, [].iter()))).sum();
        let has_its_causes = |row: &Row| !own.is_empty() && row.causes().is_superset(own);
        let shows_it = |&at: &usize| places.contains(&at) || has_its_causes(shown[at].0);
        let others = (0..shown.len()).filter(|&at| at != places[0]).filter(shows_it);
        let others = others.map(|at| shown[at].0).collect();
        Problem { lead, explanation, others, skipped, gain, mistakes }
    };
    all.iter().map(|mistake| places_of(mistake)).unique().map(problem).collect()
}

/// The rows with their mistakes, the most telling first, and apart from them those that such a mistake
/// kept from being tried.
fn shown_and_skipped(rows: &[Row]) -> (Vec<Shown<'_>>, Vec<&Row>) {
    let best_first = rows.iter().sorted_by_key(|Row { mark, details, step, .. }| {
        // A round trip that fails shows best in what was decoded.
        let step = if details.either_half_may_be_at_fault { Some(Step::Decode) } else { *step };
        let was_skipped = details.skipped_after.is_some();
        (mark.passed(), !mark.is_required(), was_skipped, step, details.small_case.is_none())
    });
    let (mut shown, mut skipped, mut seen) = (Vec::<Shown>::new(), Vec::new(), CauseSet::empty());
    for row in best_first {
        if shown.iter().any(|(other, all)| is_skipped_after(row, other) && !all.is_empty()) {
            skipped.push(row);
        } else {
            shown.push((row, mistakes_in(row, seen)));
            seen |= row.causes();
        }
    }
    (shown, skipped)
}

fn is_skipped_after(row: &Row, other: &Row) -> bool {
    row.details.skipped_after.as_ref() == Some(&other.file)
}

impl Problem<'_> {
    pub fn is_costly(&self) -> bool {
        self.lead.mark.is_costly() || self.lead.mark.score().is_none()
    }

    /// The points that it costs in all the rows that show it.
    pub fn cost(&self) -> f64 {
        let rows = [&self.lead].into_iter().chain(&self.others).chain(&self.skipped);
        let lost = |row: &&Row| row.mark.max_score().0 - row.mark.score().unwrap_or_default().0;
        rows.filter(|row| self.is_costly() && row.mark.is_costly()).map(lost).sum()
    }

    /// Its explanation, and apart from that the causes of form that are not what is wrong.
    pub fn what_matters(&self) -> (Explanation, CauseSet) {
        let mut matters = self.explanation.clone();
        let is_aside = |&cause: &Cause| !self.mistakes.contains(&Mistake::Cause(cause));
        let asides: CauseSet = (matters.causes & matters.form).iter().filter(is_aside).collect();
        matters.causes -= asides;
        (matters, asides)
    }

    /// Its mistakes in a few words, with the share that they earn if that is the same in all its files.
    pub fn title(&self) -> String {
        let credit = if self.earns_alike() { self.lead.mark.credit() } else { None };
        let share = credit.map(|credit| format!(", which earns {} of the points", credit.share));
        self.briefs().join("; ") + &share.unwrap_or_default()
    }

    fn earns_alike(&self) -> bool {
        self.rows().all(|row| !row.mark.is_scored() || row.mark.share() == self.lead.mark.share())
    }

    pub fn causes(&self) -> CauseSet {
        self.mistakes.iter().filter_map(Mistake::cause).collect()
    }

    pub fn briefs(&self) -> Vec<String> {
        self.mistakes.iter().map(Mistake::brief).collect()
    }

    /// The files that show it, each with its share of the points where those differ.
    pub fn files(&self) -> impl Iterator<Item = String> {
        self.rows().map(|row| match row.mark.credit() {
            Some(credit) if !self.earns_alike() => format!("{} (earns {})", row.file, credit.share),
            _ => row.file.clone(),
        })
    }

    /// A file that passes does not show what fails another.
    fn rows(&self) -> impl Iterator<Item = &Row> {
        let others =
            self.others.iter().copied().filter(|row| self.lead.mark.passed() || !row.mark.passed());
        [self.lead].into_iter().chain(others)
    }

    pub fn has_no_cause(&self) -> bool {
        let is_judged_output = !self.lead.mark.needs_a_look() && self.lead.step.is_some();
        match self.mistakes[..] {
            [Mistake::Other(Verdict::Different, Some(Step::Decode))] => true,
            [Mistake::EitherHalf(None)] => true,
            [Mistake::Other(..)] => is_judged_output && self.explanation.possible_causes.is_empty(),
            _ => false,
        }
    }
}

/// The points that a row would win if it had only the `remaining` mistakes.
fn gain<'m>(row: &Row, remaining: impl Iterator<Item = &'m Mistake>) -> f64 {
    let causes: Option<CauseSet> = remaining.map(Mistake::cause).collect();
    let share = causes.and_then(|causes| row.rules.share_for(causes)).unwrap_or(0.0);
    row.mark.max_score().0 * (share - row.mark.share().unwrap_or(share)).max(0.0)
}
