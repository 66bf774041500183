//! What grading found, which is all that a report may read. Every string in it is printable.

use huffgrade_sites::{SearchedAll, Submission};
use huffman_judge::{
    CauseSet, Explanation, JudgedFile, Judgement, Ruling, ShortCheck, Step, Verdict,
};
use serde::Serialize;

use crate::result::failure::{Failure, FailureKind, Setback};
use crate::result::mark::{Mark, Points, Worth};
use crate::result::outcome::Outcome;
use crate::result::picture::Picture;
use crate::result::reason::{Reason, ReasonKind};

#[derive(Default, Serialize)]
pub struct Results {
    #[serde(rename = "results")]
    pub rows: Vec<Row>,
    /// About the key and the layout, for the grader alone.
    pub warnings: Vec<String>,
    /// Whether something that a warning names may be the work of a student who has no row.
    pub may_lack_a_student: bool,
    /// What the built-in texts were made from, if they were used.
    pub seed: Option<u64>,
    /// Whether staff have said which tie rule a 0x0BC0 file must follow.
    #[serde(skip)]
    pub has_a_tie_rule: bool,
}

/// One student's result for one file.
#[derive(Clone, Serialize)]
pub struct Row {
    pub submission: String,
    /// The reference's name.
    pub file: String,
    /// The file that was graded, within the submission.
    pub path: Option<String>,
    #[serde(flatten)]
    pub mark: Mark,
    #[serde(flatten)]
    pub judgement: Judgement,
    #[serde(flatten)]
    pub explanation: Explanation,
    pub short: Option<ShortCheck>,
    pub secret_message: Option<String>,
    pub notes: Vec<String>,
    pub student: String,
    pub student_id: Option<String>,
    pub late: bool,
    /// The allowed causes without which it would have failed.
    pub allowed: CauseSet,
    /// With `--run`, the step that wrote the file.
    pub step: Option<Step>,
    #[serde(rename = "failure")]
    pub setback: Option<Setback>,
    pub small_case: Option<SmallCase>,
    /// The last lines from a program that wrote nothing or crashed.
    pub printed: Vec<String>,
    /// For a 0x0BC0 file that has the text's table.
    pub puff_jar_reads_it: Option<bool>,
    /// If the step was not run on this text, the file whose failure is the reason.
    pub skipped_after: Option<String>,
    #[serde(skip)]
    pub picture: Option<Picture>,
    /// Whether its detail is of interest even if it passes.
    #[serde(skip)]
    pub has_figures: bool,
    /// The same for all rows of one student, and for no others.
    #[serde(skip)]
    pub student_index: usize,
}

/// A short text on which a step fails in the same way.
#[derive(Clone, Serialize)]
pub struct SmallCase {
    pub input: String,
    pub expected: Option<String>,
    /// None if no file was written.
    pub got: Option<String>,
    pub failure: Option<Failure>,
    /// Whether it is another text than the row's own.
    #[serde(skip)]
    pub is_shrunk: bool,
    #[serde(skip)]
    pub picture: Option<Picture>,
}

impl Results {
    /// Gives each student of `submission` these rows.
    pub fn add(&mut self, submission: &Submission, rows: &[Row]) {
        for student in &submission.students {
            let student_index = self.rows.len();
            self.rows.extend(rows.iter().map(|row| Row {
                submission: submission.name.clone(),
                student: student.name.clone(),
                student_id: student.id.clone(),
                late: submission.late,
                student_index,
                ..row.clone()
            }));
        }
    }

    /// Takes out whatever shows the key's codes.
    pub fn hide_expected(&mut self) {
        for row in &mut self.rows {
            row.judgement.differences.clear();
            row.picture = row.picture.take().and_then(Picture::without_the_key);
            row.small_case.take_if(|case| !case.is_shrunk);
            if row.step != Some(Step::Decode) {
                for case in row.small_case.iter_mut() {
                    case.expected = None;
                    case.picture = case.picture.take().and_then(Picture::without_the_key);
                }
            }
            // These steps are given the key's code, and could echo it.
            if matches!(row.step, Some(Step::Encode | Step::Decode)) {
                row.explanation.hints.clear();
                row.printed.clear();
                if let Some(Setback::Failure(failure)) = &mut row.setback
                    && !failure.kind.is_before_running()
                {
                    failure.lines.clear();
                }
            }
        }
    }

