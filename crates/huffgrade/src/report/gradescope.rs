//! The `results.json` of a Gradescope autograder.

use huffman_cli::terminal::printable;
use serde::Serialize;
use serde_json::{Value, json};

use super::{rubric, words};
use crate::result::{Points, Results, Row, total};

const ASK_STAFF: &str = "Please tell the course staff.";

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
    let rows = results.students().next().unwrap_or_default();
    let mut whole = json!({ "tests": Vec::from_iter(rows.iter().map(test).map(with_visibility)) });
    let mut output = rubric::sums(rows);
    output.extend(results.seed.map(words::seed_for_a_student));
    if total(rows).is_none() {
        // Gradescope needs some score, and takes this one in place of the tests' sum.
        whole["score"] = json!(rows.iter().filter_map(|row| row.mark.score()).sum::<Points>());
        let not_final = "Some of this could not be graded, so the score is not final.";
        output.insert(0, format!("{not_final} {ASK_STAFF}"));
    }
    if !output.is_empty() {
        whole["output"] = json!(output.join("\n"));
    }
    with_visibility(whole)
}

fn test(row: &Row) -> Value {
    let explanation = words::explanation(row).join("\n");
    let mut test = json!({ "name": row.file, "output_format": "text" });
    if row.mark.reason().is_some() {
        // Without a score and a status, Gradescope shows a test as neither passed nor failed.
        test["output"] = json!(format!("Not graded\n{explanation}"));
        return test;
    }
    test["score"] = json!(row.mark.score());
    test["max_score"] = json!(row.mark.max_score());
    test["status"] = json!(row.mark.outcome().name());
    test["output"] = json!(format!("Verdict: {}\n{explanation}", row.verdict().name()));
    test
}

pub fn failure(error: &anyhow::Error) -> Value {
    let why = printable(format!("{error:#}").as_bytes());
    json!({
        "score": 0,
        "output": format!("The submission could not be graded: {why}\n{ASK_STAFF}"),
        "output_format": "text",
        "tests": [],
    })
}
