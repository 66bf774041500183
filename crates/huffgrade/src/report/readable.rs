//! The report for people.

use anstyle::{AnsiColor, Style};

use super::Row;
use crate::cause;
use crate::grade::Grade;
use crate::verdict::Verdict;

const WRAP_COLUMNS: usize = 96;

pub fn report(rows: &[Row], on_terminal: bool) -> String {
    let coloured = on_terminal
        && !anstyle_query::no_color()
        && anstyle_query::windows::enable_ansi_colors().unwrap_or(true);
    let paint = |style: Style, text: &str| {
        if coloured { format!("{style}{text}{style:#}") } else { text.into() }
    };
    let outcome =
        |row: &Row| if row.passed { AnsiColor::Green } else { AnsiColor::Red }.on_default();

    let cells = rows.iter().map(|row| {
        let short =
            row.short.as_ref().filter(|short| !short.passed).map_or("", |_| "(the .short fails)");
        [
            row.submission.clone(),
            row.file.clone(),
            row.grade.verdict.name().into(),
            if row.passed { "pass" } else { "FAIL" }.into(),
            format!("{}/{}", row.score.0, row.max_score.0),
            format!("{} {short}", cause::names(&row.grade.causes, ", ")).trim().into(),
        ]
    });
    let table = aligned(["submission", "file", "verdict", "result", "score", "causes"], cells);
    let styles = [Style::new().bold()].into_iter().chain(rows.iter().map(outcome));
    let mut lines: Vec<_> = styles.zip(&table).map(|(style, line)| paint(style, line)).collect();

    for row in rows.iter().filter(|row| needs_explaining(row)) {
        lines.push(String::new());
        lines.push(paint(
            outcome(row).bold(),
            &format!("{}, {}: {}", row.submission, row.file, row.grade.verdict.name()),
        ));
        lines.extend(explanation(row).iter().map(|line| format!("  {line}")));
    }
    lines.push(format!(
        "\n{} of {} passed\n",
        rows.iter().filter(|row| row.passed).count(),
        rows.len()
    ));
    lines.join("\n")
}

fn needs_explaining(row: &Row) -> bool {
    !row.passed
        || row.grade.verdict != Verdict::Identical
        || !row.notes.is_empty()
        || row.secret_message.is_some()
}

/// What to tell the student, line by line.
pub fn explanation(row: &Row) -> Vec<String> {
    let mut lines = wrapped(&row.grade.detail);
    if row.grade.unexplained {
        lines.push("No known mistake explains this code.".into());
    }
    lines.extend(
        row.grade
            .causes
            .iter()
            .flat_map(|cause| wrapped(&format!("{}: {}", cause.name(), cause.advice()))),
    );
    lines.extend(differences(&row.grade));
    lines.extend(row.short.iter().map(|short| &short.detail).chain(&row.notes).cloned());
    if let Some(message) = &row.secret_message {
        lines.push("The secret message:".into());
        lines.extend(message.lines().map(|line| format!("  | {line}")));
    }
    lines
}

fn differences(grade: &Grade) -> Vec<String> {
    let heading = match (grade.differences.len(), grade.differing_symbols) {
        (0, _) => return Vec::new(),
        (shown, all) if shown == all => "The symbols that differ:".into(),
        (shown, all) => format!("The first {shown} of {all} symbols that differ:"),
    };
    let code = |code: &Option<String>| match code.as_deref() {
        None => "none".to_owned(),
        Some("") => "empty".to_owned(),
        Some(bits) => bits.to_owned(),
    };
    let cells = grade.differences.iter().map(|found| {
        let line = found.line.map_or("-".into(), |line| line.to_string());
        [
            found.symbol.to_string(),
            found.character.clone(),
            code(&found.expected),
            code(&found.actual),
            line,
        ]
    });
    let table = aligned(["value", "character", "expected", "actual", "line"], cells);
    [heading].into_iter().chain(table.iter().map(|line| format!("  {line}"))).collect()
}

fn aligned<const N: usize>(
    heading: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Vec<String> {
    huffman_cli::terminal::aligned(
        &Vec::from_iter([heading.map(String::from)].into_iter().chain(rows)),
        [false; N],
    )
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WRAP_COLUMNS => line.extend([" ", word]),
            Some(_) => lines.push(format!("  {word}")),
            None => lines.push(word.into()),
        }
    }
    lines
}
