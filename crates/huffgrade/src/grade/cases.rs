//! The texts that programs are run on, each with its right files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use huffgrade_sites::names::has_extension;
use huffman_cli::terminal::shown;
use huffman_core::format::code_file::{self, LineEnding};
use huffman_judge::samples::Sample;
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
        let case = |Sample { name, text, is_unusual }, with_eof| Case {
            name: name.into(),
            is_unusual,
            ..Case::of(text, with_eof)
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
        let texts = match (text, reference) {
            (None, Some(folder)) if folder.is_dir() => {
                files_in(folder, ".txt", |path| has_extension(path, "txt"))?
            }
            (None, Some(file)) => vec![beside(file, "txt").unwrap_or(file.with_extension("txt"))],
            (text, _) => Vec::from_iter(text.map(PathBuf::from)),
        };
        let mut suite = Suite::default();
        for path in texts {
            let code =
                if text.is_some() { reference.map(Into::into) } else { beside(&path, "code") };
            let KeyFile { search, doubt, paths, .. } =
                KeyFile::read(code.as_deref(), Some(&path), None, false)?;
            suite.doubts.extend(doubt);
            suite.paths.extend(paths);
            let text = search.reference.text.as_ref().expect("a text was named").text.to_vec();
            let name = shown(path.file_stem().unwrap_or_default().as_ref());
            let case = |with_eof| Case { name: name.clone(), ..Case::of(text.clone(), with_eof) };
            let (mut cases, dialect) =
                ([case(false), case(true)], usize::from(search.reference.with_eof));
            cases[dialect].search = search;
            let [without, with] = cases;
            suite.with_eof.push(with);
            suite.without_eof.push(without);
        }
        Ok(suite)
    }

    /// The one with a short array is among them if the step's driver can take that.
    pub fn cases_for(&self, task: &Task, step: Step) -> &[Case] {
        let cases = match &self.for_own_format {
            _ if task.steps_with_any_length.contains(&step) => return &self.with_eof,
            Some(own) if !task.assignment.has_known_format() => own,
            _ if task.assignment.has_eof => &self.with_eof,
            _ => &self.without_eof,
        };
        &cases[..cases.partition_point(|case| !case.has_short_array)]
    }
}

impl Case {
    pub fn of(text: Vec<u8>, with_eof: bool) -> Case {
        let search = Search::new(Reference::of_text(Text::of(&text), with_eof));
        Case { name: String::new(), text, search, is_unusual: false, has_short_array: false }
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
