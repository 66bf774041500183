//! Grading the files that a student handed in: choose each, have it judged, explain, and score.

use std::cmp::Reverse;
use std::path::Path;

use anyhow::{Context, Result};
use huffgrade_sites::names::{best_match, copy_number, folded};
use huffgrade_sites::{Candidates, CompleteSearch, Contents, Node, Upload, WantedFiles};
use huffman_cli::is_standard_stream;
use huffman_cli::terminal::shown;
use huffman_judge::{
    Explanation, FileKind, JudgedFile, Rules, Ruling, code_to_compare, judge, rule_on, rule_on_all,
};
use itertools::Itertools;

use super::handed_in::{read, shorts_beside};
use super::policy::Policy;
use super::secret::Secret;
use crate::key::{KeyFile, beside};
use crate::result::{Evidence, Findings, Picture, Reason, ReasonKind, Searched, ShortCheck};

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
        let is_on_disk = !is_standard_stream(path);
        if is_on_disk && let Some(search) = CompleteSearch::for_file(path, wanted) {
            let detail = match wanted.belongs_to_staff(&code.node) {
                true => "This is the reference's own file, not a student's.",
                false => NOT_HANDED_IN,
            };
            return Ok(self.blank(reference).not_found(Ok(search), detail));
        }
        let short = if is_on_disk { beside(&stem, "short").map(|it| upload(&it)) } else { None };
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
            if found.best.len() > MAX_COMPARED_CANDIDATES {
                continue;
            }
            for &code in &found.best {
                let shorts = shorts_beside(code, &self.names[at], &self.names, contents);
                entries.push(self.entry(at, code, shorts));
            }
        }
        let mut graded = entries.iter().zip(self.findings(&entries, &search)).peekable();

        let mut files = Vec::new();
        for (at, found) in candidates.iter().enumerate() {
            let mut tied = graded.peeking_take_while(|it| it.0.reference == at).collect_vec();
            let share = |file: &Findings| file.mark().share().unwrap_or(-1.0);
            tied.sort_by_key(|(_, file)| Reverse(file.details.judgement.verdict));
            tied.sort_by(|one, other| share(&one.1).total_cmp(&share(&other.1)));
            let rivalry =
                Reason::of_rivals(tied.iter().map(|it| (share(&it.1), it.0.upload.shown())));
            files.push(match (tied.into_iter().next(), found.best.len()) {
                (Some((entry, mut file)), _) => {
                    if rivalry.is_none() {
                        file.notes.extend(self.note_on_choice(entry, found));
                    }
                    file.facts.doubt =
                        contents.could_replace(entry.upload).map(Reason::from).or(rivalry);
                    file
                }
                (None, 0) => {
                    let nearest = contents.nearest_names(&self.names[at], |it| self.is_taken(it));
                    let file = self.blank(at).not_found(search.clone(), NOT_HANDED_IN);
                    Findings { notes: Vec::from_iter(nearest), ..file }
                }
                (None, count) => {
                    let why = format!("{count} files have that name.");
                    self.blank(at).unjudged(Reason::new(ReasonKind::Undecided, why))
                }
            });
        }
        files[0].notes.extend(contents.notes.iter().cloned());
        Secret::find(contents, &self.names, self.policy.bonus).add_to(&mut files);
        files
    }

    /// The copies of each reference.
    fn candidates<'c>(&self, contents: &'c Contents) -> Vec<Candidates<'c>> {
        let name_of =
            |file: &&Upload| Some(&self.names[best_match(&folded(&file.path), &self.names)?]);
        let copies = contents.files.iter().into_group_map_by(name_of);
        let of_name = |name| copies.get(&Some(name)).into_iter().flatten().copied();
        self.names.iter().map(|name| Candidates::among(of_name(name), name)).collect()
    }

    fn entry(&self, reference: usize, upload: &'a Upload, shorts: Vec<&'a Upload>) -> Entry<'a> {
        let key = &self.key[reference];
        let shorts = if key.assignment.has_code_file() { shorts } else { Vec::new() };
        Entry { reference, upload, file: self.judge(upload, key.kind(), key), shorts }
    }

    fn judge(&self, upload: &Upload, kind: FileKind, key: &KeyFile) -> Result<JudgedFile, Reason> {
        let bytes = read(upload, kind, Some(&key.search.reference))?;
        Ok(judge(kind, &self.rules, &key.search, bytes)?)
    }

    fn findings(&self, entries: &[Entry<'_>], search: &Searched) -> Vec<Findings> {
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
                Err(reason) => self.blank(entry.reference).unjudged(reason.clone()),
            };
            findings.details.path = Some(entry.upload.shown());
            findings
        };
        entries.iter().map(findings).collect()
    }

    fn ruled(&self, reference: usize, file: &JudgedFile, ruling: Ruling) -> Findings {
        let key = &self.key[reference];
        let mut findings = self.blank(reference).ruled(self.rules, file, ruling);
        if findings.mark().failed() {
            let right = code_to_compare(key.kind(), &self.rules, &key.search, file);
            let details = &mut findings.details;
            details.picture =
                Picture::of_code(file, details.explanation.causes, right, &key.search);
        }
        findings
    }

    /// The findings for a reference before anything is known.
    fn blank(&self, reference: usize) -> Findings {
        Findings::of(shown(self.key[reference].name()), self.policy.worth())
    }

    /// A `.short` file has to pass too. Of several, the first that does not pass counts.
    fn add_short(
        &self,
        findings: &mut Findings,
        entry: &Entry<'_>,
        code: &JudgedFile,
        search: &Searched,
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
        let mut others = found.best.iter().filter(|&&other| !std::ptr::eq(other, graded));
        let rival = found.others.iter().take(MAX_COMPARED_CANDIDATES).find(differs);
        let mut notes = Vec::new();
        if let Some(other) = others.find(differs).map(|it| it.shown()) {
            let near = "Two candidates differ and are equally near";
            notes.push(format!("{near}: {name} was graded, and {other} earns the same."));
        } else if let Some(other) = rival.map(|it| it.shown()) {
            notes.push(format!("Two candidates differ: {name} was graded, and {other} was not."));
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
