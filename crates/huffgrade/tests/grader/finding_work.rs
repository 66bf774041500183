//! Work that lies where nobody was asked to put it is found all the same.

use huffman_testkit::{Scratch, fixture_bytes, zipped};
use serde_json::{Value, json};

fn right() -> Vec<u8> {
    fixture_bytes("utf8.code")
}

/// Each row's student, outcome and `needs_a_look`, and then the whole report as text.
fn grade(scratch: &Scratch) -> (Value, String) {
    let arguments = ["class", "--reference", "utf8.code", "--format", "json"];
    let output = scratch.command(env!("CARGO_BIN_EXE_huffgrade"), &arguments).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let brief = |row: &Value| json!([row["student"], row["outcome"], row["needs_a_look"]]);
    (report["results"].as_array().unwrap().iter().map(brief).collect(), report.to_string())
}

fn passed(names: &[&str]) -> Value {
    names.iter().map(|name| json!([name, "passed", false])).collect()
}

#[test]
fn an_archive_is_told_by_its_content() {
    let (scratch, work) = (Scratch::with(&["utf8.code"]), zipped(&[("utf8.code", right())]));
    for path in ["ann/hw.jar", "bob/homework", "cy.jar", "di"] {
        scratch.write(format!("class/{path}"), &work);
    }
    assert_eq!(grade(&scratch).0, passed(&["ann", "bob", "cy", "di"]));
    scratch.write("class/ann/hw.jar", zipped(&[("A.class", b"\xCA\xFE\xBA\xBE")]));
    assert_eq!(grade(&scratch).0[0], json!(["ann", "failed", true]));
}

#[test]
fn a_folder_of_students_in_a_class_is_not_one_student() {
    let scratch = Scratch::with(&["utf8.code"]);
    for folder in ["ann", "bob/v1", "bob/v2", "late/cy", "late/di"] {
        scratch.write(format!("class/{folder}/utf8.code"), right());
    }
    let (rows, report) = grade(&scratch);
    assert_eq!(rows, passed(&["ann", "bob", "cy", "di"]));
    assert!(report.contains("late holds several students' work"), "{report}");
}

#[test]
fn the_latest_attempt_that_has_work_is_graded() {
    let scratch = Scratch::with(&["utf8.code"]);
    scratch.write("class/HW_ann_attempt_2025-10-01-10-00-00_utf8.code", "wrong");
    scratch.write("class/HW_ann_attempt_2025-10-02-10-00-00_utf8.code", right());
    scratch.write("class/HW_ann_attempt_2025-10-03-10-00-00_note.txt", "Sorry that it is late.");
    scratch.write("class/HW_bob_attempt_2025-10-01-10-00-00_utf8.code", right());
    let (rows, report) = grade(&scratch);
    assert_eq!(rows, passed(&["ann", "bob"]));
    assert!(report.contains("Attempt 2 of 3 was graded"), "{report}");
}

#[test]
fn only_the_downloads_own_roster_is_read_and_within_limits() {
    let deep = "- ".repeat(200_000) + "x";
    let scratch = Scratch::with(&["utf8.code"]);
    scratch.write("class/ann/utf8.code", right());
    scratch.write("class/bob/submission_1/utf8.code", right());
    scratch.write("class/bob/submission_metadata.yml", &deep);
    assert_eq!(grade(&scratch).0, passed(&["ann", "bob"]));

    let doubling = (1..60).map(|level| format!(" a{level}: &a{level} [*a{0}, *a{0}]\n", level - 1));
    let aliases = format!("s:\n a0: &a0 [x]\n{}", String::from_iter(doubling));
    let nested = format!("s:\n a:\n  {deep}");
    for (roster, refusal) in [(nested, "Depth"), (aliases, "Anchor")] {
        let scratch = Scratch::with(&["utf8.code"]);
        scratch.write("class/submission_1/utf8.code", right());
        scratch.write("class/submission_2/utf8.code", right());
        scratch.write("class/submission_metadata.yml", roster);
        let (rows, report) = grade(&scratch);
        assert_eq!(rows, passed(&["submission_1", "submission_2"]));
        assert!(report.contains(refusal), "{report}");
    }
}
