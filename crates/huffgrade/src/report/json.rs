//! The `json` report. Other programs read it, so no field is ever taken out or changed.

use huffman_judge::{CauseSet, Explanation, Judgement, Step};
use serde::Serialize;

use crate::result::{Points, Results, Row, ShortCheck, SmallCase};

#[derive(Serialize)]
pub struct Report<'a> {
    results: Vec<JsonRow<'a>>,
    warnings: &'a [String],
    may_lack_a_student: bool,
    seed: Option<u64>,
}

#[derive(Serialize)]
struct JsonRow<'a> {
    submission: &'a str,
    file: &'a str,
    path: &'a Option<String>,
    outcome: &'static str,
    passed: bool,
    /// Other programs expect a number here, and learn from `graded` that it means nothing.
    score: Points,
    max_score: Points,
    required: bool,
    graded: bool,
    #[serde(flatten)]
    judgement: &'a Judgement,
    #[serde(flatten)]
    explanation: &'a Explanation,
    short: &'a Option<ShortCheck>,
    secret_message: &'a Option<String>,
    notes: &'a [String],
    student: &'a str,
    student_id: &'a Option<String>,
    late: bool,
    allowed: CauseSet,
    step: Option<Step>,
    failure: Option<StepError<'a>>,
    small_case: &'a Option<SmallCase>,
    printed: &'a [String],
    puff_jar_reads_it: Option<bool>,
    skipped_after: &'a Option<String>,
    needs_a_look: bool,
    share: Option<Points>,
}

#[derive(Serialize)]
struct StepError<'a> {
    kind: &'static str,
    lines: &'a [String],
}

pub fn report(results: &Results) -> Report<'_> {
    Report {
        results: results.rows.iter().map(row).collect(),
        warnings: &results.warnings,
        may_lack_a_student: results.may_lack_a_student,
        seed: results.seed,
    }
}

fn row(row: &Row) -> JsonRow<'_> {
    let Row { student, mark, details, .. } = row;
    JsonRow {
        submission: &student.submission,
        file: &row.file,
        path: &details.path,
        outcome: mark.outcome().name(),
        passed: mark.passed(),
        score: mark.score().unwrap_or_default(),
        max_score: mark.max_score(),
        required: mark.is_required(),
        graded: mark.reason().is_none(),
        judgement: &details.judgement,
        explanation: &details.explanation,
        short: &details.short,
        secret_message: &row.secret_message,
        notes: &row.notes,
        student: &student.name,
        student_id: &student.id,
        late: student.late,
        allowed: details.allowed,
        step: row.step,
        failure: row.step_error().map(|(kind, lines)| StepError { kind, lines }),
        small_case: &details.small_case,
        printed: &details.printed,
        puff_jar_reads_it: details.puff_jar_reads_it,
        skipped_after: &details.skipped_after,
        needs_a_look: mark.needs_a_look(),
        share: mark.share().map(Points),
    }
}
