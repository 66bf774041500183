//! What a student is told about one result.

use huffman_cli::terminal::aligned;
use huffman_judge::{Explanation, Judgement};
use itertools::{Itertools, chain};

use super::problem::Problem;
use super::rubric;
use crate::result::{Row, SmallCase};

const WRAP_COLUMNS: usize = 96;

/// Everything about one row, line by line.
pub fn explanation(row: &Row) -> Vec<String> {
    [what_and_why(row, &row.details.explanation), remarks_and_message(row)].concat()
}

/// Everything about the problems that one row leads, and the further files that have them.
pub fn problems(problems: &[&Problem<'_>]) -> Vec<String> {
    let (lead, mut why) = (problems[0].lead, problems[0].explanation.clone());
    why.causes = problems.iter().map(|problem| problem.explanation.causes).collect();
    let mut lines = [what_and_why(lead, &why), remarks_and_message(lead)].concat();
    for problem in problems {
        let others = problem.files().skip(1).join(", ");
        let has_more = !problem.causes().is_empty()
            && (lead.causes() - why.form).len() > problem.causes().len();
        let what = if has_more {
            format!("{} also", huffman_judge::names(problem.causes(), " and "))
        } else {
            "The same".into()
        };
        if !others.is_empty() {
            lines.extend(wrapped(&format!("{what} shows in {others}.")));
        }
        lines.extend(skipped(problem).iter().flat_map(|sentence| wrapped(sentence)));
    }
    lines
}

/// What was not run because of a problem.
pub fn skipped(problem: &Problem<'_>) -> Option<String> {
    let files = problem.skipped.iter().map(|row| &row.file).join(", ");
    (!files.is_empty()).then(|| format!("Because of it, these could not be tried: {files}."))
}

pub fn verdict(row: &Row) -> &'static str {
    row.mark.reason().map_or(row.verdict().name(), |_| "not graded")
}

/// As in `0/1`, or a dash.
pub fn score(row: &Row) -> String {
    row.mark.score().map_or("-".into(), |score| format!("{score}/{}", row.mark.max_score()))
}

fn what_and_why(row: &Row, why: &Explanation) -> Vec<String> {
    let mut lines = wrapped(&row.details.judgement.detail);
    lines.extend(printed(row).map(quoted));
    lines.extend(why.sentences().iter().flat_map(|sentence| wrapped(sentence)));
    lines.extend(differences(&row.details.judgement));
    lines.extend(row.details.small_case.iter().flat_map(|case| small_case(case, row)));
    lines
}

/// The lines that matter of what the compiler or the program printed.
pub fn printed(row: &Row) -> impl Iterator<Item = &String> {
    row.details.printed.iter().chain(row.error_lines())
}

/// What concerns this row alone, whatever its mistakes are.
pub fn remarks_and_message(row: &Row) -> Vec<String> {
    let mut lines = Vec::from_iter(remarks(row));
    if let Some(message) = &row.secret_message {
        lines.push("The secret message:".into());
        lines.extend(message.lines().map(quoted));
    }
    lines
}

/// Whether [`remarks_and_message`] has more to say than that all is well.
pub fn has_remarks(row: &Row) -> bool {
    !row.notes.is_empty()
        || (!row.details.allowed.is_empty() && row.mark.passed())
        || row.secret_message.is_some()
        || row.details.short.as_ref().is_some_and(|short| short.has_remarks)
}

/// The particulars on one line, without the advice.
pub fn summary(row: &Row) -> String {
    let (details, why) = (&row.details, &row.details.explanation);
    let said =
        chain!([&details.judgement.detail], row.error_lines().first(), details.printed.last());
    chain!(said.cloned(), why.possibilities(), why.hints.clone(), remarks(row)).join(" ")
}

pub fn remarks(row: &Row) -> impl Iterator<Item = String> {
    let allowed = (row.mark.passed() && !row.details.allowed.is_empty()).then(|| {
        format!("It passes because {} is allowed.", huffman_judge::names(row.details.allowed, ", "))
    });
    let short = row.details.short.as_ref().map(|short| short.detail.clone());
    chain!(short, allowed, rubric::credit(row), row.notes.clone())
}

fn quoted(line: impl std::fmt::Display) -> String {
    format!("  | {line}")
}

fn small_case(case: &SmallCase, row: &Row) -> Vec<String> {
    let mut lines = vec!["A small case:".into(), format!("  input     \"{}\"", case.input)];
    lines.extend(case.expected.iter().map(|expected| format!("  expected  \"{expected}\"")));
    let got = case.got.as_ref().map_or("no file".into(), |got| format!("\"{got}\""));
    let ending = String::from_iter(case.failure.iter().map(|it| format!(" ({})", it.kind.name())));
    lines.push(match &case.got {
        Some(sentence) if case.is_in_words => format!("  result    {sentence}"),
        _ => format!("  got       {got}{ending}"),
    });
    if row.failure.as_ref().is_none_or(|failure| failure.lines.is_empty()) {
        lines.extend(case.failure.iter().flat_map(|it| &it.lines).map(quoted));
    }
    lines
}

pub fn differences(judgement: &Judgement) -> Vec<String> {
    let heading = match (judgement.differences.len(), judgement.differing_symbols) {
        (0, _) => return Vec::new(),
        (shown, all) if shown == all => "The symbols that differ:".into(),
        (shown, all) => format!("The first {shown} of {all} symbols that differ:"),
    };
    let code = |code: &Option<String>| match code.as_deref() {
        None => "none".to_owned(),
        Some("") => "empty".to_owned(),
        Some(bits) => bits.to_owned(),
    };
    let mut table = vec![["value", "character", "expected", "actual", "line"].map(String::from)];
    table.extend(judgement.differences.iter().map(|found| {
        let (expected, actual) = (code(&found.expected), code(&found.actual));
        let line = found.line.map_or("-".into(), |line| line.to_string());
        [found.symbol.to_string(), found.character.clone(), expected, actual, line]
    }));
    chain!([heading], aligned(&table, [false; 5]).into_iter().map(|line| format!("  {line}")))
        .collect()
}

pub fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    // Code in backquotes stays on one line.
    let mut is_code = false;
    let ends_word = |found| {
        is_code ^= found == '`';
        found == ' ' && !is_code
    };
    for word in text.split(ends_word) {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WRAP_COLUMNS => line.extend([" ", word]),
            Some(_) => lines.push(format!("  {word}")),
            None => lines.push(word.into()),
        }
    }
    lines
}

/// For a student to quote, who has no flags.
pub fn seed_for_a_student(seed: u64) -> String {
    format!("The texts were made from the seed {seed}.")
}

/// How to get the same texts again.
pub fn seed(seed: u64) -> String {
    format!("The texts were made with --seed {seed}.")
}
