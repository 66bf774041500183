//! One file of feedback for each submission, in the zip that a site takes.

use std::collections::BTreeSet;
use std::io::{Cursor, Write};

use anyhow::{Result, bail};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::download::class::Class;

/// The zip in which Moodle takes everyone's feedback at once.
pub struct FeedbackZip {
    /// For each of the class's students. Moodle's default group has no number, and so no name.
    names: Vec<Option<String>>,
    left_out: BTreeSet<usize>,
}

impl FeedbackZip {
    /// Students will see their file as `file_name`.
    ///
    /// # Errors
    /// If the class is not from Moodle. It says what that site allows.
    pub fn for_class(class: &Class, file_name: &str) -> Result<FeedbackZip> {
        let no_site = Err("these folders are from no site, so send each page to its student");
        match class.site.map_or(no_site, |site| site.feedback_namer()) {
            Ok(name) => {
                let names = class.students().map(|student| name(student, file_name));
                Ok(FeedbackZip { names: names.collect(), left_out: BTreeSet::new() })
            }
            Err(advice) => bail!("it is made only for a Moodle download; {advice}"),
        }
    }

    /// Gives this one of [`Class::students`] no file. [`FeedbackZip::pack`] then does not list them.
    pub fn leave_out(&mut self, student_index: usize) {
        self.left_out.insert(student_index);
    }

    /// The zip of a file for each of [`Class::students`], and the places of those who cannot be sent theirs.
    ///
    /// # Errors
    /// If the zip cannot be made.
    pub fn pack(&self, files: impl IntoIterator<Item = String>) -> Result<(Vec<u8>, Vec<usize>)> {
        let (mut zip, mut left_out) = (ZipWriter::new(Cursor::new(Vec::new())), Vec::new());
        for (student_index, (name, file)) in self.names.iter().zip(files).enumerate() {
            match name {
                _ if self.left_out.contains(&student_index) => {}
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
