//! A student's rows in short: each mistake once, with the files that show it.

use std::collections::BTreeSet;

use huffman_judge::{Cause, CauseSet, Explanation, Step, Verdict};

use super::mistake::{Mistake, mistakes_in};
use crate::result::mark::Points;
use crate::result::reason::Reason;
use crate::result::results::Results;
use crate::result::row::{Row, Student, total};

/// The mistakes that one row is the first to show.
pub struct Problem<'a> {
    mistakes: Vec<Mistake>,
    /// The row that shows them best.
    pub lead: &'a Row,
    /// The lead's, without the causes that an earlier problem has told.
    pub explanation: Explanation,
    /// The further rows that have nothing new.
    pub others: Vec<&'a Row>,
    /// The rows that were not run or not judged because of it.
    pub skipped: Vec<&'a Row>,
}

pub struct Digest<'a> {
    pub rows: &'a [Row],
    /// What costs points comes first.
    pub problems: Vec<Problem<'a>>,
}

impl<'a> Digest<'a> {
    pub fn of_each(results: &'a Results) -> Vec<Digest<'a>> {
        results.students().map(Digest::of).collect()
    }

    pub fn of(rows: &'a [Row]) -> Digest<'a> {
        let mut best_first = Vec::from_iter(rows);
        best_first.sort_by_key(|row| {
            let (mark, was_skipped) = (&row.mark, row.details.skipped_after.is_some());
            // A round trip that fails shows best in what was decoded.
            let step =
                if row.details.either_half_may_be_at_fault { Some(Step::Decode) } else { row.step };
            (
                mark.passed(),
                !mark.is_required(),
                was_skipped,
                step,
                row.details.small_case.is_none(),
            )
        });
        let mut problems: Vec<Problem<'a>> = Vec::new();
        let mut told = CauseSet::empty();
        for row in best_first {
            let is_the_reason = |problem: &&mut Problem<'a>| {
                problem.files().any(|file| Some(file) == row.details.skipped_after.as_deref())
            };
            if let Some(reason) = problems.iter_mut().find(is_the_reason) {
                reason.skipped.push(row);
                continue;
            }
            let all = mistakes_in(row, told);
            let fault_with =
                |mistake| problems.iter().position(|problem| problem.mistakes.contains(mistake));
            let new =
                Vec::from_iter(all.iter().filter(|mistake| fault_with(mistake).is_none()).cloned());
            match all.first().and_then(fault_with) {
                Some(earlier) if new.is_empty() => problems[earlier].others.push(row),
                _ if new.is_empty() => {}
                _ => {
                    let mut explanation = row.details.explanation.clone();
                    explanation.causes -= told;
                    told |= explanation.causes;
                    problems.push(Problem {
                        mistakes: new,
                        lead: row,
                        explanation,
                        others: Vec::new(),
                        skipped: Vec::new(),
                    });
                }
            }
        }
        Digest { rows, problems }
    }

    pub fn student(&self) -> &'a Student {
        &self.rows[0].student
    }

    /// None if the student was not wholly graded.
    pub fn total(&self) -> Option<Points> {
        total(self.rows)
    }

    /// What full marks are, without any bonus.
    pub fn most(&self) -> Points {
        self.rows.iter().map(|row| row.mark.max_score()).sum()
    }

    /// As in `7/10`, or a dash.
    pub fn score(&self) -> String {
        self.total().map_or("-".into(), |total| format!("{total}/{}", self.most()))
    }

    /// None if the student was not wholly graded.
    pub fn without_bonus(&self) -> Option<Points> {
        self.rows.iter().filter(|row| row.mark.is_required()).map(|row| row.mark.score()).sum()
    }

    /// From 0 to 1, whatever the bonus.
    pub fn share(&self) -> Option<f64> {
        let (points, most) = (self.total().and(self.without_bonus())?.0, self.most().0);
        Some(if most > 0.0 { points / most } else { f64::from(self.has_full_marks()) })
    }

    pub fn has_full_marks(&self) -> bool {
        self.was_graded() && !self.rows.iter().any(|row| row.mark.is_costly())
    }

    /// Also one that costs nothing.
    pub fn has_a_failure(&self) -> bool {
        self.rows.iter().any(|row| row.mark.failed())
    }

    pub fn was_graded(&self) -> bool {
        self.total().is_some()
    }

