//! Reports for other programs.

use anyhow::Result;
use serde::Serialize;
use serde_json::json;

use super::{Row, readable};
use crate::cause;

pub fn json(value: &impl Serialize) -> Result<Vec<u8>> {
    let mut text = serde_json::to_vec_pretty(value)?;
    text.push(b'\n');
    Ok(text)
}

pub fn gradescope(rows: &[Row]) -> Result<Vec<u8>> {
    let tests = rows.iter().map(|row| {
        json!({
            "name": row.file,
            "score": row.score,
            "max_score": row.max_score,
            "status": if row.passed { "passed" } else { "failed" },
            "output": format!("Verdict: {}\n{}", row.grade.verdict.name(), readable::explanation(row).join("\n")),
            "output_format": "text",
        })
    });
    json(&json!({ "tests": tests.collect::<Vec<_>>() }))
}

pub fn csv(rows: &[Row]) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record([
        "submission",
        "file",
        "verdict",
        "passed",
        "score",
        "max_score",
        "causes",
        "detail",
        "secret_message",
    ])?;
    for row in rows {
        let remarks = row.short.iter().map(|short| &short.detail).chain(&row.notes);
        let cells = [
            row.submission.clone(),
            row.file.clone(),
            row.grade.verdict.name().into(),
            row.passed.to_string(),
            row.score.0.to_string(),
            row.max_score.0.to_string(),
            cause::names(&row.grade.causes, " "),
            remarks.fold(row.grade.detail.clone(), |detail, remark| detail + " " + remark),
            row.secret_message.clone().unwrap_or_default(),
        ];
        table.write_record(cells.map(as_text))?;
    }
    Ok(table.into_inner()?)
}

/// A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first. Where
/// the locale's separator is a semicolon, a cell can also begin after one, or after a line end.
fn as_text(cell: String) -> String {
    let guard = |part: &str| {
        if part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']) { "'" } else { "" }
    };
    cell.split_inclusive([';', '\n', '\t']).flat_map(|part| [guard(part), part]).collect()
}