    /// The rows of each student.
    pub fn students(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|one, other| one.student_index == other.student_index)
    }

    pub fn all_passed(&self) -> bool {
        !self.may_lack_a_student && !self.rows.iter().any(|row| row.mark.is_costly())
    }

    /// Whether someone could not be graded for want of something that staff must supply.
    pub fn has_set_up_fault(&self) -> bool {
        let mut reasons = self.rows.iter().filter_map(|row| row.mark.reason());
        reasons.any(|reason| reason.kind == ReasonKind::SetUp)
    }
}

impl Row {
    pub fn ruled(file: String, worth: Worth, judged: &JudgedFile, ruling: Ruling) -> Row {
        let mark = Mark { outcome: Outcome::of_ruling(&ruling), worth };
        Row {
            explanation: ruling.explanation,
            allowed: ruling.allowed,
            puff_jar_reads_it: judged.puff_jar_reads_it,
            ..Row::new(file, mark, judged.judgement.clone())
        }
    }

    pub fn missing(file: String, worth: Worth, search: SearchedAll, detail: &str) -> Row {
        let mark = Mark { outcome: Outcome::of_absence(search), worth };
        Row::new(file, mark, Judgement::new(Verdict::Missing, detail))
    }

    pub fn not_graded(file: String, worth: Worth, reason: Reason) -> Row {
        let is_absent = reason.kind == ReasonKind::NotFollowed;
        let verdict = if is_absent { Verdict::Missing } else { Verdict::Invalid };
        let judgement = Judgement::new(verdict, &reason.sentence);
        Row::new(file, Mark { outcome: Outcome::NotGraded(reason), worth }, judgement)
    }

    /// A row that is nobody's yet.
    fn new(file: String, mark: Mark, judgement: Judgement) -> Row {
        Row {
            submission: String::new(),
            file,
            path: None,
            mark,
            judgement,
            explanation: Explanation::default(),
            short: None,
            secret_message: None,
            notes: Vec::new(),
            student: String::new(),
            student_id: None,
            late: false,
            allowed: CauseSet::empty(),
            step: None,
            setback: None,
            small_case: None,
            printed: Vec::new(),
            puff_jar_reads_it: None,
            skipped_after: None,
            picture: None,
            has_figures: false,
            student_index: 0,
        }
    }

    /// As [`Row::not_graded`], for a step of a program.
    pub fn step_not_graded(file: String, worth: Worth, step: Step, reason: Reason) -> Row {
        let setback = Some(reason.clone().into());
        Row { step: Some(step), setback, ..Row::not_graded(file, worth, reason) }
    }

    /// Takes a failure back, because the work that was meant may be behind `reason`.
    pub fn withdraw_failure(&mut self, reason: &Reason) {
        if !self.mark.failed() {
            return;
        }
        let (file, worth, reason) = (self.file.clone(), self.mark.worth, reason.clone());
        let notes = std::mem::take(&mut self.notes);
        *self = match self.step {
            Some(step) => Row { notes, ..Row::step_not_graded(file, worth, step, reason) },
            None => Row { notes, ..Row::not_graded(file, worth, reason) },
        };
    }

    /// What went wrong with the student's own program.
    pub fn failure(&self) -> Option<&Failure> {
        if let Some(Setback::Failure(failure)) = &self.setback { Some(failure) } else { None }
    }

    pub fn failure_kind(&self) -> Option<FailureKind> {
        self.failure().map(|failure| failure.kind)
    }
}

/// None unless every row that could earn something was graded.
pub fn total(rows: &[Row]) -> Option<Points> {
    rows.iter().map(|row| row.mark.score()).sum()
}