    pub fn costly_faults(&self) -> impl Iterator<Item = &Problem<'a>> {
        self.problems.iter().filter(|problem| problem.is_costly())
    }

    /// Each mistake that costs points, in a few words.
    pub fn what_is_wrong(&self) -> Vec<String> {
        let mut said = BTreeSet::new();
        let titles = self.costly_faults().map(Problem::title);
        titles.filter(|title| said.insert(title.clone())).collect()
    }

    /// The first line of the error, if points were lost with no output judged.
    pub fn unjudged_zero(&self) -> Option<&'a str> {
        let rows = self.rows.iter().filter(|row| row.mark.needs_a_look());
        let row = rows.min_by_key(|row| row.details.skipped_after.is_some())?;
        let short = row.details.short.as_ref().filter(|short| !short.passed);
        Some(match (&row.failure, short) {
            (Some(failure), _) => failure.headline(),
            (None, Some(short)) => &short.detail,
            (None, None) => &row.details.judgement.detail,
        })
    }

    /// What else staff should look at themselves.
    pub fn doubts(&self) -> Vec<String> {
        let doubt = |problem: &Problem<'_>| match problem.lead {
            row if row.mark.reason().is_some() => row.mark.reason().map(Reason::for_staff),
            row if row.details.explanation.unexplained || problem.is_unexplained_text() => {
                Some(format!("no known mistake explains {}", row.file))
            }
            _ => None,
        };
        self.costly_faults().filter_map(doubt).collect()
    }
}

impl Problem<'_> {
    pub fn is_costly(&self) -> bool {
        self.lead.mark.is_costly() || self.lead.mark.score().is_none()
    }

    /// The points that it costs in all the rows that show it.
    pub fn cost(&self) -> f64 {
        let rows = [&self.lead].into_iter().chain(&self.others).chain(&self.skipped);
        let lost = |row: &&Row| row.mark.max_score().0 - row.mark.score().unwrap_or_default().0;
        rows.filter(|row| row.mark.is_costly()).map(lost).sum()
    }

    /// Its explanation, and apart from that the causes of form that are not what is wrong.
    pub fn what_matters(&self) -> (Explanation, CauseSet) {
        let mut matters = self.explanation.clone();
        let is_aside = |&cause: &Cause| !self.mistakes.contains(&Mistake::Cause(cause));
        let asides: CauseSet = (matters.causes & matters.form).iter().filter(is_aside).collect();
        matters.causes -= asides;
        (matters, asides)
    }

    /// Its mistakes in a few words, with the share that they earn.
    pub fn title(&self) -> String {
        let credit = self.lead.mark.credit();
        let share = credit.map(|credit| format!(", which earns {} of the points", credit.share));
        self.briefs().join("; ") + &share.unwrap_or_default()
    }

    pub fn briefs(&self) -> Vec<String> {
        self.mistakes.iter().map(Mistake::brief).collect()
    }

    /// The files that show it. One that passes does not show what fails another.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        let alike =
            self.others.iter().copied().filter(|row| row.mark.passed() == self.lead.mark.passed());
        [self.lead].into_iter().chain(alike).map(|row| &*row.file)
    }

    fn is_unexplained_text(&self) -> bool {
        matches!(
            self.mistakes[..],
            [Mistake::Other(Verdict::Different, Some(Step::Decode)) | Mistake::EitherHalf(None)]
        )
    }
}

#[cfg(test)]
mod tests {
    use huffman_judge::{FileKind, Reference, Rules, Search, Text, judge, rule_on};

    use super::*;
    use crate::result::mark::Worth;
    use crate::result::row::Findings;

    #[test]
    fn a_file_that_passes_does_not_show_a_costly_mistake() {
        let (search, rules) =
            (Search::new(Reference::of_text(Text::of(b"abb"), false)), Rules::default());
        let row = |name: &str, code: &str| {
            let file = judge(FileKind::Code, &rules, &search, code.into()).unwrap();
            let ruling = rule_on(&rules, &file, Explanation::of(Cause::HashOrder.into()));
            let (id, submission) = (None, String::new());
            let student =
                Student { name: String::new(), id, submission, late: false, index: (0, 0) };
            Row::new(
                student,
                Findings::ruled(name.into(), Worth::Required(Points(1.0)), rules, &file, ruling),
            )
        };
        let (optimal, same_code) = ("98\n0\n97\n1\n", "98\n1\n97\n0\n");
        let rows = [row("a", optimal), row("b", same_code), row("c", optimal)];
        assert_eq!(Vec::from_iter(Digest::of(&rows).problems[0].files()), ["a", "c"]);
    }
}
