//! A student's rows boiled down: each mistake once, with the files that show it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use huffman_judge::{Cause, CauseSet, Explanation, Step, Verdict};

use crate::result::excerpt::Place;
use crate::result::failure::FailureKind;
use crate::result::mark::Points;
use crate::result::reason::{Reason, ReasonKind};
use crate::result::results::Results;
use crate::result::row::{Row, Student, total};

/// One thing that is wrong, in however many files it shows.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Mistake {
    Cause(Cause),
    /// With the compiler's first line or our own sentence, where that tells two failures apart.
    Failure(FailureKind, Option<Step>, String),
    Crash(Option<Step>, Place),
    /// As a crash, with no sign of one but the exit status.
    ErrorStatus(Option<Step>, Place),
    ShortFails,
    /// With the place of the crash, if there was one.
    EitherHalf(Option<Place>),
    /// No mistake of the student's.
    NotGraded(ReasonKind),
    /// A wrong result for which no cause is known.
    Other(Verdict, Option<Step>),
}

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

    /// From 0 to 1, or more with a bonus.
    pub fn share(&self) -> Option<f64> {
        let (total, most) = (self.total()?.0, self.most().0);
        Some(if most > 0.0 { total / most } else { f64::from(self.has_full_marks()) })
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

    fn briefs(&self) -> Vec<String> {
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

/// `told` are the causes that the student's other files have shown.
fn mistakes_in(row: &Row, told: CauseSet) -> Vec<Mistake> {
    if let Some(reason) = row.mark.reason() {
        return vec![Mistake::NotGraded(reason.kind)];
    }
    let why = &row.details.explanation;
    let is_told = |causes: &&CauseSet| causes.is_subset(told);
    let likely = why.possible_causes.iter().find(is_told).copied().unwrap_or_default();
    let mut of_substance = (why.causes - why.form) | likely;
    if of_substance.is_empty() {
        of_substance = row.mark.credit().map(|credit| credit.causes).unwrap_or_default();
    }
    let mut mistakes = Vec::from_iter(of_substance.iter().map(Mistake::Cause));

    if row.details.either_half_may_be_at_fault && mistakes.is_empty() {
        return vec![Mistake::EitherHalf(row.failure.as_ref().map(|it| Place::clone(&it.place)))];
    }
    // A named cause is the problem, whichever way the program ends after it.
    if let Some(failure) = row.failure.as_ref().filter(|_| mistakes.is_empty()) {
        let step = row.step.filter(|_| !failure.kind.is_before_running());
        let (kind, place) = (failure.kind, Place::clone(&failure.place));
        mistakes.push(match kind {
            FailureKind::Crash if failure.is_just_a_status => Mistake::ErrorStatus(step, place),
            FailureKind::Crash => Mistake::Crash(step, place),
            FailureKind::CompileError => Mistake::Failure(kind, step, failure.headline().into()),
            _ if kind.is_a_limit() => Mistake::Failure(kind, step, String::new()),
            _ => Mistake::Failure(kind, step, failure.sentence.clone()),
        });
    }
    if row.details.short.as_ref().is_some_and(|short| !short.passed) && mistakes.is_empty() {
        mistakes.push(Mistake::ShortFails);
    }
    let is_wrong = row.mark.failed() && row.details.judgement.verdict != Verdict::SameCode;
    if mistakes.is_empty() && (is_wrong || (row.mark.failed() && why.form.is_empty())) {
        mistakes.push(Mistake::Other(row.details.judgement.verdict, row.step));
    }
    // The form is a problem of its own only where nothing else is wrong.
    if mistakes.is_empty() {
        mistakes.extend(why.form.iter().map(Mistake::Cause));
    }
    mistakes
}

impl Mistake {
    fn brief(&self) -> String {
        let in_step = |step: &Option<Step>, what: &str| match step {
            Some(step) => format!("{} {what}", step.name()),
            None => format!("the program {what}"),
        };
        match self {
            Mistake::Cause(cause) => format!("{} ({})", cause.brief(), cause.name()),
            Mistake::Failure(FailureKind::NotFound, ..) => "a class or method is missing".into(),
            Mistake::Failure(FailureKind::NoProgram, ..) => "the program to run is missing".into(),
            Mistake::Failure(FailureKind::CompileError, ..) => "it does not compile".into(),
            Mistake::Failure(FailureKind::NoResult, ..) => "a method returns null".into(),
            Mistake::NotGraded(kind) => format!("not graded: {}", kind.brief()),
            Mistake::Crash(step, _) | Mistake::Failure(FailureKind::Crash, step, _) => {
                in_step(step, "crashes")
            }
            Mistake::ErrorStatus(step, _) => in_step(step, "exits with an error status"),
            Mistake::Failure(FailureKind::TimeOut, step, _) => in_step(step, "takes too long"),
            Mistake::Failure(FailureKind::Flood, step, _) => in_step(step, "writes too much"),
            Mistake::Failure(FailureKind::Limit, step, _) => in_step(step, "passes a limit"),
            Mistake::EitherHalf(_) => "the text does not come back".into(),
            Mistake::ShortFails => "the .short file is wrong or missing".into(),
            Mistake::Other(Verdict::Missing, None) => "a file is missing".into(),
            Mistake::Other(Verdict::Missing, step) => in_step(step, "writes no file"),
            Mistake::Other(_, Some(Step::Decode)) => "decode gives another text".into(),
            Mistake::Other(Verdict::Different, Some(Step::Encode)) => {
                "the staff's decoder does not give the text from encode's file".into()
            }
            Mistake::Other(Verdict::Invalid, _) => "the file is invalid".into(),
            Mistake::Other(Verdict::Suboptimal, _) => "the code is longer than it need be".into(),
            Mistake::Other(..) => "the file differs from the reference".into(),
        }
    }
}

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
