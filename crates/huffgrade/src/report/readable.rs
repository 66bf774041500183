//! The `text` report: a table of every row, and then each of a student's mistakes once.

use huffman_cli::terminal::aligned;
use huffman_judge::{Cause, Verdict};
use itertools::Itertools;

use super::digest::Digest;
use super::paint::{BOLD, Painter, colour_of};
use super::words;
use crate::result::{Outcome, Results, Row, Student};

pub fn report(results: &Results, painter: Painter) -> String {
    let rows = &results.rows;
    let mut table =
        vec![["submission", "file", "verdict", "result", "score", "causes"].map(String::from)];
    table.extend(rows.iter().map(cells));
    let styles = [BOLD].into_iter().chain(rows.iter().map(colour_of));
    let table = styles.zip(aligned(&table, [false; 6]));
    let mut lines = table.map(|(style, line)| painter.paint(style, &line)).collect_vec();
    for digest in Digest::of_each(results) {
        for row in digest.rows {
            let Some(explanation) = explanation(row, &digest) else { continue };
            let heading = format!("{}, {}: {}", who(row), row.file, words::verdict(row));
            lines.extend([String::new(), painter.paint(colour_of(row).bold(), &heading)]);
            lines.extend(explanation.iter().map(|line| format!("  {line}")));
        }
    }
    let required = || rows.iter().filter(|row| row.mark.is_required());
    let passed = required().filter(|row| row.mark.passed()).count();
    let not_graded = match required().filter(|row| row.mark.reason().is_some()).count() {
        0 => String::new(),
        count => format!(", {count} not graded"),
    };
    lines.extend(results.seed.map(|seed| format!("\n{}", words::seed(seed))));
    lines.push(format!("\n{passed} of {} passed{not_graded}\n", required().count()));
    lines.join("\n")
}

/// None for a row of which all has been said, or that needs no word.
fn explanation(row: &Row, digest: &Digest<'_>) -> Option<Vec<String>> {
    let led = digest.problems.iter().filter(|it| std::ptr::eq(it.lead, row)).collect_vec();
    if !led.is_empty() {
        let causes = led.iter().flat_map(|problem| problem.explanation.causes);
        let for_staff = causes.filter_map(Cause::for_staff).map(String::from);
        return Some(words::problems(&led).into_iter().chain(for_staff).collect());
    }
    let mut repeats =
        digest.problems.iter().flat_map(|problem| problem.others.iter().chain(&problem.skipped));
    if repeats.any(|&other| std::ptr::eq(other, row)) {
        // Under the heading of a failure, a remark alone would read as its cause.
        let detail = row.mark.failed().then(|| words::wrapped(&row.details.judgement.detail));
        let lines = [detail.unwrap_or_default(), words::remarks_and_message(row)].concat();
        return words::has_remarks(row).then_some(lines);
    }
    (row.verdict() != Verdict::Identical || words::has_remarks(row))
        .then(|| words::explanation(row))
}

/// The names of all that is wrong with a row.
fn causes(row: &Row) -> String {
    let (why, name) = (&row.details.explanation, |cause: Cause| cause.name().to_owned());
    let mut causes = Vec::from_iter(row.step_error().map(|(name, _)| name.to_owned()));
    causes.extend((why.causes - why.form).iter().map(name));
    let alternatives = if why.is_one_of_the_possible() { why.alternatives() } else { None };
    causes.extend(alternatives.map(|alternatives| format!("one of {alternatives}")));
    // The form alone would not have failed it.
    let is_wrong = row.mark.failed() && row.verdict() > Verdict::SameCode;
    if is_wrong && causes.is_empty() && !why.form.is_empty() {
        causes.push("unexplained".into());
    }
    causes.extend((why.causes & why.form).iter().map(name));
    let short_fails = row.mark.failed() && row.details.short.as_ref().is_some_and(|it| !it.passed);
    (causes.join(", ") + if short_fails { " (the .short fails)" } else { "" }).trim().into()
}

fn cells(row: &Row) -> [String; 6] {
    let result = match row.mark.outcome() {
        Outcome::Passed => "pass",
        Outcome::Failed(_) if row.mark.is_required() => "FAIL",
        Outcome::Failed(_) => "fail",
        Outcome::NotGraded(_) => "not graded",
    };
    let verdict = row.mark.reason().map_or(row.verdict().name(), |_| "-");
    [who(row), row.file.clone(), verdict.into(), result.into(), words::score(row), causes(row)]
}

/// The submission, with its student where its own name does not tell.
fn who(row: &Row) -> String {
    let Student { name, submission, late, .. } = &row.student;
    let name = (!submission.starts_with(name)).then_some(&**name);
    let remarks = name.into_iter().chain(late.then_some("late")).join(", ");
    if remarks.is_empty() { submission.clone() } else { format!("{submission} ({remarks})") }
}
