//! What shows only in a whole class, and may mean that the fault is not the students'.

use std::collections::{BTreeMap, BTreeSet};

use huffman_cli::terminal::counted;
use huffman_judge::{Cause, Step, Verdict};

use crate::result::{FailureKind, ReasonKind, Row};
use crate::run::Task;

/// One student who fails in some way is no pattern.
const MIN_STUDENTS: usize = 2;

/// The rows of each submission.
type ClassRows<'a> = &'a [&'a [Row]];

pub fn mixed_assignments<'a>(tasks: impl Iterator<Item = &'a Task>) -> Option<String> {
    let mut tally: BTreeMap<_, u64> = BTreeMap::new();
    tasks.filter_map(|task| task.family).for_each(|name| *tally.entry(name).or_default() += 1);
    let each = Vec::from_iter(tally.iter().map(|(name, count)| format!("{count} as {name}")));
    (each.len() > 1).then(|| {
        format!(
            "the submissions were graded as different assignments ({}); --family fixes one",
            each.join(", ")
        )
    })
}

/// Each is said once for all who could not be graded because of it.
pub fn set_up_faults(class: ClassRows<'_>) -> Vec<String> {
    let mut tally: BTreeMap<_, u64> = BTreeMap::new();
    for rows in class {
        let mut reasons = rows.iter().filter_map(|row| row.mark.reason());
        if let Some(fault) = reasons.find(|reason| reason.kind == ReasonKind::SetUp) {
            *tally.entry(fault.for_staff()).or_default() += 1;
        }
    }
    tally
        .iter()
        .map(|(fault, &count)| format!("{}: {fault}", counted(count, "submission")))
        .collect()
}

/// Suggests `--steps` where some steps are there and another is in no submission.
pub fn step_that_nobody_has(class: ClassRows<'_>) -> Option<String> {
    let (lacking, had): (Vec<_>, Vec<_>) =
        steps_of(class).into_iter().flatten().partition(|&step| {
            class.iter().copied().flatten().filter(|row| row.step == Some(step)).all(is_not_found)
        });
    let names = |steps: &[Step]| Vec::from_iter(steps.iter().map(|step| step.name())).join(",");
    (!lacking.is_empty() && !had.is_empty()).then(|| {
        format!(
            "no submission has what the step {} needs; if that was not asked for, add --steps {}",
            names(&lacking),
            names(&had)
        )
    })
}

/// A warning for each step that everyone who handed something in fails in one way.
pub fn shared_failures(class: ClassRows<'_>) -> Vec<String> {
    let handed_in =
        |rows: &&&[Row]| !rows.iter().all(|row| is_absent(row) || row.mark.reason().is_some());
    let students = Vec::from_iter(class.iter().filter(handed_in));
    let mut warnings = Vec::new();
    for step in steps_of(class) {
        let ways = students.iter().map(|rows| ways_to_fail(rows, step));
        let shared =
            ways.reduce(|one, other| &one & &other).filter(|_| students.len() >= MIN_STUDENTS);
        let Some(way) = shared.and_then(|shared| shared.first().copied()) else { continue };
        let (what, remedy) = match step {
            Some(step) => (format!(" {}", step.name()), "check the set-up with --solution"),
            None => (String::new(), "check the key"),
        };
        warnings.push(format!(
            "all {} submissions fail{what} in one way ({way}); {remedy}",
            students.len()
        ));
    }
    warnings
}

fn ways_to_fail(rows: &[Row], step: Option<Step>) -> BTreeSet<&'static str> {
    let failed =
        rows.iter().filter(|row| row.step == step && row.mark.is_required() && row.mark.failed());
    let ways = failed
        .filter(|row| !is_not_found(row) && row.details.skipped_after.is_none())
        .flat_map(|row| {
            let causes = row.causes().iter().filter(|cause| !cause.is_of_form());
            let mut ways = Vec::from_iter(causes.map(Cause::name));
            ways.extend(row.failure_kind().map(FailureKind::name));
            // Two unexplained codes may be wrong in two ways.
            if ways.is_empty() && !row.details.explanation.unexplained {
                ways.push(row.verdict().name());
            }
            ways
        });
    ways.collect()
}

/// Files that were handed in have no step.
fn steps_of(class: ClassRows<'_>) -> BTreeSet<Option<Step>> {
    class.iter().copied().flatten().map(|row| row.step).collect()
}

fn is_not_found(row: &Row) -> bool {
    row.failure_kind() == Some(FailureKind::NotFound) && row.details.skipped_after.is_none()
}

fn is_absent(row: &Row) -> bool {
    is_not_found(row) || (row.step.is_none() && row.verdict() == Verdict::Missing)
}
