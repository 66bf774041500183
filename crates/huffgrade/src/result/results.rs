//! The rows of a whole class, which are all that a report may read.

use huffgrade_sites::Submission;
use huffman_judge::Step;

use super::picture::Picture;
use super::row::{Findings, Row, Student};

#[derive(Default)]
pub struct Results {
    pub rows: Vec<Row>,
    /// About the key and the layout, for the grader alone.
    pub warnings: Vec<String>,
    /// Whether something that a warning names may be the work of a student who has no row.
    pub may_lack_a_student: bool,
    /// What the built-in texts were made from, if they were used.
    pub seed: Option<u64>,
    /// Whether staff have said which tie rule a 0x0BC0 file must follow.
    pub has_a_tie_rule: bool,
}

impl Results {
    /// Gives each student of `submission` a row for each of its files.
    pub fn add(&mut self, submission: &Submission, files: &[Findings]) {
        let submission_index = self.rows.last().map_or(0, |row| row.student.index.0 + 1);
        for (member, student) in submission.students.iter().enumerate() {
            let student = Student {
                name: student.name.clone(),
                id: student.id.clone(),
                submission: submission.name.clone(),
                late: submission.late,
                index: (submission_index, member),
            };
            self.rows.extend(files.iter().map(|file| Row::new(student.clone(), file.clone())));
        }
    }

    /// Takes out whatever shows the key's codes.
    pub fn hide_expected(&mut self) {
        for Row { step, failure, details, .. } in &mut self.rows {
            details.judgement.differences.clear();
            details.picture = details.picture.take().and_then(Picture::without_the_key);
            details.small_case.take_if(|case| !case.is_shrunk);
            if let Some(case) = &mut details.small_case
                && *step != Some(Step::Decode)
            {
                case.expected = None;
                case.picture = case.picture.take().and_then(Picture::without_the_key);
            }
            // These steps are given the key's code, and could echo it.
            if matches!(step, Some(Step::Encode | Step::Decode)) {
                details.explanation.hints.clear();
                details.printed.clear();
                if let Some(failure) = failure.as_mut().filter(|it| !it.kind.is_before_running()) {
                    failure.lines.clear();
                }
            }
        }
    }

    /// The rows of each student.
    pub fn students(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|one, other| one.student.index == other.student.index)
    }

    /// The rows of each submission's first student.
    pub fn submissions(&self) -> Vec<&[Row]> {
        self.students().filter(|rows| rows[0].student.index.1 == 0).collect()
    }

    pub fn all_passed(&self) -> bool {
        !self.may_lack_a_student && !self.rows.iter().any(|row| row.mark.is_costly())
    }
}
