//! Handing in and grading the Java solutions of `fixtures/java/handed-in`.

use huffman_testkit::{Scratch, files_in, fixture, read};
use serde_json::Value;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");

pub fn hand_in(scratch: &Scratch, folder: &str, family: &str) {
    for path in files_in(&fixture("java/handed-in").join(family), "java") {
        scratch.write(scratch.path(folder).join(path.file_name().unwrap()), read(&path));
    }
}

pub fn edit(scratch: &Scratch, path: &str, this: &str, becomes: &str) {
    let source = String::from_utf8(scratch.read(path)).unwrap();
    assert!(source.contains(this), "{path}: {this}");
    scratch.write(path, source.replacen(this, becomes, 1));
}

pub fn run(scratch: &Scratch, line: &str) -> assert_cmd::assert::Assert {
    scratch.command(HUFFGRADE, &["--run", "java"]).args(line.split_whitespace()).assert()
}

pub fn rows(scratch: &Scratch, line: &str) -> Vec<Value> {
    let run = run(scratch, &format!("{line} --format json"));
    let report: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    report["results"].as_array().unwrap().clone()
}
