//! Grading the files that a student handed in.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use huffman_cli::is_standard_stream;
use huffman_cli::terminal::{printable, shown};
use huffman_core::Code;
use huffman_core::format::code_file;
use huffman_judge::{
    CauseSet, Explanation, JudgedFile, Judgement, Message, Reference, ShortCheck, ShortFile,
    Verdict, copies_of, explain,
};

use super::policy::Policy;
use crate::exhibit::Exhibit;
use crate::find::contents::{Assignment, Candidates, Contents};
use crate::find::names::{best_match, copy_number, folded};
use crate::find::node::Node;
use crate::find::submission::Upload;
use crate::key::{KeyFile, beside};
use crate::results::{Points, Row};

const MAX_COMPARED_CANDIDATES: usize = 100;
const MIN_PACKED_LIMIT: u64 = 1 << 20;
const SECRET_MESSAGE: &str = "secretmessage.code";

pub struct FileGrader<'a> {
    key: &'a [KeyFile],
    /// The folded name of each reference.
    names: Vec<String>,
    policy: &'a Policy,
}

/// One candidate for a reference, with the `.short` files that go with it.
struct Entry<'a> {
    reference: usize,
    upload: Option<&'a Upload>,
    file: JudgedFile,
    shorts: Vec<&'a Upload>,
}

impl<'a> FileGrader<'a> {
    pub fn new(key: &'a [KeyFile], policy: &'a Policy) -> Self {
        let names = key.iter().map(|file| folded(&file.path)).collect();
        FileGrader { key, names, policy }
    }

    pub fn is_work(&self, path: &Path) -> bool {
        best_match(&folded(path), &self.names).is_some()
    }

    /// The row of a file that the user named.
    pub fn grade_file(&self, path: &Path, assignment: &Assignment<'_>) -> Result<Row> {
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
        let entry = if assignment.belongs_to_staff(&code.node) {
            Entry::absent(
                reference,
                Verdict::Missing,
                "This is the reference's own file, not a student's.",
            )
        } else if path.exists() || is_standard_stream(path) {
            let shorts = short.iter().filter(|short| !assignment.belongs_to_staff(&short.node));
            self.entry(reference, &code, shorts.collect())
        } else {
            Entry::absent(reference, Verdict::Missing, "No such file was handed in.")
        };
        Ok(self.rows(&[entry]).remove(0))
    }

    /// A row for each reference. What concerns the whole submission goes into the first.
    pub fn grade(&self, contents: &Contents) -> Vec<Row> {
        let mut copies = vec![Vec::new(); self.key.len()];
        for file in &contents.files {
            let name = best_match(&folded(&file.path), &self.names).map(|at| &self.names[at]);
            let same_names =
                self.names.iter().zip(&mut copies).filter(|(known, _)| Some(*known) == name);
            same_names.for_each(|(_, copies)| copies.push(file));
        }
        let candidates: Vec<_> = copies
            .into_iter()
            .zip(&self.names)
            .map(|(files, name)| Candidates::among(files, name))
            .collect();
        let entries = candidates.iter().enumerate();
        let entries: Vec<_> =
            entries.flat_map(|(at, found)| self.entries(at, found, contents)).collect();
        let mut graded = entries.iter().zip(self.rows(&entries)).peekable();

        let mut rows = Vec::new();
        for (at, found) in candidates.iter().enumerate() {
            // Nothing says which of equally near files was meant, so the better one earns nothing.
            let tied = std::iter::from_fn(|| graded.next_if(|(entry, _)| entry.reference == at));
            let worst =
                tied.min_by_key(|(_, row)| (row.passed, std::cmp::Reverse(row.judgement.verdict)));
            let (entry, mut row) = worst.expect("every reference has an entry");
            row.notes.extend(match entry.upload {
                Some(upload) => self.note_on_choice(entry, upload, found),
                None => Vec::from_iter(contents.nearest_names(&self.names[at])),
            });
            rows.push(row);
        }
        let detail = rows[0].judgement.detail.clone();
        let is_lost = |row: &Row| row.path.is_none() && contents.damage.is_some();
        rows.iter_mut().for_each(|row| row.graded = !is_lost(row));
        rows[0].notes.extend(contents.notes.iter().filter(|&note| *note != detail).cloned());
        self.add_secret_message(&mut rows, contents);
        rows
    }

