//! A student's mistakes, each once, with the rows that show it.

use huffman_judge::{Cause, CauseSet, Explanation, Step, Verdict};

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

pub fn problems_in(rows: &[Row]) -> Vec<Problem<'_>> {
    let mut best_first = Vec::from_iter(rows);
    best_first.sort_by_key(|row| {
        let (mark, was_skipped) = (&row.mark, row.details.skipped_after.is_some());
        // A round trip that fails shows best in what was decoded.
        let step =
            if row.details.either_half_may_be_at_fault { Some(Step::Decode) } else { row.step };
        (mark.passed(), !mark.is_required(), was_skipped, step, row.details.small_case.is_none())
    });
    let (mut shown, mut skipped, mut seen) =
        (Vec::<(&Row, Vec<Mistake>)>::new(), Vec::new(), CauseSet::empty());
    for row in best_first {
        let after = row.details.skipped_after.as_ref();
        if shown
            .iter()
            .any(|(reason, mistakes)| Some(&reason.file) == after && !mistakes.is_empty())
        {
            skipped.push(row);
        } else {
            shown.push((row, mistakes_in(row, seen)));
            seen |= row.details.explanation.causes;
        }
    }
    let mut groups: Vec<(Vec<usize>, Vec<Mistake>)> = Vec::new();
    for mistake in shown.iter().flat_map(|(_, mistakes)| mistakes) {
        let places = Vec::from_iter((0..shown.len()).filter(|&at| shown[at].1.contains(mistake)));
        match groups.iter_mut().find(|(known, _)| *known == places) {
            Some((_, mistakes)) if mistakes.contains(mistake) => {}
            Some((_, mistakes)) => mistakes.push(mistake.clone()),
            None => groups.push((places, vec![mistake.clone()])),
        }
    }
    // Each cause is told once: by its own problem, or else by the first that shows it.
    let mut told: CauseSet =
        groups.iter().flat_map(|(_, all)| all).filter_map(Mistake::cause).collect();
    let problem = |(places, mistakes): (Vec<usize>, Vec<Mistake>)| {
        let (lead, own) =
            (shown[places[0]].0, CauseSet::from_iter(mistakes.iter().filter_map(Mistake::cause)));
        let mut explanation = lead.details.explanation.clone();
        explanation.causes -= told - own;
        told |= explanation.causes;
        let is_after = |row: &mut &Row| {
            places.iter().any(|&at| row.details.skipped_after.as_ref() == Some(&shown[at].0.file))
        };
        let skipped = Vec::from_iter(skipped.extract_if(.., is_after));
        let gains = places
            .iter()
            .map(|&at| gain(shown[at].0, shown[at].1.iter().filter(|it| !mistakes.contains(it))));
        let gain = gains.chain(skipped.iter().map(|row| gain(row, [].iter()))).sum();
        let shows_it = |(at, (row, _)): &(usize, &(&Row, _))| {
            places.contains(at)
                || (!own.is_empty() && row.details.explanation.causes.is_superset(own))
        };
        let others = shown.iter().enumerate().filter(shows_it).filter(|(at, _)| *at != places[0]);
        Problem {
            lead,
            explanation,
            others: others.map(|(_, (row, _))| *row).collect(),
            skipped,
            gain,
            mistakes,
        }
    };
    groups.into_iter().map(problem).collect()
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
        let credit = self.lead.mark.credit().filter(|_| self.earns_alike());
        let share = credit.map(|credit| format!(", which earns {} of the points", credit.share));
        self.briefs().join("; ") + &share.unwrap_or_default()
    }

    fn earns_alike(&self) -> bool {
        self.rows()
            .filter(|row| row.mark.is_scored())
            .all(|row| row.mark.share() == self.lead.mark.share())
    }

    pub fn causes(&self) -> CauseSet {
        self.mistakes.iter().filter_map(Mistake::cause).collect()
    }

    pub fn briefs(&self) -> Vec<String> {
        self.mistakes.iter().map(Mistake::brief).collect()
    }

    /// The files that show it, each with its share of the points where those differ.
    pub fn files(&self) -> impl Iterator<Item = String> {
        self.rows().map(|row| match row.mark.credit().filter(|_| !self.earns_alike()) {
            Some(credit) => format!("{} (earns {})", row.file, credit.share),
            None => row.file.clone(),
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
            [
                Mistake::Other(Verdict::Different, Some(Step::Decode)) | Mistake::EitherHalf(None),
            ] => true,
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
