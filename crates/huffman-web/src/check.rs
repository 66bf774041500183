//! What huffgrade says of the files.

use huffman_core::{Code, Counts, EOF};
use huffman_judge::decoding::{self, DecoderOutput};
use huffman_judge::{
    ASSIGNMENTS, Assignment, CannotJudge, CauseSet, Explanation, FileKind, JudgedFile, Reference,
    Ruling, Search, Text, Verdict, WrongTree, code_to_compare, judge, rule_on, rule_on_all,
};
use huffview::comparison;

use crate::dropped::{Dropped, Kind};
use crate::right_files;

pub struct Check<'a> {
    /// What it was checked for.
    pub assignment: &'static Assignment,
    /// An assignment that it is right for, if it is not for the chosen one.
    pub right_for: Option<&'static Assignment>,
    file: &'a Dropped,
    pub text: &'a Dropped,
    search: Search,
    judged: JudgedFile,
    right_code: Code,
    /// It has no causes until [`explain_together`] has found them.
    ruling: Ruling,
}

impl Check<'_> {
    pub fn passed(&self) -> bool {
        self.ruling.passed()
    }

    pub fn verdict(&self) -> Verdict {
        self.judged.judgement.verdict
    }

    /// Each cause with its advice.
    pub fn advice(&self) -> Vec<String> {
        self.ruling.explanation.sentences()
    }

    /// None where the advice says the same.
    pub fn detail(&self) -> Option<&str> {
        let lacks_bytes = !self.ruling.explanation.stray_bytes.missing.is_empty();
        let is_said = lacks_bytes && self.verdict() == Verdict::Invalid;
        if is_said && self.file.kind == Kind::Code {
            None
        } else {
            Some(&self.judged.judgement.detail)
        }
    }

    /// A piece of HTML.
    pub fn trees(&self) -> Option<String> {
        let (causes, right) = (self.ruling.explanation.causes, &self.right_code);
        let theirs = (!self.passed())
            .then(|| WrongTree::of(&self.judged, causes, right, &self.search))??;
        let right = (right.clone(), Some(Counts::of(&self.text.bytes)));
        Some(comparison::render((theirs.code, theirs.counts), Some(right)))
    }
}

/// Each file is evidence about the others that the same program wrote.
pub fn explain_together(mut checks: Vec<&mut Check<'_>>) {
    let program = |check: &Check<'_>| (check.assignment.name, check.file.kind as u8);
    checks.sort_by_key(|check| (program(check), check.file.name.clone()));
    for alike in checks.chunk_by_mut(|one, other| program(one) == program(other)) {
        let rules = alike[0].assignment.rules();
        let rulings = match alike[0].file.kind {
            Kind::Decoded => {
                let all = alike.iter().zip(of_decoded(alike));
                all.map(|(check, why)| rule_on(&rules, &check.judged, why)).collect()
            }
            _ => {
                let files = Vec::from_iter(alike.iter().map(|it| (&it.judged, &it.search)));
                rule_on_all(&rules, &files)
            }
        };
        alike.iter_mut().zip(rulings).for_each(|(check, ruling)| check.ruling = ruling);
    }
}

fn of_decoded(checks: &[&mut Check<'_>]) -> Vec<Explanation> {
    let explain = |check: &&mut Check<'_>| {
        let Check { file, text, search, .. } = &**check;
        decoding::explain(&file.bytes, &text.bytes, &search.reference.code, CauseSet::empty())
    };
    let alone = Vec::from_iter(checks.iter().map(explain));
    let outputs = Vec::from_iter(checks.iter().zip(&alone).map(|(check, alone)| DecoderOutput {
        text: &check.text.bytes,
        code: &check.search.reference.code,
        got: Some(&check.file.bytes),
        is_ordinary: !check.text.bytes.is_empty(),
        alone,
    }));
    let refuted = decoding::refuted_by(&outputs);
    outputs.iter().map(|output| output.explained(refuted)).collect()
}

/// A `.short` file is read with `code`. A file that the chosen assignment does not have is checked
/// for the one that suits it best.
pub fn of<'a>(
    file: &'a Dropped,
    code: Option<&Code>,
    text: &'a Dropped,
    chosen: &'static Assignment,
) -> Result<Check<'a>, CannotJudge> {
    let has_it = |assignment: &&Assignment| {
        right_files::has(assignment, file.kind)
            && code.is_none_or(|code| code.get(EOF).is_some() == assignment.has_eof)
    };
    let own = Some(chosen).filter(has_it).map(|chosen| under(chosen, file, code, text));
    let own = match own.transpose()? {
        Some(check) if check.passed() => return Ok(check),
        other => other,
    };
    let others = ASSIGNMENTS.iter().filter(has_it).filter(|&other| other != chosen);
    let others: Vec<_> =
        others.map(|other| under(other, file, code, text)).collect::<Result<_, _>>()?;
    let best = others.into_iter().min_by_key(|check| (!check.passed(), check.verdict()));
    let right_for = best.as_ref().filter(|best| best.passed()).map(|best| best.assignment);
    Ok(Check { right_for, ..own.or(best).expect("some assignment has each kind of file") })
}

fn under<'a>(
    assignment: &'static Assignment,
    file: &'a Dropped,
    code: Option<&Code>,
    text: &'a Dropped,
) -> Result<Check<'a>, CannotJudge> {
    let kind = match file.kind {
        Kind::Code => FileKind::Code,
        Kind::Short => FileKind::Short { name: &file.name, code },
        Kind::Decoded => FileKind::Decoded,
        _ => assignment.encoded,
    };
    let bytes = if kind == FileKind::BitString { file.bytes.trim_ascii() } else { &file.bytes };
    let search = Search::new(Reference::of_text(Text::of(&text.bytes), assignment.has_eof));
    let rules = assignment.rules();
    let judged = judge(kind, &rules, &search, bytes.into())?;
    let ruling = rule_on(&rules, &judged, Explanation::default());
    let right_code = code_to_compare(kind, &rules, &search, &judged);
    Ok(Check { assignment, right_for: None, file, text, search, judged, right_code, ruling })
}
