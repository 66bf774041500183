//! The Gradescope autograders of the manual, run in a scratch folder in place of `/autograder`.

use assert_cmd::assert::OutputAssertExt;

use crate::{Scratch, read, workspace};

/// Puts `huffgrade` and the two scripts of a page of the manual into `source/`, and runs `setup.sh`.
/// Packages are taken to be installed.
pub fn unpack(scratch: &Scratch, huffgrade: &str, page: &str) {
    let page = String::from_utf8(read(workspace().join("docs").join(page))).expect("UTF-8");
    for name in ["setup.sh", "run_autograder"] {
        let mut scripts = page.split("```sh\n").filter_map(|rest| rest.split("```").next());
        let script = scripts.find(|script| script.starts_with(&format!("#!/bin/sh\n# {name}")));
        let script = script.expect("the page has the script");
        let root = scratch.root().to_str().expect("a plain path");
        scratch.write(
            format!("source/{name}"),
            script.replace("/autograder", root).replace("apt-get", ":"),
        );
    }
    // A zip file need not keep the right to run it.
    scratch
        .process("install")
        .args(["-m", "644", huffgrade, "source/huffgrade"])
        .assert()
        .success();
    scratch.process("sh").arg("source/setup.sh").assert().success();
}

/// Grades `submission/`, and returns `results.json`.
pub fn run(scratch: &Scratch) -> Vec<u8> {
    let _ = std::fs::remove_dir_all(scratch.path("results"));
    scratch.process("sh").arg("source/run_autograder").assert().success();
    scratch.read("results/results.json")
}
