//! huffgrade's word on one file.

use huffman_core::{Code, EOF};
use huffman_judge::{
    ASSIGNMENTS, Assignment, CannotJudge, FileKind, Reference, Search, Text, Verdict, WrongTree,
    code_to_compare, judge, rule_on_all,
};
use huffview::{Subject, comparison};

use crate::dropped::{Dropped, Kind};
use crate::right_files;

pub struct Check {
    /// What it was checked for.
    pub assignment: &'static Assignment,
    /// An assignment that it is right for, if it is not for the chosen one.
    pub right_for: Option<&'static Assignment>,
    pub passed: bool,
    pub verdict: Verdict,
    pub detail: Option<String>,
    /// Each cause with its advice.
    pub advice: Vec<String>,
    /// A piece of HTML.
    pub trees: Option<String>,
}

/// A `.short` file is read with `code`. A file that the chosen assignment does not have is checked
/// for the one that suits it best.
pub fn of(
    file: &Dropped,
    code: Option<&Code>,
    text: &[u8],
    chosen: &'static Assignment,
) -> Result<Check, CannotJudge> {
    let text = Text::of(text);
    let has_it = |assignment: &&Assignment| {
        right_files::has(assignment, file.kind)
            && code.is_none_or(|code| code.get(EOF).is_some() == assignment.has_eof)
    };
    let own = Some(chosen).filter(has_it).map(|chosen| under(chosen, file, code, &text));
    let own = match own.transpose()? {
        Some(check) if check.passed => return Ok(check),
        other => other,
    };
    let others = ASSIGNMENTS.iter().filter(has_it).filter(|&other| other != chosen);
    let others: Vec<_> =
        others.map(|other| under(other, file, code, &text)).collect::<Result<_, _>>()?;
    let best = others.into_iter().min_by_key(|check| (!check.passed, check.verdict));
    let right_for = best.as_ref().filter(|best| best.passed).map(|best| best.assignment);
    Ok(Check { right_for, ..own.or(best).expect("some assignment has each kind of file") })
}

fn under(
    assignment: &'static Assignment,
    file: &Dropped,
    code: Option<&Code>,
    text: &Text,
) -> Result<Check, CannotJudge> {
    let (kind, bytes) = match file.kind {
        Kind::Code => (FileKind::Code, &file.bytes[..]),
        Kind::Short => (FileKind::Short { name: &file.name, code }, &file.bytes[..]),
        Kind::Zip => (FileKind::Zip, &file.bytes[..]),
        Kind::Hzip => (FileKind::Hzip, &file.bytes[..]),
        Kind::BitString => (FileKind::BitString, file.bytes.trim_ascii()),
        _ => (FileKind::Decoded, &file.bytes[..]),
    };
    let search = Search::new(Reference::of_text(text.clone(), assignment.has_eof));
    let rules = assignment.rules();
    let judged = judge(kind, &rules, &search, bytes.into())?;
    let ruling = rule_on_all(&rules, &[(&judged, &search)]).remove(0);

    let right = code_to_compare(kind, &rules, &search, &judged);
    let wrong_tree = || WrongTree::of(&judged, ruling.explanation.causes, &right, &search);
    let trees = (!ruling.passed()).then(wrong_tree).flatten().map(|theirs| {
        let eof = right.get(EOF).map(|_| EOF);
        let right = Subject::of_code("", right, eof, Some(text.counts()));
        comparison::render(&Subject::of_leaves(theirs.code, theirs.counts.as_deref()), Some(&right))
    });
    let is_in_the_advice = matches!(kind, FileKind::Code)
        && judged.judgement.verdict == Verdict::Invalid
        && ruling.explanation.lists_missing_bytes();
    Ok(Check {
        assignment,
        right_for: None,
        passed: ruling.passed(),
        verdict: judged.judgement.verdict,
        detail: Some(judged.judgement.detail).filter(|_| !is_in_the_advice),
        advice: ruling.explanation.sentences(),
        trees,
    })
}
