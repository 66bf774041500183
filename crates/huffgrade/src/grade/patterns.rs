//! What shows only in a whole class, and may mean that the fault is not the students'.

use std::collections::BTreeSet;

use huffman_cli::terminal::counted;
use huffman_judge::{Cause, Step, Verdict};
use itertools::Itertools;

use crate::result::{FailureKind, Reason, Row};
use crate::run::Task;

/// One student who fails in some way is no pattern.
const MIN_STUDENTS: usize = 2;

/// The rows of each submission.
type ClassRows<'a> = &'a [&'a [Row]];

pub fn mixed_assignments(tasks: &[Task]) -> Option<String> {
    let tally = tasks.iter().filter_map(|task| task.family).counts();
    let each = tally.iter().sorted().map(|(name, count)| format!("{count} as {name}")).join(", ");
    let mixed = "the submissions were graded as different assignments";
    (tally.len() > 1).then(|| format!("{mixed} ({each}); --family fixes one"))
}

/// Each is said once for all who could not be graded because of it.
pub fn set_up_faults(class: ClassRows<'_>) -> Vec<String> {
    let faults = class.iter().filter_map(|rows| rows.iter().find_map(Row::set_up_fault));
    let line = |(count, fault)| format!("{}: {fault}", counted(count as u64, "submission"));
    faults.map(Reason::for_staff).sorted().dedup_with_count().map(line).collect()
}

/// Suggests `--steps` where some steps are there and another is in no submission.
pub fn step_that_nobody_has(class: ClassRows<'_>) -> Option<String> {
    let (lacking, had): (Vec<_>, Vec<_>) =
        steps_of(class).into_iter().flatten().partition(|&step| {
            class.iter().copied().flatten().filter(|row| row.step == Some(step)).all(is_not_found)
        });
    let (lacking, had) = (lacking.iter().join(","), had.iter().join(","));
    (!lacking.is_empty() && !had.is_empty()).then(|| {
        format!("no submission has what the step {lacking} needs; if that was not asked for, add --steps {had}")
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
        let shared = if students.len() >= MIN_STUDENTS {
            ways.reduce(|one, other| &one & &other)
        } else {
            None
        };
        let Some(way) = shared.and_then(|shared| shared.first().copied()) else { continue };
        let (what, remedy) = match step {
            Some(step) => (format!(" {step}"), "check the set-up with --solution"),
            None => (String::new(), "check the key"),
        };
        let all = students.len();
        warnings.push(format!("all {all} submissions fail{what} in one way ({way}); {remedy}"));
    }
    warnings
}

fn ways_to_fail(rows: &[Row], step: Option<Step>) -> BTreeSet<&'static str> {
    let mut ways = BTreeSet::new();
    let failed =
        rows.iter().filter(|row| row.step == step && row.mark.is_required() && row.mark.failed());
    for row in failed.filter(|row| !is_not_found(row) && row.details.skipped_after.is_none()) {
        let causes = row.causes().iter().filter(|cause| !cause.is_of_form()).map(Cause::name);
        let named = causes.chain(row.failure_kind().map(FailureKind::name)).collect_vec();
        // Two unexplained codes may be wrong in two ways.
        if named.is_empty() && !row.details.explanation.unexplained {
            ways.insert(row.verdict().name());
        }
        ways.extend(named);
    }
    ways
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
