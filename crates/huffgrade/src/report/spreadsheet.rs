//! The two CSV reports.

use anyhow::Result;
use csv::{QuoteStyle, WriterBuilder};

use super::words;
use crate::result::{Points, Results, Row, total};

const COLUMNS: [&str; 12] = [
    "submission",
    "file",
    "verdict",
    "passed",
    "score",
    "max_score",
    "causes",
    "detail",
    "secret_message",
    "student",
    "student_id",
    "late",
];

pub fn csv(results: &Results) -> Result<Vec<u8>> {
    let (rows, [seed_heading, seed]) = (&results.rows, seed_column(results));
    let mut table = Vec::new();
    write_line(
        &mut table,
        [COLUMNS.map(String::from).into(), seed_heading, vec!["outcome".into()]].concat(),
    )?;
    for row in rows {
        let cells = vec![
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
        write_line(
            &mut table,
            [cells, identity(row), seed.clone(), vec![row.mark.outcome().name().into()]].concat(),
        )?;
    }
    Ok(table)
}

pub fn gradebook(results: &Results) -> Result<Vec<u8>> {
    let (rows, [seed_heading, seed]) = (&results.rows, seed_column(results));
    let mut files: Vec<String> = Vec::new();
    for row in rows {
        if !files.contains(&row.file) {
            files.push(row.file.clone());
        }
    }
    // Without a byte-order mark, Excel reads names in its own code page.
    let mut table = Vec::from("\u{FEFF}");
    let heading = ["student", "student_id", "late", "submission"].map(String::from);
    write_line(&mut table, [&heading, &files[..], &["total".into()], &seed_heading].concat())?;
    for rows in results.students() {
        let score = |file: &String| {
            let row = rows.iter().find(|row| row.file == *file);
            cell(row.and_then(|row| row.mark.score()))
        };
        let mut cells = identity(&rows[0]);
        cells.push(rows[0].student.submission.clone());
        cells.extend(files.iter().map(score));
        cells.push(cell(total(rows)));
        write_line(&mut table, [cells, seed.clone()].concat())?;
    }
    Ok(table)
}

/// Empty for work that was not graded.
fn cell(score: Option<Points>) -> String {
    score.map_or(String::new(), |score| score.to_string())
}

/// The heading and the cell of a column, which is there only if the texts had a seed.
fn seed_column(results: &Results) -> [Vec<String>; 2] {
    results.seed.map(|seed| [vec!["seed".into()], vec![seed.to_string()]]).unwrap_or_default()
}

fn identity(row: &Row) -> Vec<String> {
    vec![
        row.student.name.clone(),
        row.student.id.clone().unwrap_or_default(),
        row.student.late.to_string(),
    ]
}

/// Some locales split cells at a semicolon or a tab too, so a line with one is quoted throughout.
fn write_line(table: &mut Vec<u8>, cells: Vec<String>) -> Result<()> {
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
