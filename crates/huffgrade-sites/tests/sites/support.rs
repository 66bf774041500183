//! A student's one file holds their share of full marks, which stands in for grading.

use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use anyhow::Result;
use huffgrade_sites::{Class, Contents, Expect, Filled, Grade, Sheet, WantedFiles};
use huffman_testkit::{Scratch, zipped};

pub const TIME: &str = "attempt_2026-03-02-09-00-00";
pub const EXPORTED: &str = "2001-09-09T01:46:40Z";

#[derive(Default)]
pub struct Flags {
    pub match_names: bool,
    pub regrade: bool,
}

pub fn upload<Name: AsRef<str>, Share: AsRef<[u8]>>(
    download: &[(Name, Share)],
    sheet: &str,
    column: Option<&str>,
    flags: Flags,
) -> Result<Filled> {
    let scratch = Scratch::with(&[]);
    scratch.write("class.zip", zipped(download));
    let is_work = &|path: &Path| path.ends_with("w.x");
    let assignment = WantedFiles {
        is_asked_for: is_work,
        is_work,
        staff: Vec::new(),
        own_signature: &[],
        own_extensions: &[],
    };
    let mut class = Class::at(&scratch.path("class.zip"), Expect::Any, &assignment)?;
    let exported = UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    let sheet = Sheet::parse(sheet.as_bytes(), column, Some(exported))?
        .join(&mut class, flags.match_names)?;
    let mut grades = Vec::new();
    for submission in &class.submissions {
        let work = Contents::of(submission, &assignment).files[0].node.head(99)?;
        let grade = String::from_utf8(work)?.parse().ok().map(|points| Grade {
            points,
            out_of: 1.0,
            bonus: 0.0,
        });
        grades.extend(submission.students.iter().map(|student| (&*student.name, grade)));
    }
    sheet.fill(&grades, flags.regrade)
}

/// With the headings.
pub fn rows(sheet: &[u8]) -> Vec<Vec<String>> {
    let records = csv::ReaderBuilder::new().has_headers(false).from_reader(sheet).into_records();
    records.map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}

pub fn moodle(who: &str) -> String {
    format!("{who}_assignsubmission_file/w.x")
}
