//! The two CSV reports.

use anyhow::Result;
use csv::{QuoteStyle, WriterBuilder};
use itertools::{Itertools, chain};

use super::words;
use crate::result::{Points, Results, Row, total};

const COLUMNS: &str = "submission,file,verdict,passed,score,max_score,causes,detail,secret_message,student,student_id,late";

pub fn csv(results: &Results) -> Result<Vec<u8>> {
    let (mut table, seed) = (Vec::new(), results.seed.map(|seed| seed.to_string()));
    let headings = COLUMNS.split(',').chain(seed.as_ref().map(|_| "seed")).chain(["outcome"]);
    write_line(&mut table, headings.map(String::from))?;
    for row in &results.rows {
        let cells = [
            row.student.submission.clone(),
            row.file.clone(),
            row.verdict().name().into(),
            row.mark.passed().to_string(),
            cell(row.mark.score()),
            row.mark.max_score().to_string(),
            huffman_judge::names(row.causes(), " "),
            words::summary(row),
            row.secret_message.clone().unwrap_or_default(),
        ];
        let outcome = row.mark.outcome().name().into();
        write_line(&mut table, chain!(cells, identity(row), seed.clone(), [outcome]))?;
    }
    Ok(table)
}

pub fn gradebook(results: &Results) -> Result<Vec<u8>> {
    let files = results.rows.iter().map(|row| &*row.file).unique().collect_vec();
    // Without a byte-order mark, Excel reads names in its own code page.
    let (mut table, seed) = (Vec::from("\u{FEFF}"), results.seed.map(|seed| seed.to_string()));
    let who = ["student", "student_id", "late", "submission"];
    let headings = chain!(who, files.clone(), ["total"], seed.as_ref().map(|_| "seed"));
    write_line(&mut table, headings.map(String::from))?;
    for rows in results.students() {
        let score = |&file: &&str| rows.iter().find(|row| row.file == file)?.mark.score();
        let scores = files.iter().map(score).chain([total(rows)]).map(cell);
        let who = chain!(identity(&rows[0]), [rows[0].student.submission.clone()]);
        write_line(&mut table, chain!(who, scores, seed.clone()))?;
    }
    Ok(table)
}

/// Empty for work that was not graded.
fn cell(score: Option<Points>) -> String {
    score.map_or(String::new(), |score| score.to_string())
}

fn identity(Row { student, .. }: &Row) -> [String; 3] {
    [student.name.clone(), student.id.clone().unwrap_or_default(), student.late.to_string()]
}

/// Some locales split cells at a semicolon or a tab too, so a line with one is quoted throughout.
fn write_line(table: &mut Vec<u8>, cells: impl Iterator<Item = String>) -> Result<()> {
    let cells = cells.collect_vec();
    let has_separator = cells.iter().any(|cell| cell.contains([';', '\t']));
    let style = if has_separator { QuoteStyle::Always } else { QuoteStyle::Necessary };
    let mut line = WriterBuilder::new().quote_style(style).from_writer(table);
    line.write_record(cells.iter().map(|cell| as_text(cell)))?;
    Ok(line.flush()?)
}

/// A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first. Where
/// commas do not separate cells, quotes do not count, and a cell may begin after any of these marks.
fn as_text(cell: &str) -> String {
    let pieces = cell.split_inclusive([';', '\t', '\r', '\n']).flat_map(|piece| {
        let start = piece.trim_start_matches(|found: char| found.is_whitespace() || found == '"');
        [if start.starts_with(['=', '+', '-', '@']) { "'" } else { "" }, piece]
    });
    pieces.collect()
}
