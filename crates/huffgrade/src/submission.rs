//! One student's files: finding them, and grading each against its reference.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Result;
use huffman_cli::terminal::shown;
use huffman_cli::{Input, is_standard_stream};
use huffman_core::format::code_file;
use walkdir::WalkDir;

use crate::grade::Grade;
use crate::reference::Reference;
use crate::report::Row;
use crate::short;
use crate::verdict::{Policy, Verdict};

/// Bounds the time that one huge submission can take.
const MAX_ENTRIES: usize = 200_000;
const MAX_NOTES: usize = 5;
const MAX_COMPARED_CANDIDATES: usize = 100;

pub struct Submission {
    name: String,
    root: PathBuf,
    /// The `.code` and `.short` files, the shallowest first.
    files: Vec<PathBuf>,
    /// For a file that the grader named: the one reference that it is graded against.
    only: Option<usize>,
    notes: Vec<String>,
}

impl Submission {
    pub fn of_file(path: &Path, reference: usize) -> Submission {
        let files =
            Vec::from_iter((path.exists() || is_standard_stream(path)).then(|| path.into()));
        Submission {
            name: shown(path),
            root: PathBuf::new(),
            files,
            only: Some(reference),
            notes: Vec::new(),
        }
    }

    /// A folder of a class. It may be a link that a student made, so it is not followed then.
    pub fn of_subfolder(folder: &Path) -> Submission {
        if !folder.is_symlink() {
            return Self::of_folder(folder, folder);
        }
        Submission {
            notes: vec!["The submission is a link, which was not followed.".into()],
            ..Self::empty(folder, folder)
        }
    }

    pub fn of_folder(root: &Path, named_after: &Path) -> Submission {
        let mut submission = Self::empty(root, named_after);
        let mut walk = WalkDir::new(root)
            .min_depth(1)
            .into_iter()
            .filter_entry(|entry| !is_clutter(entry.path()));
        for entry in walk.by_ref().take(MAX_ENTRIES) {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let cause = error.io_error().map_or(String::new(), ToString::to_string);
                    submission.pass_over(
                        error.path().unwrap_or(root),
                        &format!("cannot be read: {cause}"),
                    );
                    continue;
                }
            };
            let path = entry.path();
            if entry.file_type().is_dir()
                || !(has_extension(path, "code") || has_extension(path, "short"))
            {
                continue;
            } else if entry.path_is_symlink() && !leads_inside(path, root) {
                submission
                    .pass_over(path, "is a link out of the submission, which was not followed");
            } else if entry.file_type().is_file() || path.is_file() {
                submission.files.push(entry.into_path());
            } else {
                submission.pass_over(path, "is not a regular file");
            }
        }
        submission.notes.sort();
        submission.notes.truncate(MAX_NOTES);
        if walk.next().is_some() {
            submission
                .notes
                .push(format!("Only the first {MAX_ENTRIES} files and folders were searched."));
        }
        submission.files.sort_by_cached_key(|path| (path.components().count(), path.clone()));
        submission
    }

    pub fn has(&self, name: &Path) -> bool {
        self.files.iter().any(|file| is_named(file, name))
    }

    pub fn into_paths(self) -> Vec<PathBuf> {
        self.files
    }

    /// A row for each reference. What concerns the whole submission goes into the first.
    pub fn grade(&self, references: &[Reference], policy: &Policy) -> Vec<Row> {
        let references = self.only.map_or(references, |only| &references[only..=only]);
        let mut rows: Vec<_> =
            references.iter().map(|reference| self.grade_against(reference, policy)).collect();
        rows[0].notes.extend(self.notes.iter().cloned());
        let mut secrets =
            self.files.iter().filter(|file| is_named(file, Path::new("secretmessage.code")));
        match secrets.find_map(|code| Some(short::message(self.short_beside(code)?, code))) {
            Some(Ok(message)) => rows[0].secret_message = Some(message),
            Some(Err(error)) => {
                rows[0].notes.push(format!("The secret message does not decode: {error:#}."))
            }
            None => {}
        }
        rows
    }

    fn grade_against(&self, reference: &Reference, policy: &Policy) -> Row {
        let name = &reference.file_name;
        let mut candidates: Vec<_> =
            self.files.iter().filter(|file| self.only.is_some() || is_named(file, name)).collect();
        candidates.sort_by_key(|file| (file.components().count(), !file.ends_with(name)));
        let row = |grade, short| Row::new(self.name.clone(), shown(name), grade, short, policy);
        let Some((&path, others)) = candidates.split_first() else {
            return row(Grade::plain(Verdict::Missing, "No such file was handed in."), None);
        };

        let bytes = read(path);
        let (grade, code) = match &bytes {
            Ok(bytes) => Grade::of(bytes, reference),
            Err(error) => (Grade::unreadable(format_args!("{error:#}")), None),
        };
        let short = self.short_beside(path).map(|file| {
            short::check(file, self.shown(file), code.as_ref(), reference.text.as_ref())
        });
        let rival = others
            .iter()
            .take(MAX_COMPARED_CANDIDATES)
            .find(|other| read(other).ok().as_ref() != bytes.as_ref().ok());
        let note = rival.map(|rival| {
            format!(
                "Two candidates differ: {} was graded, and {} was not.",
                self.shown(path),
                self.shown(rival)
            )
        });
        Row { path: Some(self.shown(path)), notes: Vec::from_iter(note), ..row(grade, short) }
    }

    fn short_beside(&self, code: &Path) -> Option<&PathBuf> {
        let name = code.with_extension("short");
        self.files.iter().find(|file| {
            self.only.is_none() && file.parent() == code.parent() && is_named(file, &name)
        })
    }

    fn empty(root: &Path, named_after: &Path) -> Submission {
        let name = shown(named_after.file_name().map_or(named_after, Path::new));
        Submission { name, root: root.into(), files: Vec::new(), only: None, notes: Vec::new() }
    }

    fn pass_over(&mut self, path: &Path, why: &str) {
        self.notes.push(format!("{} {why}.", self.shown(path)));
    }

    fn shown(&self, path: &Path) -> String {
        shown(
            path.strip_prefix(&self.root)
                .ok()
                .filter(|inside| inside.file_name().is_some())
                .unwrap_or(path),
        )
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    Ok(if is_standard_stream(path) {
        code_file::read_bytes(Input::open(path)?)
    } else {
        code_file::read_bytes(File::open(path)?)
    }?)
}

fn leads_inside(link: &Path, root: &Path) -> bool {
    link.canonicalize()
        .is_ok_and(|target| root.canonicalize().is_ok_and(|root| target.starts_with(root)))
}

/// What archivers and version control leave in a folder.
pub fn is_clutter(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name == "__MACOSX" || name == ".git" || name.as_encoded_bytes().starts_with(b"._")
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Whether two paths end in the same name, in any letter case.
pub fn is_named(path: &Path, other: &Path) -> bool {
    let folded = |path: &Path| path.file_name().map(|name| name.to_string_lossy().to_lowercase());
    folded(path) == folded(other)
}
