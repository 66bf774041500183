//! Folders of submissions, and the reports.

use huffman_testkit::{Scratch, fixture, fixture_bytes};
#[cfg(target_os = "linux")]
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");

/// A key with two references, one of them with its text, and these files from fixtures in `class/`.
fn class(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::with(&[]);
    for key in ["lighthouse.code", "lighthouse.txt", "utf8.code"] {
        scratch.write(format!("key/{key}"), fixture_bytes(key));
    }
    files
        .iter()
        .for_each(|(path, source)| scratch.write(format!("class/{path}"), fixture_bytes(source)));
    scratch
}

fn report(scratch: &Scratch, folder: &str, format: &str) -> assert_cmd::assert::Assert {
    scratch.command(HUFFGRADE, &[folder, "--reference", "key", "--format", format]).assert()
}

fn parsed(run: assert_cmd::assert::Assert) -> Value {
    serde_json::from_slice(&run.get_output().stdout).unwrap()
}

/// These fields of each result for `lighthouse.code`.
fn column(report: &Value, fields: &[&str]) -> Value {
    let results = report["results"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|result| result["file"] == "lighthouse.code");
    results
        .map(|result| Value::from_iter(fields.iter().map(|field| result[field].clone())))
        .collect()
}

#[test]
fn the_sample_class() {
    let mut command = Scratch::with(&[]).command(HUFFGRADE, &["--format", "json", "--reference"]);
    let report = parsed(
        command
            .current_dir(fixture(""))
            .args(["lighthouse.code", "class"])
            .assert()
            .code(1)
            .stderr(""),
    );
    let expected = json!([
        ["01", "identical", true, 1, []],
        ["02", "same-code", true, 1, ["line-endings"]],
        ["03", "optimal", false, 0, ["fifo-ties"]],
        ["04", "suboptimal", false, 0, ["max-heap"]],
        ["05", "invalid", false, 0, ["eof-missing"]],
        ["06", "missing", false, 0, []],
    ]);
    assert_eq!(column(&report, &["submission", "verdict", "passed", "score", "causes"]), expected);
    assert_eq!(report["results"][0]["secret_message"], "No mark may be the start of another.\n");
}

#[test]
fn files_are_found_at_any_depth_and_clutter_is_not() {
    let scratch = class(&[
        ("a/deep/er/LIGHTHOUSE.CODE", "lighthouse.code"),
        ("a/__MACOSX/lighthouse.code", "utf8.code"),
        ("a/._lighthouse.code", "utf8.code"),
        ("b/lighthouse.code", "lighthouse.code"),
        ("b/old/lighthouse.code", "mistakes/mirrored.code"),
        ("__MACOSX/a/lighthouse.code", "utf8.code"),
    ]);
    let report = parsed(report(&scratch, "class", "json"));
    assert_eq!(
        column(&report, &["submission", "verdict"]),
        json!([["a", "identical"], ["b", "identical"]])
    );
    assert_eq!(report["results"][0]["notes"], json!([]));
    assert!(
        report["results"][2]["notes"][0].as_str().unwrap().starts_with("Two candidates differ")
    );
    assert_eq!(report["results"][1]["verdict"], "missing");
}

#[test]
fn a_short_file_must_decode_to_the_text() {
    let students = ["a", "b", "c", "d", "e"];
    let scratch =
        class(&[("a/lighthouse.short", "lighthouse.short"), ("b/Lighthouse.SHORT", "utf8.short")]);
    students.iter().for_each(|name| {
        scratch.write(format!("class/{name}/lighthouse.code"), fixture_bytes("lighthouse.code"))
    });
    scratch.write("class/c/lighthouse.short", &fixture_bytes("lighthouse.short")[..100]);
    let code = huffman_core::format::code_file::parse(&fixture_bytes("lighthouse.code")).unwrap();
    let encode = |text: &[u8]| {
        huffman_core::reference::encode(&code, huffman_core::BitOrder::LsbFirst, Some(256), text)
            .unwrap()
            .0
    };
    scratch.write("class/d/lighthouse.short", encode(b"The light"));
    std::fs::File::create(scratch.path("class/e/lighthouse.short"))
        .unwrap()
        .set_len(1 << 27)
        .unwrap();
    assert_eq!(
        column(&parsed(report(&scratch, "class", "json")), &["passed"]),
        json!([[true], [false], [false], [false], [false]])
    );
    let reasons = [
        "differs from the text at byte offset 0",
        "cut short",
        "only the first 9 bytes",
        "too large to check",
    ];
    reasons
        .into_iter()
        .fold(report(&scratch, "class", "text"), |run, reason| run.stdout(contains(reason)));
    // A text that git has converted since must not fail the whole class.
    scratch.write("key/lighthouse.txt", fixture_bytes("lighthouse-crlf.txt"));
    assert_eq!(parsed(report(&scratch, "class", "json"))["results"][0]["passed"], true);
}

