//! Grading the files that a student handed in: choose each, have it judged, explain, and score.

use std::cmp::Reverse;
use std::path::Path;

use anyhow::{Context, Result};
use huffgrade_sites::names::{best_match, copy_number, folded};
use huffgrade_sites::{Candidates, Contents, Node, SearchedAll, Upload, WantedFiles};
use huffman_cli::is_standard_stream;
use huffman_cli::terminal::shown;
use huffman_judge::{
    Explanation, FileKind, JudgedFile, Rules, Ruling, ShortCheck, judge, rule_on, rule_on_all,
};

use super::handed_in::{read, shorts_beside};
use super::policy::Policy;
use super::secret;
use crate::key::{KeyFile, beside};
use crate::result::outcome::Outcome;
use crate::result::picture::Picture;
use crate::result::reason::{Reason, ReasonKind};
use crate::result::results::Row;

const MAX_COMPARED_CANDIDATES: usize = 100;
const NOT_HANDED_IN: &str = "No such file was handed in.";

pub struct FileGrader<'a> {
    key: &'a [KeyFile],
    /// The folded name of each reference.
    names: Vec<String>,
    policy: &'a Policy,
    rules: Rules,
}

/// One candidate for a reference, with the `.short` files that go with it.
struct Entry<'a> {
    reference: usize,
    upload: &'a Upload,
    file: Result<JudgedFile, Reason>,
    shorts: Vec<&'a Upload>,
}

/// Whether a file that was not found is not there.
type Absence = Result<SearchedAll, Reason>;

impl<'a> FileGrader<'a> {
    pub fn new(key: &'a [KeyFile], policy: &'a Policy) -> Self {
        let names = key.iter().map(|file| folded(&file.path)).collect();
        FileGrader { key, names, policy, rules: policy.rules() }
    }

    pub fn is_work(&self, path: &Path) -> bool {
        best_match(&folded(path), &self.names).is_some()
    }

    /// Whether it is one of the files that were asked for, or goes with one.
    fn is_taken(&self, path: &Path) -> bool {
        self.is_work(path)
            || (folded(path).ends_with(".short") && self.is_work(&path.with_extension("code")))
    }

    /// The row of a file that the user named.
    pub fn grade_file(&self, path: &Path, wanted: &WantedFiles<'_>) -> Result<Row> {
        let named = best_match(&folded(path), &self.names);
        let reference = (named.or((self.key.len() == 1).then_some(0)))
            .with_context(|| format!("{}: no reference has that name", shown(path)))?;
        let upload =
            |path: &Path| Upload { listed_path: path.into(), ..Upload::whole(Node::at(path)) };
        let code = upload(path);
        let stem =
            if folded(path).ends_with(".code.txt") { path.with_extension("") } else { path.into() };
        let short =
            beside(&stem, "short").filter(|_| !is_standard_stream(path)).map(|path| upload(&path));

        let search = SearchedAll::of_what_was_named();
        Ok(if wanted.belongs_to_staff(&code.node) {
            self.absent(reference, Ok(search), "This is the reference's own file, not a student's.")
        } else if matches!(path.try_exists(), Ok(false)) && !is_standard_stream(path) {
            self.absent(reference, Ok(search), NOT_HANDED_IN)
        } else {
            let shorts = short.iter().filter(|short| !wanted.belongs_to_staff(&short.node));
            self.rows(&[self.entry(reference, &code, shorts.collect())], &Ok(search)).remove(0)
        })
    }