    fn entries<'c>(
        &self,
        at: usize,
        found: &Candidates<'c>,
        contents: &'c Contents,
    ) -> Vec<Entry<'c>> {
        let absent = |verdict, detail: &str| vec![Entry::absent(at, verdict, detail)];
        match (found.best.len(), &contents.damage) {
            (0, Some(damage)) => absent(Verdict::Invalid, damage),
            (0, None) => absent(Verdict::Missing, "No such file was handed in."),
            (..=MAX_COMPARED_CANDIDATES, _) => {
                let entry = |code| {
                    self.entry(at, code, self.shorts_beside(code, &self.names[at], contents))
                };
                found.best.iter().copied().map(entry).collect()
            }
            (count, _) => absent(Verdict::Invalid, &format!("{count} files have that name.")),
        }
    }

    fn entry<'c>(
        &self,
        reference: usize,
        upload: &'c Upload,
        shorts: Vec<&'c Upload>,
    ) -> Entry<'c> {
        let key = &self.key[reference];
        let shorts = if key.format.has_code_file() { shorts } else { Vec::new() };
        let file = match read_for(key, upload) {
            Ok(bytes) => key.judge(bytes),
            Err(error) => {
                JudgedFile::unreadable(printable(huffman_cli::in_words(&error).as_bytes()))
            }
        };
        Entry { reference, upload: Some(upload), file, shorts }
    }

    fn shorts_beside<'c>(
        &self,
        code: &Upload,
        name: &str,
        contents: &'c Contents,
    ) -> Vec<&'c Upload> {
        let short_name = |name: &str| folded(&Path::new(name).with_extension("short"));
        let (wanted, all) =
            (short_name(name), Vec::from_iter(self.names.iter().map(|name| short_name(name))));
        let is_for_another = |file: &Upload| {
            best_match(&folded(&file.path), &all).is_some_and(|at| all[at].len() > wanted.len())
        };
        let beside = contents.files.iter().filter(|file| file.path.parent() == code.path.parent());
        Candidates::among(beside.filter(|file| !is_for_another(file)), &wanted).best
    }

    fn rows(&self, entries: &[Entry<'_>]) -> Vec<Row> {
        let files: Vec<_> =
            entries.iter().map(|entry| (&entry.file, &self.key[entry.reference].search)).collect();
        entries.iter().zip(explain(&files)).map(|(entry, why)| self.row(entry, why)).collect()
    }

    fn row(&self, entry: &Entry<'_>, explanation: Explanation) -> Row {
        let key = &self.key[entry.reference];
        let (reference, name) = (&key.search.reference, key.name());
        let mut row = self.policy.row(
            shown(name),
            entry.file.judgement.clone(),
            explanation,
            key.format.has_free_ties(),
        );
        row.exhibit = (!row.passed).then(|| Exhibit::of_code(&entry.file, reference)).flatten();
        row.path = entry.upload.map(Upload::shown);
        let checks =
            entry.shorts.iter().map(|short| self.check(short, entry.file.code.as_ref(), reference));
        if let Some((check, excuse)) = checks.min_by_key(|(check, _)| check.passed) {
            (row.short, row.allowed) = (Some(check), row.allowed | excuse);
        } else if self.policy.require_short && key.has_short && entry.upload.is_some() {
            let file = shown(&name.with_extension("short"));
            let detail = format!("{file} was not handed in beside its code file.");
            row.short = Some(ShortCheck { file, passed: false, detail, has_remarks: true });
        }
        row.set_passed(row.passed && row.short.as_ref().is_none_or(|short| short.passed));
        row
    }

    /// Checks a `.short` against the text, or a copy of it that allowed causes make.
    fn check(
        &self,
        short: &Upload,
        code: Option<&Code>,
        reference: &Reference,
    ) -> (ShortCheck, CauseSet) {
        with_short(short, |file| {
            let text = reference.text.as_ref().map(|known| &known.text);
            let check = file.check(code, text);
            let editions =
                text.filter(|_| !check.passed).map(|text| copies_of(text, self.policy.allowed()));
            let mut excused = editions.into_iter().flatten().skip(1);
            let excused = excused.find_map(|(causes, text)| {
                Some((file.check(code, Some(&text)), causes)).filter(|(check, _)| check.passed)
            });
            excused.unwrap_or((check, CauseSet::empty()))
        })
    }

    fn note_on_choice(
        &self,
        entry: &Entry<'_>,
        graded: &Upload,
        found: &Candidates<'_>,
    ) -> Vec<String> {
        let (name, wanted) = (graded.shown(), &self.names[entry.reference]);
        let differs =
            |other: &&&Upload| read_for(&self.key[entry.reference], other).ok() != entry.file.bytes;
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

    fn add_secret_message(&self, rows: &mut Vec<Row>, contents: &Contents) {
        let Candidates { best, others } = Candidates::among(&contents.files, SECRET_MESSAGE);
        let message: Option<Result<Message>> = best.into_iter().chain(others).find_map(|code| {
            let short = *self.shorts_beside(code, SECRET_MESSAGE, contents).first()?;
            let code = read_code(code).and_then(|bytes| Ok(code_file::parse(&bytes)?));
            Some(code.and_then(|code| with_short(short, |file| file.message(&code))))
        });
        let judgement = match message {
            Some(Ok(Message { shown, is_sound })) => {
                rows[0].secret_message = Some(shown);
                match is_sound {
                    true => Judgement::new(Verdict::Identical, "The secret message decodes."),
                    false => Judgement::new(
                        Verdict::Invalid,
                        "The secret message is empty, or ends before its file does.",
                    ),
                }
            }
            Some(Err(error)) => {
                let note = format!("The secret message does not decode: {error:#}.");
                rows[0].notes.push(note.clone());
                Judgement::new(Verdict::Invalid, note)
            }
            None => Judgement::new(
                Verdict::Missing,
                "No secretmessage.short was handed in beside its code file.",
            ),
        };
        if let Some(bonus) = self.policy.bonus {
            let passed = judgement.verdict == Verdict::Identical;
            let mut row = Row::new(
                "secretmessage.short".into(),
                judgement,
                Explanation::default(),
                Points(bonus),
            );
            row.set_passed(passed);
            rows.push(Row { max_score: Points(0.0), required: false, ..row });
        }
    }
}

impl Entry<'_> {
    fn absent(reference: usize, verdict: Verdict, detail: &str) -> Self {
        let file = JudgedFile::absent(Judgement::new(verdict, detail));
        Entry { reference, upload: None, file, shorts: Vec::new() }
    }
}

fn read_for(key: &KeyFile, upload: &Upload) -> Result<Vec<u8>> {
    if key.format.has_code_file() {
        return read_code(upload);
    }
    let text_bytes = key.search.reference.text.as_ref().map_or(0, |known| known.text.size());
    // Even the codes of a max-heap stay below this.
    let (size, most) = (upload.node.size(), MIN_PACKED_LIMIT.max(text_bytes.saturating_mul(16)));
    ensure!(size <= most, "at {size} bytes it is too large to check");
    upload.node.head(most)
}

fn read_code(upload: &Upload) -> Result<Vec<u8>> {
    Ok(code_file::read_bytes(&upload.node.head(code_file::MAX_BYTES as u64 + 1)?[..])?)
}

fn with_short<T>(upload: &Upload, work: impl FnOnce(&ShortFile<'_>) -> T) -> T {
    work(&ShortFile {
        name: upload.shown(),
        size: upload.node.size(),
        open: &|| upload.node.open(),
    })
}
