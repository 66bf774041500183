//! The report for people: a table, and then an explanation for each result that needs one.

use anstyle::{AnsiColor, Style};
use huffman_cli::terminal::aligned;
use huffman_judge::{Cause, Verdict};

use super::words;
use crate::results::{Results, Row};

pub fn report(results: &Results, on_terminal: bool) -> String {
    let rows = &results.rows;
    let coloured = on_terminal
        && !anstyle_query::no_color()
        && anstyle_query::windows::enable_ansi_colors().unwrap_or(true);
    let paint = |style: Style, text: &str| {
        if coloured { format!("{style}{text}{style:#}") } else { text.into() }
    };

    let mut table =
        vec![["submission", "file", "verdict", "result", "score", "causes"].map(String::from)];
    table.extend(rows.iter().map(cells));
    let styles = [Style::new().bold()].into_iter().chain(rows.iter().map(colour));
    let mut lines: Vec<_> =
        styles.zip(aligned(&table, [false; 6])).map(|(style, line)| paint(style, &line)).collect();

    let mut explained: Vec<(&Row, Vec<String>)> = Vec::new();
    for row in rows.iter().filter(|row| needs_explaining(row)) {
        let explanation = words::explanation(row);
        // One compile error fails every text, and is told once.
        explained.retain(|(earlier, _)| earlier.seat == row.seat);
        if row.failure.is_some()
            && explained.iter().any(|(_, earlier)| earlier.starts_with(&explanation))
        {
            continue;
        }
        let heading = format!("{}, {}: {}", who(row), row.file, row.judgement.verdict.name());
        lines.extend([String::new(), paint(colour(row).bold(), &heading)]);
        lines.extend(explanation.iter().map(|line| format!("  {line}")));
        explained.push((row, explanation));
    }
    let required = || rows.iter().filter(|row| row.required);
    let passed = required().filter(|row| row.passed).count();
    lines.extend(results.seed.map(|seed| format!("\n{}", words::seed(seed))));
    lines.push(format!("\n{passed} of {} passed\n", required().count()));
    lines.join("\n")
}

fn cells(row: &Row) -> [String; 6] {
    let failure = row.failure.iter().map(|failure| failure.kind.name());
    let mut causes = Vec::from_iter(
        failure.chain(row.explanation.causes.iter().map(Cause::name)).map(String::from),
    );
    causes.extend(
        row.explanation
            .alternatives()
            .filter(|_| row.explanation.is_one_of_the_possible())
            .map(|alternatives| format!("one of {alternatives}")),
    );
    let short =
        row.short.as_ref().filter(|short| !short.passed).map_or("", |_| "(the .short fails)");
    let result = match (row.passed, row.required) {
        (true, _) => "pass",
        (false, true) => "FAIL",
        (false, false) => "fail",
    };
    [
        who(row),
        row.file.clone(),
        row.judgement.verdict.name().into(),
        result.into(),
        format!("{}/{}", row.score.0, row.max_score.0),
        format!("{} {short}", causes.join(", ")).trim().into(),
    ]
}

/// The submission, with its student where its own name does not tell.
fn who(row: &Row) -> String {
    let student = (!row.submission.starts_with(&row.student)).then_some(&*row.student);
    let remarks = Vec::from_iter(student.into_iter().chain(row.late.then_some("late")));
    match remarks.is_empty() {
        true => row.submission.clone(),
        false => format!("{} ({})", row.submission, remarks.join(", ")),
    }
}

fn colour(row: &Row) -> Style {
    match (row.passed, row.required) {
        (true, _) => AnsiColor::Green,
        (false, true) => AnsiColor::Red,
        (false, false) => AnsiColor::Yellow,
    }
    .on_default()
}

fn needs_explaining(row: &Row) -> bool {
    !row.passed
        || row.judgement.verdict != Verdict::Identical
        || !row.notes.is_empty()
        || row.secret_message.is_some()
        || row.short.as_ref().is_some_and(|short| short.has_remarks)
        || row.allowed.len() + row.explanation.causes.len() > 0
        || row.failure.is_some()
}
