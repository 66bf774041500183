//! What grading found, which is all that a report may read. Every string in it is printable.

use huffman_judge::{CauseSet, Explanation, Judgement, ShortCheck};
use serde::{Serialize, Serializer};

use crate::exhibit::Exhibit;
use crate::find::submission::Submission;
use crate::run::failure::Failure;
use crate::run::task::Step;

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
    /// Whether someone could not be graded for want of something that staff must supply.
    #[serde(skip)]
    pub has_set_up_fault: bool,
}

/// One student's result for one file.
#[derive(Clone, Serialize)]
pub struct Row {
    pub submission: String,
    /// The reference's name.
    pub file: String,
    /// The file that was graded, within the submission.
    pub path: Option<String>,
    pub passed: bool,
    pub score: Points,
    pub max_score: Points,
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
    /// Whether failing this is failing.
    pub required: bool,
    /// With `--run`, the step that wrote the file.
    pub step: Option<Step>,
    pub failure: Option<Failure>,
    pub small_case: Option<SmallCase>,
    /// The last lines from a program that wrote nothing and yet did not fail.
    pub printed: Vec<String>,
    /// False if the work could not be looked at, so that the score of 0 says nothing of it.
    pub graded: bool,
    #[serde(skip)]
    pub exhibit: Option<Exhibit>,
    /// The same for all rows of one student, and for no others.
    #[serde(skip)]
    pub seat: usize,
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
    pub exhibit: Option<Exhibit>,
}

/// Written without a fraction when it has none.
#[derive(Clone, Copy)]
pub struct Points(pub f64);

impl Results {
    /// Gives each student of `submission` these rows.
    pub fn add(&mut self, submission: &Submission, rows: &[Row]) {
        for student in &submission.students {
            let seat = self.rows.len();
            self.rows.extend(rows.iter().map(|row| Row {
                submission: submission.name.clone(),
                student: student.name.clone(),
                student_id: student.id.clone(),
                late: submission.late,
                seat,
                ..row.clone()
            }));
        }
    }

    /// Takes out whatever shows the key's codes.
    pub fn hide_expected(&mut self) {
        for row in &mut self.rows {
            row.judgement.differences.clear();
            row.exhibit = row.exhibit.take().and_then(Exhibit::without_the_key);
            row.small_case.take_if(|case| !case.is_shrunk);
            if row.step != Some(Step::Decode) {
                for case in row.small_case.iter_mut() {
                    case.expected = None;
                    case.exhibit = case.exhibit.take().and_then(Exhibit::without_the_key);
                }
            }
            // These steps are given the key's code, and could echo it.
            if matches!(row.step, Some(Step::Encode | Step::Decode)) {
                row.explanation.hints.clear();
                row.printed.clear();
                let failure =
                    row.failure.iter_mut().filter(|failure| !failure.kind.is_before_running());
                failure.for_each(|failure| failure.lines.clear());
            }
        }
    }

    /// The rows of each student.
    pub fn students(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|one, other| one.seat == other.seat)
    }

    pub fn all_passed(&self) -> bool {
        !self.may_lack_a_student && self.rows.iter().all(|row| row.passed || !row.required)
    }
}

impl Row {
    /// A row that has failed, and is nobody's yet.
    pub fn new(
        file: String,
        judgement: Judgement,
        explanation: Explanation,
        max_score: Points,
    ) -> Row {
        Row {
            submission: String::new(),
            file,
            path: None,
            passed: false,
            score: Points(0.0),
            max_score,
            judgement,
            explanation,
            short: None,
            secret_message: None,
            notes: Vec::new(),
            student: String::new(),
            student_id: None,
            late: false,
            allowed: CauseSet::empty(),
            required: true,
            step: None,
            failure: None,
            small_case: None,
            printed: Vec::new(),
            graded: true,
            exhibit: None,
            seat: 0,
        }
    }

    pub fn set_passed(&mut self, passed: bool) {
        (self.passed, self.score) = (passed, if passed { self.max_score } else { Points(0.0) });
    }
}

impl Points {
    pub fn total(rows: &[Row]) -> Points {
        Points::sum(rows.iter().map(|row| row.score))
    }

    /// What these rows would earn if all passed, without any bonus.
    pub fn most(rows: &[Row]) -> Points {
        Points::sum(rows.iter().map(|row| row.max_score))
    }

    /// Without the noise that adding tenths leaves.
    fn sum(each: impl Iterator<Item = Points>) -> Points {
        Points((each.fold(0.0, |sum, points| sum + points.0) * 1e9).round() / 1e9)
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.0 as u32;
        if f64::from(whole) == self.0 {
            serializer.serialize_u32(whole)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}