    /// A row for each reference. What concerns the whole submission goes into the first.
    pub fn grade(&self, contents: &Contents) -> Vec<Row> {
        let absence = contents.searched_all().map_err(Reason::from);
        let candidates = self.candidates(contents);
        let mut entries = Vec::new();
        for (at, found) in candidates.iter().enumerate() {
            for &code in found.best.iter().filter(|_| found.best.len() <= MAX_COMPARED_CANDIDATES) {
                entries.push(self.entry(
                    at,
                    code,
                    shorts_beside(code, &self.names[at], &self.names, contents),
                ));
            }
        }
        let mut graded = entries.iter().zip(self.rows(&entries, &absence)).peekable();

        let mut rows = Vec::new();
        for (at, found) in candidates.iter().enumerate() {
            let tied = std::iter::from_fn(|| graded.next_if(|(entry, _)| entry.reference == at));
            // Nothing says which of equally near files was meant, so the better one earns nothing.
            let worst = tied.min_by_key(|(_, row)| {
                (row.mark.passed(), row.mark.failed(), Reverse(row.judgement.verdict))
            });
            rows.push(match (worst, found.best.len()) {
                (Some((entry, mut row)), _) => {
                    row.notes.extend(self.note_on_choice(entry, found));
                    if let Some(unopened) = contents.could_replace(entry.upload) {
                        row.withdraw_failure(&unopened.into());
                    }
                    row
                }
                (None, 0) => Row {
                    notes: Vec::from_iter(
                        contents.nearest_names(&self.names[at], |path| self.is_taken(path)),
                    ),
                    ..self.absent(at, absence.clone(), NOT_HANDED_IN)
                },
                (None, count) => {
                    let why = format!("{count} files have that name.");
                    self.not_graded(at, Reason::new(ReasonKind::Undecided, why))
                }
            });
        }
        let detail = rows[0].judgement.detail.clone();
        rows[0].notes.extend(contents.notes.iter().filter(|&note| *note != detail).cloned());
        secret::add_to(&mut rows, contents, &self.names, self.policy.bonus);
        rows
    }

