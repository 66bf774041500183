//! One student's result for one file. Every string in it is printable.

use huffman_judge::{CauseSet, Explanation, JudgedFile, Judgement, Rules, Ruling, Step, Verdict};
use serde::Serialize;

use super::evidence::Evidence;
use super::failure::{Failure, FailureKind};
use super::mark::{Mark, Points, Worth};
use super::outcome::Facts;
use super::picture::Picture;
use super::reason::{Reason, ReasonKind};
use crate::result::Searched;

/// All that is known about one file of a submission.
#[derive(Clone, Default)]
pub struct Findings {
    /// The reference's name.
    pub file: String,
    pub worth: Worth,
    /// With `--run`, the step that was to write the file.
    pub step: Option<Step>,
    pub facts: Facts,
    pub details: Details,
    pub notes: Vec<String>,
    pub secret_message: Option<String>,
}

/// What a report can say about the work. The outcome depends on none of it.
#[derive(Clone, Default)]
pub struct Details {
    /// The file that was graded, within the submission.
    pub path: Option<String>,
    pub judgement: Judgement,
    pub explanation: Explanation,
    /// The allowed causes without which it would have failed, or earned nothing.
    pub allowed: CauseSet,
    pub short: Option<ShortCheck>,
    pub small_case: Option<SmallCase>,
    /// The last lines from a program that wrote nothing or crashed.
    pub printed: Vec<String>,
    /// For a 0x0BC0 file that has the text's table.
    pub puff_jar_reads_it: Option<bool>,
    /// If the step was not run on this text, the file whose failure is the reason.
    pub skipped_after: Option<String>,
    /// Whether a decoder's input came from the student's encoder, and may be wrong.
    pub either_half_may_be_at_fault: bool,
    pub picture: Option<Picture>,
    /// Whether the judgement is of interest even if the file passes.
    pub has_figures: bool,
}

/// What became of the `.short` file beside a code file.
#[derive(Clone, Serialize)]
pub struct ShortCheck {
    pub file: String,
    pub passed: bool,
    pub detail: String,
    /// Whether the detail is worth showing even for a file that passes.
    #[serde(skip)]
    pub has_remarks: bool,
}

/// A short text on which a step fails in the same way.
#[derive(Clone, Serialize)]
pub struct SmallCase {
    pub input: String,
    pub expected: Option<String>,
    /// None if no file was written.
    pub got: Option<String>,
    pub failure: Option<Failure>,
    /// Whether `got` is our sentence about the file, and not its bytes.
    #[serde(skip)]
    pub is_in_words: bool,
    /// Whether it is another text than the row's own.
    #[serde(skip)]
    pub is_shrunk: bool,
    #[serde(skip)]
    pub picture: Option<Picture>,
}

#[derive(Clone)]
pub struct Student {
    pub name: String,
    pub id: Option<String>,
    pub submission: String,
    pub late: bool,
    /// The submission's place in the class, and the student's in their group.
    pub index: (usize, usize),
}

pub struct Row {
    pub student: Student,
    pub file: String,
    pub step: Option<Step>,
    pub mark: Mark,
    /// Those under which it was judged.
    pub rules: Rules,
    /// What went wrong with the student's own program.
    pub failure: Option<Failure>,
    pub details: Details,
    pub notes: Vec<String>,
    pub secret_message: Option<String>,
}

impl Findings {
    /// Until more is added, it is not graded.
    pub fn of(file: String, worth: Worth) -> Findings {
        Findings { file, worth, ..Findings::default() }
    }

    pub fn ruled(mut self, rules: Rules, judged: &JudgedFile, ruling: Ruling) -> Findings {
        (self.facts.judged, self.facts.rules) = (Vec::from_iter(ruling.decision()), rules);
        (self.details.explanation, self.details.allowed) = (ruling.explanation, ruling.allowed);
        self.details.judgement = judged.judgement.clone();
        self.details.puff_jar_reads_it = judged.puff_jar_reads_it;
        self
    }

    /// `detail` is said only if the search was complete.
    pub fn not_found(mut self, search: Searched, detail: &str) -> Findings {
        match search {
            Ok(search) => self.facts.absence = Some(Evidence::Search(search)),
            Err(reason) => return self.unjudged(reason),
        }
        self.details.judgement = Judgement::new(Verdict::Missing, detail);
        self
    }

    pub fn unjudged(mut self, reason: Reason) -> Findings {
        self.details = Details::of_reason(&reason);
        self.facts.unjudged = Some(reason);
        self
    }

    /// What it would earn as things stand.
    pub fn mark(&self) -> Mark {
        Mark::of(&self.facts, self.worth)
    }

    pub fn failure_kind(&self) -> Option<FailureKind> {
        self.facts.failure.as_ref().map(|failure| failure.kind)
    }
}

impl Details {
    fn of_reason(reason: &Reason) -> Details {
        let is_absent = reason.kind == ReasonKind::NotFollowed;
        let verdict = if is_absent { Verdict::Missing } else { Verdict::Invalid };
        Details { judgement: Judgement::new(verdict, &reason.sentence), ..Details::default() }
    }
}

impl Row {
    pub fn new(student: Student, findings: Findings) -> Row {
        let mark = findings.mark();
        let Findings { file, step, facts, details, mut notes, secret_message, .. } = findings;
        // What is wrong with work that may not be the student's is not shown.
        let (failure, details) = match facts.evidence().and(facts.doubt.as_ref()) {
            Some(doubt) => (None, Details::of_reason(doubt)),
            None => (facts.failure, details),
        };
        notes.retain(|note| *note != details.judgement.detail);
        let rules = facts.rules;
        Row { student, file, step, mark, rules, failure, details, notes, secret_message }
    }

    pub fn failure_kind(&self) -> Option<FailureKind> {
        self.failure.as_ref().map(|failure| failure.kind)
    }

    /// What staff have to supply before it can be graded.
    pub fn set_up_fault(&self) -> Option<&Reason> {
        self.mark.reason().filter(|reason| reason.kind == ReasonKind::SetUp)
    }

    pub fn verdict(&self) -> Verdict {
        self.details.judgement.verdict
    }

    pub fn causes(&self) -> CauseSet {
        self.details.explanation.causes
    }

    /// Why a step gave no proper result: a name, and the few lines of output that matter.
    pub fn step_error(&self) -> Option<(&'static str, &[String])> {
        match (&self.failure, self.step.and(self.mark.reason())) {
            (Some(failure), _) => Some((failure.kind.name(), &failure.lines)),
            (None, reason) => reason.map(|reason| (reason.kind.name(), &reason.lines[..])),
        }
    }

    pub fn error_lines(&self) -> &[String] {
        self.step_error().map_or(&[], |(_, lines)| lines)
    }
}

/// None unless every row that could earn something was graded.
pub fn total(rows: &[Row]) -> Option<Points> {
    rows.iter().map(|row| row.mark.score()).sum()
}
