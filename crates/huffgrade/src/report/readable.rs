//! The `text` report: a table of every row, and then each of a student's mistakes once.

use huffman_cli::terminal::aligned;
use huffman_judge::{Cause, Verdict};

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
    let mut lines: Vec<_> = styles
        .zip(aligned(&table, [false; 6]))
        .map(|(style, line)| painter.paint(style, &line))
        .collect();

    for digest in Digest::of_each(results) {
        for (row, explanation) in
            digest.rows.iter().filter_map(|row| Some((row, explanation(row, &digest)?)))
        {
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
    let led =
        Vec::from_iter(digest.problems.iter().filter(|problem| std::ptr::eq(problem.lead, row)));
    if !led.is_empty() {
        let for_staff =
            led.iter().flat_map(|problem| problem.explanation.causes).filter_map(Cause::for_staff);
        return Some(
            words::problems(&led).into_iter().chain(for_staff.map(String::from)).collect(),
        );
    }
    let mut repeats =
        digest.problems.iter().flat_map(|problem| problem.others.iter().chain(&problem.skipped));
    if repeats.any(|&other| std::ptr::eq(other, row)) {
        // Under the heading of a failure, a remark alone would read as its cause.
        let detail = if row.mark.failed() {
            words::wrapped(&row.details.judgement.detail)
        } else {
            Vec::new()
        };
        return words::has_remarks(row).then(|| [detail, words::remarks_and_message(row)].concat());
    }
    (row.verdict() != Verdict::Identical || words::has_remarks(row))
        .then(|| words::explanation(row))
}

fn cells(row: &Row) -> [String; 6] {
    let failure = row.step_error().into_iter().map(|(name, _)| name);
    let why = &row.details.explanation;
    let mut causes = Vec::from_iter(
        failure.chain((why.causes - why.form).iter().map(Cause::name)).map(String::from),
    );
    causes.extend(
        row.details
            .explanation
            .alternatives()
            .filter(|_| row.details.explanation.is_one_of_the_possible())
            .map(|alternatives| format!("one of {alternatives}")),
    );
    // The form alone would not have failed it.
    let is_wrong = row.mark.failed() && row.verdict() > Verdict::SameCode;
    causes.extend(
        (is_wrong && causes.is_empty() && !why.form.is_empty()).then(|| "unexplained".into()),
    );
    causes.extend((why.causes & why.form).iter().map(|cause| cause.name().into()));
    let short = row
        .details
        .short
        .as_ref()
        .filter(|short| !short.passed && row.mark.failed())
        .map_or("", |_| "(the .short fails)");
    let result = match row.mark.outcome() {
        Outcome::Passed => "pass",
        Outcome::Failed(_) if row.mark.is_required() => "FAIL",
        Outcome::Failed(_) => "fail",
        Outcome::NotGraded(_) => "not graded",
    };
    [
        who(row),
        row.file.clone(),
        row.mark.reason().map_or(row.verdict().name(), |_| "-").into(),
        result.into(),
        words::score(row),
        format!("{} {short}", causes.join(", ")).trim().into(),
    ]
}

/// The submission, with its student where its own name does not tell.
fn who(row: &Row) -> String {
    let Student { name, submission, late, .. } = &row.student;
    let name = (!submission.starts_with(name)).then_some(&**name);
    let remarks = Vec::from_iter(name.into_iter().chain(late.then_some("late")));
    if remarks.is_empty() {
        submission.clone()
    } else {
        format!("{submission} ({})", remarks.join(", "))
    }
}
