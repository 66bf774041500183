//! `cargo xtask roundtrip` can fail.

use huffman_testkit::Scratch;
use predicates::str::contains;
use xtask::Tools;

const XTASK: &str = env!("CARGO_BIN_EXE_xtask");

#[test]
fn each_spoiled_reference_fails_the_run() {
    let files = ["utf8.txt", "utf8.code", "utf8.short", "utf8.zip", "utf8.hzip"];
    let roundtrip = |scratch: &Scratch| {
        assert_cmd::Command::new(XTASK)
            .current_dir(huffman_testkit::workspace())
            .args(["roundtrip", "--tools"])
            .arg(Tools::of_the_tests().folder())
            .arg(scratch.root())
            .assert()
    };
    roundtrip(&Scratch::with(&files)).success().stdout(contains("1 passed, 0 failed"));
    for file in &files[1..] {
        let scratch = Scratch::with(&files);
        let mut bytes = scratch.read(file);
        let spoiled = bytes.len() - 2;
        bytes[spoiled] ^= 1;
        scratch.write(file, bytes);
        roundtrip(&scratch)
            .code(1)
            .stdout(contains(format!("FAILED: reference {}", &file["utf8".len()..])));
    }
    roundtrip(&Scratch::with(&[])).code(1).stderr(contains("nothing to check"));
}

#[test]
fn a_short_file_without_its_text_must_encode_to_the_same_bytes() {
    let scratch = Scratch::with(&["lighthouse.short", "lighthouse.code"]);
    let roundtrip = |argument: &std::ffi::OsStr| {
        let mut xtask = assert_cmd::Command::new(XTASK);
        xtask.current_dir(huffman_testkit::workspace()).args(["roundtrip", "--tools"]);
        xtask.arg(Tools::of_the_tests().folder()).arg(argument).assert()
    };
    roundtrip(scratch.root().as_ref()).success().stdout(contains("1 passed, 0 failed"));
    scratch.write("lighthouse.short", [scratch.read("lighthouse.short"), vec![0]].concat());
    roundtrip(scratch.root().as_ref()).code(1).stdout(contains("does not give given.short"));
    assert_cmd::Command::new(XTASK)
        .args(["roundtrip", "--help"])
        .assert()
        .success()
        .stdout(contains("Usage: cargo xtask roundtrip"));
}
