//! huffgrade's word on one file.

use huffman_core::{Code, EOF};
use huffman_judge::{FileKind, Reference, Search, Text, judge, rule_on_all};
use huffview::{Subject, comparison};

use crate::assignment::Assignment;
use crate::dropped::{Dropped, Kind};

/// Twice what any text needs. A larger tree is no attempt at the right one.
const MAX_DRAWN_LEAVES: usize = 512;

pub struct Check {
    pub passed: bool,
    /// The verdict's name, which a `.short` file does not get.
    pub verdict: Option<&'static str>,
    pub detail: String,
    /// Each cause with its advice.
    pub advice: Vec<String>,
    /// A piece of HTML.
    pub trees: Option<String>,
}

/// A `.short` file is read with `code`. None if nothing can be said of the file.
pub fn of(file: &Dropped, code: &Code, text: &Text, assignment: &Assignment) -> Option<Check> {
    let (kind, bytes) = match file.kind {
        Kind::Code => (FileKind::Code, &file.bytes[..]),
        Kind::Short => (FileKind::Short { name: &file.name, code: Some(code) }, &file.bytes[..]),
        Kind::Zip => (FileKind::Zip, &file.bytes[..]),
        Kind::Hzip => (FileKind::Hzip, &file.bytes[..]),
        Kind::BitString => (FileKind::BitString, file.bytes.trim_ascii()),
        Kind::Text | Kind::Archive => return None,
    };
    let with_eof = file.kind == Kind::BitString || (file.kind == Kind::Code && assignment.with_eof);
    let (search, rules) =
        (Search::new(Reference::of_text(text.clone(), with_eof)), assignment.rules());
    let judged = judge(kind, &rules, &search, bytes.into()).ok()?;
    let ruling = rule_on_all(&rules, &[(&judged, &search)]).remove(0);

    let right = rules.right_code(kind, &search.reference);
    let subject = |code: &Code| {
        Subject::of_code("", code.clone(), code.get(EOF).map(|_| EOF), Some(text.counts()))
    };
    let theirs = judged.code.filter(|code| {
        !ruling.passed && *code != right && (1..=MAX_DRAWN_LEAVES).contains(&code.len())
    });
    Some(Check {
        passed: ruling.passed,
        verdict: (file.kind != Kind::Short).then(|| judged.judgement.verdict.name()),
        detail: judged.judgement.detail,
        advice: ruling.explanation.sentences(),
        trees: theirs.map(|theirs| comparison::render(&subject(&theirs), Some(&subject(&right)))),
    })
}
