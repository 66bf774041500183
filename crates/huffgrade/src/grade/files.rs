//! Grading the files that a student handed in: choose each, have it judged, explain, and score.

use std::cmp::Reverse;
use std::path::Path;

use anyhow::{Context, Result};
use huffgrade_sites::names::{best_match, copy_number, folded};
use huffgrade_sites::{Candidates, CompleteSearch, Contents, Node, Upload, WantedFiles};
use huffman_cli::is_standard_stream;
use huffman_cli::terminal::shown;
use huffman_judge::{
    Explanation, FileKind, JudgedFile, Rules, Ruling, ShortCheck, judge, rule_on, rule_on_all,
};

use super::handed_in::{read, shorts_beside};
use super::policy::Policy;
use super::secret::Secret;
use crate::key::{KeyFile, beside};
use crate::result::{Evidence, Findings, Picture, Reason, ReasonKind};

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

/// Ok if the search for a submission's files was complete.
type Search = Result<CompleteSearch, Reason>;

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

    /// The findings for a file that the user named.
    pub fn grade_file(&self, path: &Path, wanted: &WantedFiles<'_>) -> Result<Findings> {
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

        if let Some(search) =
            CompleteSearch::for_file(path, wanted).filter(|_| !is_standard_stream(path))
        {
            let is_staffs = wanted.belongs_to_staff(&code.node);
            let detail = if is_staffs {
                "This is the reference's own file, not a student's."
            } else {
                NOT_HANDED_IN
            };
            return Ok(self.not_found(reference, Ok(search), detail));
        }
        let shorts = short.iter().filter(|short| !wanted.belongs_to_staff(&short.node));
        let short_path = stem.with_extension("short");
        let search = CompleteSearch::for_file(&short_path, wanted)
            .ok_or_else(|| Reason::unreadable(&shown(&short_path), "it is no regular file"));
        Ok(self.findings(&[self.entry(reference, &code, shorts.collect())], &search).remove(0))
    }

    /// The findings for each reference. What concerns the whole submission goes with the first.
    pub fn grade(&self, contents: &Contents) -> Vec<Findings> {
        let search = contents.complete_search().map_err(Reason::from);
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
        let mut graded = entries.iter().zip(self.findings(&entries, &search)).peekable();

        let mut files = Vec::new();
        for (at, found) in candidates.iter().enumerate() {
            let tied = std::iter::from_fn(|| graded.next_if(|(entry, _)| entry.reference == at));
            let mut tied = Vec::from_iter(tied);
            let share = |file: &Findings| file.mark().share().unwrap_or(-1.0);
            tied.sort_by_key(|(_, file)| Reverse(file.details.judgement.verdict));
            tied.sort_by(|one, other| share(&one.1).total_cmp(&share(&other.1)));
            let rivalry = Reason::of_rivals(
                tied.iter().map(|(entry, file)| (share(file), entry.upload.shown())),
            );
            files.push(match (tied.into_iter().next(), found.best.len()) {
                (Some((entry, mut file)), _) => {
                    if rivalry.is_none() {
                        file.notes.extend(self.note_on_choice(entry, found));
                    }
                    file.facts.doubt =
                        contents.could_replace(entry.upload).map(Reason::from).or(rivalry);
                    file
                }
                (None, 0) => Findings {
                    notes: Vec::from_iter(
                        contents.nearest_names(&self.names[at], |path| self.is_taken(path)),
                    ),
                    ..self.not_found(at, search.clone(), NOT_HANDED_IN)
                },
                (None, count) => {
                    let why = format!("{count} files have that name.");
                    self.unjudged(at, Reason::new(ReasonKind::Undecided, why))
                }
            });
        }
        files[0].notes.extend(contents.notes.iter().cloned());
        Secret::find(contents, &self.names, self.policy.bonus).add_to(&mut files);
        files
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

    fn findings(&self, entries: &[Entry<'_>], search: &Search) -> Vec<Findings> {
        let judged = entries.iter().filter_map(|entry| {
            Some((entry.file.as_ref().ok()?, &self.key[entry.reference].search))
        });
        let mut rulings = rule_on_all(&self.rules, &Vec::from_iter(judged)).into_iter();
        let findings = |entry: &Entry<'_>| {
            let mut findings = match &entry.file {
                Ok(file) => {
                    let ruling = rulings.next().expect("one for each that was judged");
                    let mut findings = self.ruled(entry.reference, file, ruling);
                    self.add_short(&mut findings, entry, file, search);
                    findings
                }
                Err(reason) => self.unjudged(entry.reference, reason.clone()),
            };
            findings.details.path = Some(entry.upload.shown());
            findings
        };
        entries.iter().map(findings).collect()
    }

    fn ruled(&self, reference: usize, file: &JudgedFile, ruling: Ruling) -> Findings {
        let key = &self.key[reference];
        let mut findings =
            Findings::ruled(shown(key.name()), self.policy.worth(), self.rules, file, ruling);
        if findings.mark().failed() {
            let right = self.rules.right_code(key.kind(), &key.search.reference);
            let details = &mut findings.details;
            details.picture =
                Picture::of_code(file, details.explanation.causes, right, &key.search);
        }
        findings
    }

    fn not_found(&self, reference: usize, search: Search, detail: &str) -> Findings {
        Findings::not_found(shown(self.key[reference].name()), self.policy.worth(), search, detail)
    }

    fn unjudged(&self, reference: usize, reason: Reason) -> Findings {
        Findings::unjudged(shown(self.key[reference].name()), self.policy.worth(), reason)
    }

    /// A `.short` file has to pass too. Of several, the first that does not pass counts.
    fn add_short(
        &self,
        findings: &mut Findings,
        entry: &Entry<'_>,
        code: &JudgedFile,
        search: &Search,
    ) {
        let (key, Findings { facts, details, .. }) = (&self.key[entry.reference], findings);
        for short in &entry.shorts {
            let file = short.shown();
            let kind = FileKind::Short { name: &file, code: code.code.as_ref() };
            let (passed, detail, has_remarks) = match self.judge(short, kind, key) {
                Ok(judged) => {
                    // `--accept` concerns the code. Its `.short` only has to hold the text.
                    let rules = Rules { accept: None, ..self.rules };
                    let ruling = rule_on(&rules, &judged, Explanation::default());
                    let holds_the_text = ruling.passed() || !ruling.allowed.is_empty();
                    details.allowed |= ruling.allowed;
                    facts.judged.extend(ruling.decision());
                    (holds_the_text, judged.judgement.detail, judged.has_remarks)
                }
                Err(reason) => (false, facts.unjudged.insert(reason).sentence.clone(), true),
            };
            if details.short.is_none() || !passed {
                details.short = Some(ShortCheck { file, passed, detail, has_remarks });
            }
            if !passed {
                break;
            }
        }
        if details.short.is_none() && self.policy.require_short && key.has_short {
            let file = shown(&key.name().with_extension("short"));
            (facts.absence, facts.unjudged) =
                (search.clone().ok().map(Evidence::Search), search.clone().err());
            let how = if search.is_ok() { "handed in" } else { "found" };
            let detail = format!("{file} was not {how} beside its code file.");
            details.short = Some(ShortCheck { file, passed: false, detail, has_remarks: true });
        }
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
                "Two candidates differ and are equally near: {name} was graded, and {} earns the same.",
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
