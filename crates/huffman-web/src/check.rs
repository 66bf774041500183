//! huffgrade's word on one file.

use std::io::Cursor;

use huffman_core::{Code, EOF};
use huffman_judge::{JudgedFile, Reference, Search, ShortFile, Text, Verdict, explain, packed};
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

/// For any file that has or shows a code of its own.
pub fn of_file(file: &Dropped, text: &Text, assignment: &Assignment) -> Check {
    let with_eof = file.kind == Kind::BitString || (file.kind == Kind::Code && assignment.with_eof);
    let (search, bytes) =
        (Search::new(Reference::of_text(text.clone(), with_eof)), file.bytes.clone());
    let (judged, worst_that_passes) = match file.kind {
        Kind::Zip => (packed::judge_zip(bytes, &search), Verdict::SameCode),
        Kind::Hzip => (packed::judge_hzip(bytes, &search), Verdict::Optimal),
        Kind::BitString => {
            (packed::judge_bit_string(bytes.trim_ascii().into(), &search), Verdict::Optimal)
        }
        _ => (JudgedFile::of_code(bytes, &search.reference), Verdict::SameCode),
    };
    let verdict = judged.judgement.verdict;
    let passed = verdict <= worst_that_passes;
    let has_free_ties = worst_that_passes == Verdict::Optimal;
    let advice = if passed && has_free_ties {
        Vec::new()
    } else {
        explain(&[(&judged, &search)])[0].sentences()
    };

    let right = match file.kind {
        Kind::Zip => Code::from_counts(&text.counts(), assignment.zip_rule()),
        _ => search.reference.code.clone(),
    };
    let subject = |code: &Code| {
        Subject::of_code("", code.clone(), code.get(EOF).map(|_| EOF), Some(text.counts()))
    };
    let theirs = judged
        .code
        .filter(|code| !passed && *code != right && (1..=MAX_DRAWN_LEAVES).contains(&code.len()));
    let trees = theirs.map(|theirs| comparison::render(&subject(&theirs), Some(&subject(&right))));
    Check { passed, verdict: Some(verdict.name()), detail: judged.judgement.detail, advice, trees }
}

pub fn of_short(file: &Dropped, code: &Code, text: &Text) -> Check {
    let open = || Ok(Box::new(Cursor::new(file.bytes.clone())) as _);
    let short = ShortFile { name: file.name.clone(), size: file.bytes.len() as u64, open: &open };
    let check = short.check(Some(code), Some(text));
    Check {
        passed: check.passed,
        verdict: None,
        detail: check.detail,
        advice: Vec::new(),
        trees: None,
    }
}
