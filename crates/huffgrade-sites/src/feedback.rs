//! One file of feedback for each submission, in the zip that a site takes.

use std::collections::BTreeSet;
use std::io::{Cursor, Read, Seek, Write};

use anyhow::{Result, anyhow};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::download::class::Class;
use crate::site::NO_SITE;

/// The zip in which Moodle takes everyone's feedback at once.
pub struct FeedbackZip {
    /// For each of the class's students. Moodle's default group has no number, and so no name.
    names: Vec<Option<String>>,
}

impl FeedbackZip {
    /// Students will see their file as `file_name`. For any other site, the error says what it allows.
    pub fn for_class(class: &Class, file_name: &str) -> Result<FeedbackZip> {
        let name = (class.site.unwrap_or(&NO_SITE).feedback_name)
            .map_err(|advice| anyhow!("it is made only for a Moodle download; {advice}"))?;
        Ok(FeedbackZip {
            names: class.students().map(|student| name(student, file_name)).collect(),
        })
    }

    /// Whether `old` is a zip of such files and nothing else.
    pub fn could_have_written(old: impl Read + Seek, file_name: &str) -> bool {
        let is_feedback = |name: &str| name.ends_with(&format!("_{file_name}"));
        ZipArchive::new(old)
            .is_ok_and(|zip| zip.file_names().all(|name| name.is_ok_and(|name| is_feedback(&name))))
    }

    /// The zip of a file for each of [`Class::students`] but the `skipped`, and the places of those who
    /// cannot be sent theirs.
    pub fn pack(
        &self,
        files: impl IntoIterator<Item = String>,
        skipped: &BTreeSet<usize>,
    ) -> Result<(Vec<u8>, Vec<usize>)> {
        let (mut zip, mut left_out) = (ZipWriter::new(Cursor::new(Vec::new())), Vec::new());
        for (student_index, (name, file)) in self.names.iter().zip(files).enumerate() {
            match name {
                _ if skipped.contains(&student_index) => {}
                Some(name) => {
                    zip.start_file(name, SimpleFileOptions::default())?;
                    zip.write_all(file.as_bytes())?;
                }
                None => left_out.push(student_index),
            }
        }
        Ok((zip.finish()?.into_inner(), left_out))
    }
}
