//! A student's rows in short: the score, and what is wrong.

use huffman_judge::Verdict;
use itertools::Itertools;

use super::problem::{Problem, problems_in};
use crate::result::{Points, Reason, Results, Row, Student, total};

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
        Digest { rows, problems: problems_in(rows) }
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
        self.costly_faults().map(Problem::title).unique().collect()
    }

    /// The first line of the error, if points were lost with no output judged.
    pub fn unjudged_zero(&self) -> Option<String> {
        let rows = || self.rows.iter().filter(|row| row.mark.needs_a_look());
        let row = rows().min_by_key(|row| row.details.skipped_after.is_some())?;
        let short = row.details.short.as_ref().filter(|short| !short.passed);
        let is_missing = |row: &&Row| row.step.is_none() && row.verdict() == Verdict::Missing;
        let missing = Vec::from_iter(rows().filter(is_missing).map(|row| &*row.file));
        Some(match (&row.failure, short) {
            (Some(failure), _) => failure.headline().into(),
            _ if !missing.is_empty() => format!("did not hand in {}", missing.join(", ")),
            (None, Some(short)) => short.detail.clone(),
            (None, None) => row.details.judgement.detail.clone(),
        })
    }

    /// What else staff should look at themselves.
    pub fn doubts(&self) -> Vec<String> {
        let doubt = |problem: &Problem<'_>| match problem.lead {
            row if row.mark.reason().is_some() => row.mark.reason().map(Reason::for_staff),
            row if row.details.explanation.unexplained || problem.has_no_cause() => {
                Some(format!("no known mistake explains {}", row.file))
            }
            _ => None,
        };
        self.costly_faults().filter_map(doubt).unique().collect()
    }
}

#[cfg(test)]
mod tests {
    use huffman_judge::{Cause, Explanation, FileKind, Reference, Rules, Search, Text};
    use huffman_judge::{judge, rule_on};

    use super::*;
    use crate::result::{Findings, Worth};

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
                Findings::of(name.into(), Worth::Required(Points(1.0))).ruled(rules, &file, ruling),
            )
        };
        let (optimal, same_code) = ("98\n0\n97\n1\n", "98\n1\n97\n0\n");
        let rows = [row("a", optimal), row("b", same_code), row("c", optimal)];
        assert_eq!(Vec::from_iter(Digest::of(&rows).problems[0].files()), ["a", "c"]);
    }
}