#[test]
fn gradescope_takes_one_submission() {
    let scratch = class(&[
        ("a/src/lighthouse.code", "mistakes/max-heap.code"),
        ("a/src/utf8.code", "utf8.code"),
        ("b/utf8.code", "utf8.code"),
    ]);
    let mut tests = parsed(report(&scratch, "class/a", "gradescope").code(1))["tests"].take();
    assert!(tests[0]["output"].take().as_str().unwrap().contains("max-heap: "));
    assert_eq!(
        tests[0],
        json!({"name": "lighthouse.code", "score": 0, "max_score": 1, "status": "failed", "output": null, "output_format": "text"})
    );
    assert_eq!((&tests[1]["status"], &tests[1]["score"]), (&json!("passed"), &json!(1)));
    report(&scratch, "class", "gradescope").code(2).stderr(contains("--single"));
    scratch
        .command(HUFFGRADE, &["class", "--reference", "key", "--format", "gradescope", "--single"])
        .assert()
        .code(1);
    assert_eq!(
        column(&parsed(report(&scratch, "class/b", "json")), &["submission", "verdict"]),
        json!([["b", "missing"]])
    );
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let scratch = class(&[]);
    ["=1+1", "+a", "-b", "@c", "d,e", "f;=2", "g; -3"]
        .iter()
        .for_each(|name| scratch.write(format!("class/{name}/x"), ""));
    let output = report(&scratch, "class", "csv").get_output().stdout.clone();
    let names: Vec<_> = csv::Reader::from_reader(&output[..])
        .records()
        .step_by(2)
        .map(|row| row.unwrap()[0].to_owned())
        .collect();
    assert_eq!(names, ["'+a", "'-b", "'=1+1", "'@c", "d,e", "f;'=2", "g;' -3"]);

    let message = b"hello\n=1+1\n";
    let code = huffman_core::format::short::make_code(&huffman_core::Counts::of(message), true);
    let short = huffman_core::reference::encode(
        &code,
        huffman_core::BitOrder::LsbFirst,
        Some(256),
        message,
    );
    let listing = huffman_core::format::code_file::to_string(
        &code,
        huffman_core::format::code_file::LineEnding::Lf,
    );
    scratch.write("class/+a/secretmessage.code", listing);
    scratch.write("class/+a/secretmessage.short", short.unwrap().0);
    report(&scratch, "class", "csv").stdout(contains("hello\n'=1+1"));
}

#[test]
fn the_report_never_replaces_a_submission() {
    let scratch = class(&[("a/utf8.code", "utf8.code")]);
    scratch
        .command(HUFFGRADE, &["class", "--reference", "key", "-o", "class/a/utf8.code"])
        .assert()
        .code(2);
    assert_eq!(scratch.read("class/a/utf8.code"), fixture_bytes("utf8.code"));
}

#[cfg(target_os = "linux")]
#[test]
fn no_submission_stops_the_run_or_reaches_outside() {
    use std::os::unix::fs::symlink;

    let scratch = class(&[
        ("e-inner-link/real", "lighthouse.code"),
        ("f-right/lighthouse.code", "lighthouse.code"),
    ]);
    ["a-link", "b-pipe", "c-huge"]
        .iter()
        .for_each(|name| scratch.write(format!("class/{name}/x"), ""));
    symlink("../../key/lighthouse.code", scratch.path("class/a-link/lighthouse.code")).unwrap();
    symlink("../../key", scratch.path("class/a-link/folder")).unwrap();
    assert!(
        scratch.process("mkfifo").arg("class/b-pipe/lighthouse.code").status().unwrap().success()
    );
    std::fs::File::create(scratch.path("class/c-huge/lighthouse.code"))
        .unwrap()
        .set_len(1 << 33)
        .unwrap();
    symlink("../key", scratch.path("class/d-linked-folder")).unwrap();
    symlink("real", scratch.path("class/e-inner-link/lighthouse.code")).unwrap();
    let verdicts = column(&parsed(report(&scratch, "class", "json").code(1)), &["verdict"]);
    assert_eq!(
        verdicts,
        json!([["missing"], ["missing"], ["invalid"], ["missing"], ["identical"], ["identical"]])
    );
    report(&scratch, "class", "text")
        .stdout(contains("link out of the submission").and(contains("not a regular file")));
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_colour_but_no_students_control_characters() {
    let scratch = class(&[]);
    scratch.write("class/\x1b]0;x\x07/secretmessage.code", "27\n0\n99\n1\n");
    scratch.write("class/\x1b]0;x\x07/secretmessage.short", [6, 0b10]);
    for no_color in ["", "1"] {
        let mut command = scratch.process(HUFFGRADE);
        command.args(["class", "--reference", "key"]).env("NO_COLOR", no_color);
        let screen = huffman_testkit::terminal::on_terminal(command, |_| ()).1;
        assert_eq!(screen.contains("\x1b[31m"), no_color.is_empty());
        assert!(
            !screen.replace("\x1b[", "").contains(['\x1b', '\x07']) && screen.contains(r"| \x1bc"),
            "{screen:?}"
        );
    }
}