    /// The copies of each reference.
    fn candidates<'c>(&self, contents: &'c Contents) -> Vec<Candidates<'c>> {
        let mut copies = vec![Vec::new(); self.key.len()];
        for file in &contents.files {
            let name = best_match(&folded(&file.path), &self.names).map(|at| &self.names[at]);
            let same_names =
                self.names.iter().zip(&mut copies).filter(|(known, _)| Some(*known) == name);
            same_names.for_each(|(_, copies)| copies.push(file));
        }
        copies
            .into_iter()
            .zip(&self.names)
            .map(|(files, name)| Candidates::among(files, name))
            .collect()
    }

    fn entry<'c>(
        &self,
        reference: usize,
        upload: &'c Upload,
        shorts: Vec<&'c Upload>,
    ) -> Entry<'c> {
        let key = &self.key[reference];
        let shorts = if key.assignment.has_code_file() { shorts } else { Vec::new() };
        Entry { reference, upload, file: self.judge(upload, key.kind(), key), shorts }
    }

    fn judge(
        &self,
        upload: &Upload,
        kind: FileKind<'_>,
        key: &KeyFile,
    ) -> Result<JudgedFile, Reason> {
        let bytes = read(upload, kind, Some(&key.search.reference))?;
        Ok(judge(kind, &self.rules, &key.search, bytes)?)
    }

    fn rows(&self, entries: &[Entry<'_>], absence: &Absence) -> Vec<Row> {
        let judged = entries.iter().filter_map(|entry| {
            Some((entry.file.as_ref().ok()?, &self.key[entry.reference].search))
        });
        let mut rulings = rule_on_all(&self.rules, &Vec::from_iter(judged)).into_iter();
        let row = |entry: &Entry<'_>| {
            let row = match &entry.file {
                Ok(file) => {
                    let ruling = rulings.next().expect("one for each that was judged");
                    self.with_its_short(
                        self.ruled(entry.reference, file, ruling),
                        entry,
                        file,
                        absence,
                    )
                }
                Err(reason) => self.not_graded(entry.reference, reason.clone()),
            };
            Row { path: Some(entry.upload.shown()), ..row }
        };
        entries.iter().map(row).collect()
    }

    fn ruled(&self, reference: usize, file: &JudgedFile, ruling: Ruling) -> Row {
        let key = &self.key[reference];
        let right = || self.rules.right_code(key.kind(), &key.search.reference);
        let picture = || Picture::of_code(file, ruling.explanation.causes, right(), &key.search);
        Row {
            picture: (!ruling.passed).then(picture).flatten(),
            ..Row::ruled(shown(key.name()), self.policy.worth(), file, ruling)
        }
    }

    fn absent(&self, reference: usize, absence: Absence, detail: &str) -> Row {
        match absence {
            Ok(search) => {
                Row::missing(shown(self.key[reference].name()), self.policy.worth(), search, detail)
            }
            Err(reason) => self.not_graded(reference, reason),
        }
    }

    fn not_graded(&self, reference: usize, reason: Reason) -> Row {
        Row::not_graded(shown(self.key[reference].name()), self.policy.worth(), reason)
    }

    /// A `.short` file has to pass too. Of several, the worst counts.
    fn with_its_short(
        &self,
        mut row: Row,
        entry: &Entry<'_>,
        code: &JudgedFile,
        absence: &Absence,
    ) -> Row {
        let key = &self.key[entry.reference];
        let mut checks = Vec::new();
        for short in &entry.shorts {
            let file = short.shown();
            let kind = FileKind::Short { name: &file, code: code.code.as_ref() };
            let (outcome, detail, has_remarks) = match self.judge(short, kind, key) {
                Ok(judged) => {
                    // `--accept` concerns the code. Its `.short` only has to hold the text.
                    let ruling = rule_on(&Rules::default(), &judged, Explanation::default());
                    row.allowed |= ruling.allowed;
                    (Outcome::of_ruling(&ruling), judged.judgement.detail, judged.has_remarks)
                }
                Err(reason) => (Outcome::NotGraded(reason.clone()), reason.sentence, true),
            };
            let passed = matches!(outcome, Outcome::Passed);
            checks.push((outcome, ShortCheck { file, passed, detail, has_remarks }));
        }
        if checks.is_empty() && self.policy.require_short && key.has_short {
            let file = shown(&key.name().with_extension("short"));
            let detail = format!("{file} was not found beside its code file.");
            let (outcome, detail) = match absence.clone() {
                Ok(search) => (
                    Outcome::of_absence(search),
                    format!("{file} was not handed in beside its code file."),
                ),
                Err(reason) => (Outcome::NotGraded(reason), detail),
            };
            checks.push((outcome, ShortCheck { file, passed: false, detail, has_remarks: true }));
        }
        if let Some((outcome, check)) = checks.into_iter().min_by_key(|(_, check)| check.passed) {
            (row.mark.outcome, row.short) = (row.mark.outcome.and(outcome), Some(check));
        }
        row
    }

    fn note_on_choice(&self, entry: &Entry<'_>, found: &Candidates<'_>) -> Vec<String> {
        let (graded, key) = (entry.upload, &self.key[entry.reference]);
        let (name, wanted) = (graded.shown(), &self.names[entry.reference]);
        let bytes = entry.file.as_ref().ok().and_then(|file| file.bytes.as_ref());
        let differs = |other: &&&Upload| {
            read(other, key.kind(), Some(&key.search.reference)).ok().as_ref() != bytes
        };
        let others = found.best.iter().filter(|&&other| !std::ptr::eq(other, graded));
        let rival = found.others.iter().take(MAX_COMPARED_CANDIDATES).find(differs);
        let mut notes = Vec::new();
        if let Some(other) = others.clone().find(differs) {
            notes.push(format!(
                "Two candidates differ and are equally near: the worse, {name}, was graded, and {} was not.",
                other.shown()
            ));
        } else if let Some(other) = rival {
            notes.push(format!(
                "Two candidates differ: {name} was graded, and {} was not.",
                other.shown()
            ));
        }
        let order = |file: &Upload| (file.sequence, copy_number(&folded(&file.path), wanted));
        if found.others.iter().any(|other| order(other) < order(graded)) {
            notes.push(format!("{name} is the latest upload of {wanted}."));
        } else if folded(&graded.path) != *wanted {
            notes.push(format!("{name} was taken for {wanted}."));
        }
        notes
    }
}
