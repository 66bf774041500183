//! `encode` as its users run it.

use huffman_testkit::{Scratch, fixture_bytes, resaved};
use predicates::prelude::*;
use predicates::str::contains;

const ENCODE: &str = env!("CARGO_BIN_EXE_encode");

huffman_testkit::conduct!(
    conduct,
    huffman_testkit::conduct::Tool {
        program: ENCODE,
        arguments: &["IN", "lighthouse.code", "OUT"],
        input: "lighthouse.txt",
        old_output: b"\x93\x01\xF7",
        failure: 1
    }
);

#[test]
fn writes_the_reference_bytes_in_the_codes_dialect() {
    for folder in ["", "no-eof/"] {
        let [text, code, short] =
            ["txt", "code", "short"].map(|extension| format!("{folder}lighthouse.{extension}"));
        let scratch = Scratch::with(&[&text, &code]);
        scratch.command(ENCODE, &["lighthouse.txt"]).assert().success().stdout("").stderr("");
        assert_eq!(scratch.read("lighthouse.short"), fixture_bytes(&short));
        let piped = scratch
            .command(ENCODE, &["-", "lighthouse.code"])
            .write_stdin(fixture_bytes(&text))
            .assert();
        piped.success().stdout(fixture_bytes(&short));
    }
}

#[test]
fn prompts_as_java_does() {
    let scratch = Scratch::with(&["utf8.txt", "utf8.code"]);
    let run = scratch.command(ENCODE, &[]).write_stdin("utf8.txt\r\nutf8.code\r\nx\r\n").assert();
    run.success().stdout("This program encodes a file with a Huffman code.\n\ninput file name? code file name? output file name? ");
    assert_eq!(scratch.read("x"), fixture_bytes("utf8.short"));
}

#[test]
fn every_resaved_code_gives_the_same_bytes() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    for (_, file) in resaved::forms(&fixture_bytes("lighthouse.code")) {
        scratch.write("x.code", file);
        scratch
            .command(ENCODE, &["lighthouse.txt", "x.code", "-"])
            .assert()
            .success()
            .stdout(fixture_bytes("lighthouse.short"));
    }
}

#[test]
fn a_byte_with_no_code_is_named_with_its_offset() {
    for code in ["lighthouse.code", "no-eof/lighthouse.code"] {
        let scratch = Scratch::with(&[code]);
        let run = |text| {
            scratch
                .command(ENCODE, &["-", "lighthouse.code", "x"])
                .write_stdin(text)
                .assert()
                .code(1)
        };
        run("the~").stderr(contains("byte 126 at offset 3").and(contains("line-end").not()));
        run("the\r\n").stderr(contains("byte 13 at offset 3").and(contains("line-end conversion")));
        assert_eq!(scratch.names(), ["lighthouse.code"]);
    }
}

#[test]
fn another_eof_must_be_named() {
    let scratch = Scratch::with(&[]);
    scratch.write("x.code", "97\n0\n300\n1\n");
    let run = |flags: &[&str]| {
        scratch.command(ENCODE, &["-", "x.code"]).args(flags).write_stdin("aa").assert()
    };
    run(&["--eof", "300"]).success().stdout(&[0b100][..]);
    run(&[]).code(1).stderr(contains("--eof 300"));
    run(&["--eof", "7"]).code(1).stderr(contains("x.code: the code has no EOF symbol 7"));
}

#[test]
fn the_code_file_is_an_input_too() {
    let scratch = Scratch::with(&["utf8.txt", "utf8.code"]);
    scratch
        .command(ENCODE, &["utf8.txt", "utf8.code", "utf8.code"])
        .assert()
        .code(1)
        .stderr(contains("same file"));
    scratch
        .command(ENCODE, &["utf8.code", "utf8.txt", "x"])
        .assert()
        .code(1)
        .stderr(contains("look swapped"));
    scratch.command(ENCODE, &["-"]).assert().code(2);
    scratch
        .command(ENCODE, &["utf8.txt", "-", "x"])
        .assert()
        .code(1)
        .stderr(contains("the code file is empty"));
    assert_eq!(scratch.read("utf8.code"), fixture_bytes("utf8.code"));
}

#[cfg(target_os = "linux")]
#[test]
fn compressed_bytes_reach_a_terminal_only_by_force() {
    let scratch = Scratch::with(&["utf8.txt", "utf8.code"]);
    for (flags, allowed) in [(&[][..], false), (&["-f"], true)] {
        let mut command = scratch.process(ENCODE);
        command.args(["utf8.txt", "utf8.code", "-"]).args(flags);
        let (status, screen) = huffman_testkit::terminal::on_terminal(command, |_| ());
        assert_eq!(
            (status.success(), screen.contains("not written to a terminal")),
            (allowed, !allowed)
        );
    }
}

#[test]
fn most_significant_bit_first() {
    let scratch = Scratch::with(&[]);
    scratch.write("x.code", "97\n0\n99\n10\n98\n11\n");
    let mut encode = scratch.command(ENCODE, &["--msb-first", "-", "x.code"]);
    encode.write_stdin("cbbaaa").assert().success().stdout(&[0x07, 0xBC, 0x00][..]);
}

#[cfg(unix)]
#[test]
fn a_bad_byte_from_a_pipe_that_stays_open_is_reported_at_once() {
    use std::io::Write;
    use std::process::Stdio;

    let scratch = Scratch::with(&["lighthouse.code"]);
    for (threads, times) in [("1", 1), ("3", 1), ("3", 900)] {
        let mut encode = scratch.process(ENCODE);
        encode.args(["-T", threads, "-", "lighthouse.code", "out"]);
        let mut child = encode.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let text = fixture_bytes("lighthouse.txt").repeat(times);
        stdin.write_all(&[&text[..], &[0xFF], &text[..100]].concat()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("byte 255"), "{output:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_says_that_standard_output_holds_a_part() {
    let scratch = Scratch::with(&["lighthouse.code", "lighthouse.txt"]);
    let script = r#"while cat lighthouse.txt; do :; done | "$0" - lighthouse.code > part &
        until test -s part; do sleep 0.05; done; kill $!; wait $!"#;
    let run = scratch.command("sh", &["-c", script, ENCODE]).assert();
    run.stderr(contains("standard output holds only a part"));
}
