//! The texts that programs are run on, each with its right files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use huffgrade_sites::names::has_extension;
use huffman_cli::terminal::shown;
use huffman_core::format::code_file::{self, LineEnding};
use huffman_judge::{Assignment, Reference, Search, Step, Text, samples};

use crate::key::{KeyFile, beside, files_in};
use crate::run::Task;

pub struct Case {
    pub name: String,
    pub text: Vec<u8>,
    pub search: Search,
    pub is_unusual: bool,
    /// Whether it is tried with an array of counts of another length than 256.
    pub has_short_array: bool,
}

/// The cases with the EOF and without, since the students of a class need not share a family.
#[derive(Default)]
pub struct Suite {
    with_eof: Vec<Case>,
    without_eof: Vec<Case>,
    /// The built-in texts for a format of the course's own, which are one more.
    for_own_format: Option<Vec<Case>>,
    /// The key's files on disk.
    pub paths: Vec<PathBuf>,
    /// What staff should know about the key.
    pub doubts: Vec<String>,
}

impl Suite {
    pub fn built_in(seed: u64) -> Suite {
        let case = |sample: samples::Sample, with_eof| Case {
            name: sample.name.into(),
            is_unusual: sample.is_unusual,
            ..Case::of(sample.text, with_eof)
        };
        let [mut with_eof, without_eof, mut own] = [true, false, false].map(|with_eof| {
            Vec::from_iter(samples::all(with_eof, seed).into_iter().map(|it| case(it, with_eof)))
        });
        with_eof.push(Case { has_short_array: true, ..case(samples::for_a_short_array(), true) });
        let scored = own.partition_point(|case| !case.is_unusual);
        own.insert(scored, case(samples::against_shannon_fano(seed), false));
        Suite { with_eof, without_eof, for_own_format: Some(own), ..Suite::default() }
    }

    /// The staff's texts. A `.code` beside one is the right code for its own dialect.
    pub fn of_key(reference: Option<&Path>, text: Option<&Path>) -> Result<Suite> {
        let pairs: Vec<(Option<PathBuf>, PathBuf)> = match (reference, text) {
            (Some(folder), None) if folder.is_dir() => {
                files_in(folder, ".txt", |path| has_extension(path, "txt"))?
                    .into_iter()
                    .map(|text| (beside(&text, "code"), text))
                    .collect()
            }
            (Some(file), None) => vec![(
                beside(file, "code"),
                beside(file, "txt").unwrap_or(file.with_extension("txt")),
            )],
            (code, text) => Vec::from_iter(text.map(|text| (code.map(Into::into), text.into()))),
        };
        let mut suite = Suite::default();
        for (code, path) in pairs {
            let key = KeyFile::read(code.as_deref(), Some(&path), None, false)?;
            suite.doubts.extend(key.doubt);
            suite.paths.extend(key.paths);
            let search = key.search;
            let text = search.reference.text.as_ref().expect("a text was named").text.to_vec();
            let name = shown(path.file_stem().unwrap_or_default().as_ref());
            let other =
                Case { name: name.clone(), ..Case::of(text.clone(), !search.reference.with_eof) };
            let case = Case { name, text, search, is_unusual: false, has_short_array: false };
            let [with, without] =
                if case.search.reference.with_eof { [case, other] } else { [other, case] };
            suite.with_eof.push(with);
            suite.without_eof.push(without);
        }
        Ok(suite)
    }

    pub fn cases(&self, assignment: &'static Assignment) -> &[Case] {
        let cases = match &self.for_own_format {
            Some(own) if !assignment.has_known_format() => own,
            _ if assignment.has_eof => &self.with_eof,
            _ => &self.without_eof,
        };
        &cases[..cases.partition_point(|case| !case.has_short_array)]
    }

    /// As `cases`, and the one with a short array if the step's driver can take that.
    pub fn cases_for(&self, task: &Task, step: Step) -> &[Case] {
        match task.steps_with_any_length.contains(&step) {
            true => &self.with_eof,
            false => self.cases(task.assignment),
        }
    }
}

impl Case {
    pub fn of(text: Vec<u8>, with_eof: bool) -> Case {
        let reference = Reference::of_text(Text::of(&text), with_eof);
        Case {
            name: String::new(),
            text,
            search: Search::new(reference),
            is_unusual: false,
            has_short_array: false,
        }
    }

    /// Whether the course's driver crashes on it, whatever the student wrote.
    pub fn trips_driver(&self, task: &Task) -> bool {
        task.has_faulty_driver && (self.text.is_empty() || self.text.contains(&u8::MAX))
    }

    /// A code that suits the text. A key's may not, if it was made without the final LF.
    pub fn code(&self) -> &huffman_core::Code {
        let reference = &self.search.reference;
        let suits =
            reference.text.as_ref().is_some_and(|known| known.cost(&reference.code).is_some());
        if suits { &reference.code } else { reference.needed() }
    }

    pub fn code_file(&self) -> Vec<u8> {
        code_file::to_string(self.code(), LineEnding::Lf).into_bytes()
    }

    /// What the output of `step` for this text is called in reports.
    pub fn file_name(&self, assignment: &'static Assignment, step: Step) -> String {
        format!("{}.{}", self.name, assignment.extension(step))
    }
}
