//! The `results.json` of a Gradescope autograder.

use huffman_cli::terminal::printable;
use serde::Serialize;
use serde_json::{Value, json};

use super::words;
use crate::results::Results;

#[derive(Clone, Copy, Serialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[value(rename_all = "snake_case")]
pub enum Visibility {
    Visible,
    Hidden,
    AfterDueDate,
    AfterPublished,
}

pub fn results(results: &Results, visibility: Option<Visibility>) -> Value {
    let with_visibility = |mut value: Value| {
        if let Some(visibility) = visibility {
            value["visibility"] = json!(visibility);
        }
        value
    };
    // The members of a group have the same rows, which must count once.
    let tests = results.rows.iter().filter(|row| row.seat == 0).map(|row| {
        let verdict = row.judgement.verdict.name();
        with_visibility(json!({
            "name": row.file,
            "score": row.score,
            "max_score": row.max_score,
            "status": if row.passed { "passed" } else { "failed" },
            "output": format!("Verdict: {verdict}\n{}", words::explanation(row).join("\n")),
            "output_format": "text",
        }))
    });
    let mut whole = json!({ "tests": tests.collect::<Vec<_>>() });
    if let Some(seed) = results.seed {
        whole["output"] = json!(words::seed(seed));
    }
    with_visibility(whole)
}

pub fn failure(error: &anyhow::Error) -> Value {
    let why = printable(format!("{error:#}").as_bytes());
    json!({
        "score": 0,
        "output": format!("The submission could not be graded: {why}\nPlease tell the course staff."),
        "output_format": "text",
        "tests": [],
    })
}
