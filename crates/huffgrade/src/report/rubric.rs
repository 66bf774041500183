//! How a student's total came about, where staff give shares or weights.

use huffman_cli::terminal::counted;
use huffman_judge::{Step, names};
use itertools::Itertools;

use crate::result::{Credit, Points, Row, total};

/// Why a failed result has a score.
pub fn credit(row: &Row) -> Option<String> {
    Some(format!("It earns {}.", share(row.mark.credit()?)))
}

fn share(credit: Credit) -> String {
    format!("{} of the points, the share for {}", credit.share, names(credit.causes, " and "))
}

/// A sentence for each step. None if every result is worth the same, and earns all or nothing.
pub fn sums(rows: &[Row]) -> Vec<String> {
    let scored = Vec::from_iter(rows.iter().filter(|row| row.mark.is_required()));
    let is_plain = |row: &&Row| {
        row.mark.credit().is_none() && row.mark.max_score().0 == scored[0].mark.max_score().0
    };
    if scored.iter().all(is_plain) || total(rows).is_none() {
        return Vec::new();
    }
    scored.chunk_by(|one, other| one.step == other.step).map(sum).collect()
}

fn sum(rows: &[&Row]) -> String {
    let earned = Vec::from_iter(rows.iter().map(|row| match row.mark.credit() {
        Some(credit) => format!("earned {}", share(credit)),
        None => row.mark.outcome().name().into(),
    }));
    let counts = earned.iter().counts();
    let score: Points = rows.iter().filter_map(|row| row.mark.score()).sum();
    let most: Points = rows.iter().map(|row| row.mark.max_score()).sum();
    format!(
        "{}: {score}/{most}. Of {} worth {} each, {}.",
        rows[0].step.map_or("Files", Step::name),
        counted(rows.len() as u64, "result"),
        rows[0].mark.max_score(),
        earned.iter().unique().map(|earned| format!("{} {earned}", counts[earned])).join("; ")
    )
}
