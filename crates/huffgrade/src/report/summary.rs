//! The `summary` report: a line for each student of a class, or one student's own view.

use huffman_cli::terminal::{aligned, counted};

use super::digest::{Digest, commonest, needs_a_look};
use super::paint::{BOLD, GREEN, Painter, RED, YELLOW, colour_of};
use super::words;
use crate::results::Results;

pub fn report(results: &Results, painter: Painter) -> String {
    let class = Digest::of_each(results);
    let is_one_submission =
        results.rows.iter().all(|row| row.submission == results.rows[0].submission);
    let (mut parts, doubts) = match class.first() {
        Some(student) if is_one_submission => {
            (of_student(student, painter), results.warnings.clone())
        }
        _ => (of_class(&class, painter), needs_a_look(&class, results)),
    };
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
        let row = digest.student();
        let late = if row.late { " (late)" } else { "" };
        table.push([
            format!("{}{late}", row.student),
            digest.score(),
            digest.what_is_wrong().join("; "),
        ]);
    }
    let colour = |digest: &Digest<'_>| match digest {
        _ if !digest.was_graded() => YELLOW,
        _ if digest.has_full_marks() => GREEN,
        _ => RED,
    };
    let lines = [BOLD]
        .into_iter()
        .chain(class.iter().map(colour))
        .zip(aligned(&table, [false, true, false]));
    let mut parts =
        vec![Vec::from_iter(lines.map(|(style, line)| painter.paint(style, &line))).join("\n")];

    let full = class.iter().filter(|digest| digest.has_full_marks()).count();
    parts.push(format!("Full marks: {full} of {}", counted(class.len() as u64, "student")));
    let mistakes =
        commonest(class).into_iter().map(|(mistake, students)| [students.to_string(), mistake]);
    let mistakes = aligned(&Vec::from_iter(mistakes), [true, false]);
    if !mistakes.is_empty() {
        parts.push(section(painter.paint(BOLD, "Mistakes, by how many made them"), mistakes));
    }
    parts
}

fn of_student(digest: &Digest<'_>, painter: Painter) -> Vec<String> {
    let colour = if digest.has_full_marks() { GREEN } else { RED };
    let mut opening =
        vec![painter.paint(colour, &format!("{}: {}", digest.student().student, digest.score()))];
    let passed = Vec::from_iter(digest.rows.iter().filter(|row| row.passed).map(|row| &*row.file));
    if !passed.is_empty() {
        opening.extend(words::wrapped(&format!("Passed: {}", passed.join(", "))));
    }
    let mut parts = vec![opening.join("\n")];

    for fault in &digest.faults {
        let cost = if fault.is_costly() { "" } else { ", which costs nothing" };
        let heading = format!("{}: {}{cost}", fault.lead.file, fault.briefs().join("; "));
        parts.push(section(
            painter.paint(colour_of(fault.lead).bold(), &heading),
            words::fault(fault),
        ));
    }
    let is_lead = |row| digest.faults.iter().any(|fault| std::ptr::eq(fault.lead, row));
    for row in digest.rows.iter().filter(|&row| words::has_remarks(row) && !is_lead(row)) {
        parts.push(section(painter.paint(BOLD, &row.file), words::remarks_and_message(row)));
    }
    parts
}

fn section(heading: String, lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().fold(heading, |section, line| section + "\n  " + &line)
}
