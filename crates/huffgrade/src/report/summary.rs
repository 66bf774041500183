//! The `summary` report: a line for each student of a class, or one student's own view.

use anstyle::Style;
use huffman_cli::terminal::{aligned, counted};
use huffman_judge::Verdict;
use itertools::Itertools;

use super::class::{commonest, needs_a_look, unjudged_zeros, with_names};
use super::digest::Digest;
use super::paint::{BOLD, GREEN, Painter, RED, YELLOW, colour_of};
use super::{rubric, words};
use crate::result::{FailureKind, Results, Row};

pub fn report(results: &Results, painter: Painter) -> String {
    let class = Digest::of_each(results);
    let is_one_submission = results.rows.iter().map(|row| &row.student.submission).all_equal();
    let (mut parts, doubts) = match class.first() {
        Some(student) if is_one_submission => {
            let mut doubts = with_names(&class, unjudged_zeros(&class));
            doubts.extend(
                student.rows.iter().find_map(|row| Some(row.mark.reason()?.remedy?.into())),
            );
            (of_student(student, painter), [doubts, results.warnings.clone()].concat())
        }
        _ => (of_class(&class, painter), with_names(&class, needs_a_look(&class, results))),
    };
    parts.extend(tie_rules(&class, results));
    if !doubts.is_empty() {
        let lines = doubts.iter().flat_map(|doubt| words::wrapped(doubt));
        parts.push(section(painter.paint(YELLOW.bold(), "Needs a look"), lines));
    }
    parts.extend(results.seed.map(words::seed));
    parts.join("\n\n") + "\n"
}

fn of_class(class: &[Digest<'_>], painter: Painter) -> Vec<String> {
    let mut table = vec![["student", "score", "what is wrong"].map(String::from)];
    for digest in class {
        let late = if digest.student().late { " (late)" } else { "" };
        let name = format!("{}{late}", digest.student().name);
        table.push([name, digest.score(), digest.what_is_wrong().join("; ")]);
    }
    let styles = [BOLD].into_iter().chain(class.iter().map(colour));
    let table = styles.zip(aligned(&table, [false, true, false]));
    let mut parts = vec![table.map(|(style, line)| painter.paint(style, &line)).join("\n")];

    let full = class.iter().filter(|digest| digest.has_full_marks()).count();
    let not_graded = match class.iter().filter(|digest| !digest.was_graded()).count() {
        0 => String::new(),
        count => format!("\nNot graded: {count}"),
    };
    let students = counted(class.len() as u64, "student");
    parts.push(format!("Full marks: {full} of {students}{not_graded}"));
    let mistakes =
        commonest(class).into_iter().map(|(mistake, students)| [students.to_string(), mistake]);
    let mistakes = aligned(&Vec::from_iter(mistakes), [true, false]);
    if !mistakes.is_empty() {
        parts.push(section(painter.paint(BOLD, "Mistakes, by how many made them"), mistakes));
    }
    parts
}

fn of_student(digest: &Digest<'_>, painter: Painter) -> Vec<String> {
    let score = if digest.was_graded() { digest.score() } else { "not graded".into() };
    let mut opening =
        vec![painter.paint(colour(digest), &format!("{}: {score}", digest.student().name))];
    let passed = digest.rows.iter().filter(|row| row.mark.passed()).map(|row| &row.file).join(", ");
    if !passed.is_empty() {
        opening.extend(words::wrapped(&format!("Passed: {passed}")));
    }
    opening.extend(rubric::sums(digest.rows).iter().flat_map(|sum| words::wrapped(sum)));
    let mut parts = vec![opening.join("\n")];

    for problem in &digest.problems {
        let cost = if problem.is_costly() { "" } else { ", which costs nothing" };
        let heading = format!("{}: {}{cost}", problem.lead.file, problem.title());
        let heading = painter.paint(colour_of(problem.lead).bold(), &heading);
        parts.push(section(heading, words::problems(&[problem])));
    }
    let is_lead = |row| digest.problems.iter().any(|problem| std::ptr::eq(problem.lead, row));
    for row in digest.rows.iter().filter(|&row| words::has_remarks(row) && !is_lead(row)) {
        parts.push(section(painter.paint(BOLD, &row.file), words::remarks_and_message(row)));
    }
    parts
}

fn colour(digest: &Digest<'_>) -> Style {
    match digest {
        _ if !digest.was_graded() => YELLOW,
        _ if digest.has_full_marks() => GREEN,
        _ => RED,
    }
}

/// What is at stake where 0x0BC0 files were graded and staff have not chosen a tie rule.
fn tie_rules(class: &[Digest<'_>], results: &Results) -> Option<String> {
    let has_zip = results.rows.iter().any(|row| row.details.puff_jar_reads_it.is_some());
    if results.has_a_tie_rule || !has_zip {
        return None;
    }
    let is_unreadable =
        |row: &Row| row.mark.is_required() && row.details.puff_jar_reads_it == Some(false);
    let would_pass = |row: &Row| {
        let has_ended = row.failure_kind().is_none_or(|kind| kind == FailureKind::Crash);
        !row.mark.is_costly() || (row.verdict() <= Verdict::Optimal && has_ended)
    };
    let graded = class.iter().filter(|digest| digest.was_graded());
    let (passing, failing): (Vec<_>, Vec<_>) = graded.partition(|digest| digest.has_full_marks());
    let unreadable = passing.iter().filter(|digest| digest.rows.iter().any(is_unreadable));
    let optimal = failing.iter().filter(|it| it.rows.iter().all(would_pass));
    let unreadable = counted(unreadable.count() as u64, "passing student");
    let optimal = counted(optimal.count() as u64, "failing student");
    Some(format!(
        "Puff.jar could not read the files of {unreadable}; --ties jar would fail them.\n\
         {optimal} would pass with --accept optimal."
    ))
}

fn section(heading: String, lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().fold(heading, |section, line| section + "\n  " + &line)
}
