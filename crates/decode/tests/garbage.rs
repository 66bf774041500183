//! `decode` says when its result is likely to be garbage, and says nothing when it is right.

use huffman_core::Counts;
use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short;
use huffman_testkit::{Scratch, files_in, fixture, fixture_bytes, texts};
use predicates::prelude::*;
use predicates::str::contains;

const DECODE: &str = env!("CARGO_BIN_EXE_decode");
const NOTE: &str = "the code may be from another text";

fn code_of(text: &[u8], has_eof: bool) -> String {
    code_file::to_string(&short::make_code(&Counts::of(text), has_eof), LineEnding::Lf)
}

#[test]
fn an_early_eof_fails_and_leaves_the_old_output() {
    let scratch = Scratch::with(&["ab-ab-cab.code"]);
    scratch.write("big.short", [fixture_bytes("ab-ab-cab.short"), texts::random(500)].concat());
    scratch.write("big.txt", texts::english(900));
    let arguments = ["big.short", "ab-ab-cab.code", "big.txt", "-f"];
    let refusal = contains("the EOF comes after 3 of its 503 bytes").and(contains("add -f"));
    scratch.command(DECODE, &arguments[..3]).assert().code(1).stderr(refusal);
    assert_eq!(scratch.read("big.txt"), texts::english(900));
    scratch.command(DECODE, &arguments).assert().success();
    assert_eq!(scratch.read("big.txt"), b"ab ab cab");
}

#[test]
fn an_editors_line_end_after_the_eof_is_a_warning() {
    let scratch = Scratch::with(&["empty.code"]);
    scratch.write("empty.short", [&fixture_bytes("empty.short")[..], b"\r\n"].concat());
    scratch.command(DECODE, &["empty.short"]).assert().success();
    let scratch = Scratch::with(&["ab-ab-cab.code"]);
    scratch.write("ab-ab-cab.short", [&fixture_bytes("ab-ab-cab.short")[..], b"\r\n\r\n"].concat());
    scratch
        .command(DECODE, &["ab-ab-cab.short"])
        .assert()
        .success()
        .stderr(contains("after the end"));
}

#[test]
fn a_stale_code_never_gives_garbage_in_silence() {
    let (text, mut garbled) = (fixture_bytes("lighthouse.txt"), 0);
    for added in 1..=30 {
        let scratch = Scratch::with(&["no-eof/lighthouse.short"]);
        let edited = [&text[..], &texts::english(added * 7)].concat();
        scratch.write("lighthouse.code", code_of(&edited, false));
        let run = scratch
            .command(DECODE, &["lighthouse.short", "lighthouse.code", "-"])
            .output()
            .unwrap();
        if run.stdout != text {
            garbled += 1;
            assert!(!run.stderr.is_empty(), "{added}");
            assert!(!run.status.success() || String::from_utf8_lossy(&run.stderr).contains(NOTE));
        }
    }
    assert!(garbled >= 20, "only {garbled} edits changed the code");
}

#[test]
fn only_a_code_of_the_same_stem_gets_the_note() {
    // "ab" and the EOF, in the code of "ab ab cab".
    for (name, has_note) in [("ab-ab-cab.short", true), ("secret.short", false)] {
        let scratch = Scratch::with(&["ab-ab-cab.code"]);
        scratch.write(name, [0b0110_0111]);
        let run = scratch.command(DECODE, &[name, "ab-ab-cab.code", "-"]).assert();
        let said =
            String::from_utf8(run.success().stdout("ab").get_output().stderr.clone()).unwrap();
        assert_eq!(
            (said.contains(NOTE), said.lines().count()),
            (has_note, has_note.into()),
            "{said}"
        );
    }
}

#[test]
fn filling_bits_that_are_not_zero_get_the_note() {
    let scratch = Scratch::with(&["lighthouse.code"]);
    let mut encoded = fixture_bytes("lighthouse.short");
    *encoded.last_mut().unwrap() |= 0x80;
    scratch.write("lighthouse.short", encoded);
    scratch
        .command(DECODE, &["lighthouse.short"])
        .assert()
        .success()
        .stderr(contains("filling bits"));
    assert_eq!(scratch.read("lighthouse.new"), fixture_bytes("lighthouse.txt"));
}

#[test]
fn right_files_get_no_message() {
    let files = [files_in(&fixture(""), "short"), files_in(&fixture("no-eof"), "short")].concat();
    assert!(files.len() > 10);
    for file in files {
        let mut decode = Scratch::with(&[]).command(DECODE, &[]);
        decode.current_dir(fixture("")).arg(&file).arg(file.with_extension("code")).arg("-");
        decode.assert().success().stderr("");
    }
}

#[test]
fn another_kind_of_file_is_refused_with_the_tool_that_takes_it() {
    let scratch =
        Scratch::with(&["lighthouse.txt", "lighthouse.code", "lighthouse.zip", "lighthouse.hzip"]);
    scratch.write("lighthouse.gz", huffman_testkit::gzipped(b"text"));
    for (extension, tool) in [("zip", "puff"), ("hzip", "puff"), ("gz", "puff"), ("txt", "encode")]
    {
        let name = format!("lighthouse.{extension}");
        let advice = contains(format!("`{tool} {name}`"));
        scratch.command(DECODE, &[&name, "lighthouse.code", "out"]).assert().code(1).stderr(advice);
    }
    assert!(!scratch.path("out").exists());
}
