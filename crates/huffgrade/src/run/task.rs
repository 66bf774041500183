//! What a class is asked for, and what its files are called.

use huffman_judge::{Assignment, Step};

/// Every file has this stem, because some programs have it built in.
pub const STEM: &str = "hamlet";

/// This decides the rows that each student gets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Task {
    pub assignment: &'static Assignment,
    /// The name of its Java family. A recipe has none.
    pub family: Option<&'static str>,
    /// Those of the assignment's steps that are graded.
    pub steps: Vec<Step>,
    /// Whether it is one that `HuffmanCompressor` drives, whose faults are not the student's.
    pub has_faulty_driver: bool,
    /// The steps whose driver can be told the length of the array of counts.
    pub steps_with_any_length: Vec<Step>,
}

impl Task {
    pub fn new(assignment: &'static Assignment, steps: Vec<Step>) -> Task {
        let steps_with_any_length = Vec::new();
        Task { assignment, family: None, steps, has_faulty_driver: false, steps_with_any_length }
    }
}

/// The name of what each step writes, by which later steps are given it too.
#[derive(Clone)]
pub struct FileNames([String; 3]);

impl FileNames {
    pub fn usual(assignment: &Assignment) -> FileNames {
        FileNames(Step::ALL.map(|step| format!("{STEM}.{}", assignment.extension(step))))
    }

    pub fn of(&self, step: Step) -> &str {
        &self.0[step as usize]
    }

    pub fn set(&mut self, step: Step, name: String) {
        self.0[step as usize] = name;
    }
}

pub fn text_name() -> String {
    format!("{STEM}.txt")
}
