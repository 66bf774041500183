//! `decode` fails where something proves its result to be garbage, and says nothing when it is right.

use huffman_core::Counts;
use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short;
use huffman_testkit::{Scratch, files_in, fixture, fixture_bytes, texts};
use predicates::prelude::*;
use predicates::str::contains;

const DECODE: &str = env!("CARGO_BIN_EXE_decode");

fn code_of(text: &[u8], has_eof: bool) -> String {
    code_file::to_string(&short::make_code(&Counts::of(text), has_eof), LineEnding::Lf)
}

#[test]
fn an_early_eof_fails_and_leaves_the_old_output() {
    let scratch = Scratch::with(&["ab-ab-cab.code"]);
    scratch.write("big.short", [fixture_bytes("ab-ab-cab.short"), texts::random(500)].concat());
    scratch.write("big.txt", texts::english(900));
    let arguments = ["big.short", "ab-ab-cab.code", "big.txt", "-f"];
    let refusal = contains("the stream ends after 3 of the 503 bytes").and(contains("add -f"));
    scratch.command(DECODE, &arguments[..3]).assert().code(1).stderr(refusal);
    assert_eq!(scratch.read("big.txt"), texts::english(900));
    scratch.command(DECODE, &arguments).assert().success();
    assert_eq!(scratch.read("big.txt"), b"ab ab cab");
}

#[test]
fn an_editors_line_end_after_the_eof_is_padding() {
    let scratch = Scratch::with(&["empty.code"]);
    scratch.write("empty.short", [&fixture_bytes("empty.short")[..], b"\r\n"].concat());
    scratch.command(DECODE, &["empty.short"]).assert().success();
    let scratch = Scratch::with(&["ab-ab-cab.code"]);
    scratch.write("ab-ab-cab.short", [&fixture_bytes("ab-ab-cab.short")[..], b"\r\n\r\n"].concat());
    scratch.command(DECODE, &["ab-ab-cab.short"]).assert().success().stderr("");
}

#[test]
fn a_stale_code_never_replaces_the_text_that_proves_it_stale() {
    let (text, mut refused) = (fixture_bytes("lighthouse.txt"), 0);
    for added in 1..=30 {
        let scratch = Scratch::with(&["no-eof/lighthouse.short"]);
        let (edited, name) = (
            [&text[..], &texts::english(added * 7)].concat(),
            ["lighthouse.txt", "lighthouse.md"][added % 2],
        );
        scratch.write(name, &edited);
        scratch.write("other.code", code_of(&edited, false));
        let run =
            scratch.command(DECODE, &["lighthouse.short", "other.code", name]).output().unwrap();
        refused += usize::from(!run.status.success());
        assert!(
            scratch.read(name) == *if run.status.success() { &text } else { &edited },
            "{added}"
        );
    }
    assert!(refused >= 20, "only {refused} edits changed the code");
}

#[test]
fn a_code_that_merely_does_not_suit_its_text_is_no_proof() {
    for name in ["ab-ab-cab.short", "secret.short"] {
        let scratch = Scratch::with(&["ab-ab-cab.code"]);
        // "ab" and the EOF, in the code of "ab ab cab".
        scratch.write(name, [0b0110_0111]);
        scratch.write("secret.txt", "ab");
        let run = scratch.command(DECODE, &[name, "ab-ab-cab.code", "-"]).assert();
        run.success().stdout("ab").stderr("");
    }
}

#[test]
fn a_stream_that_repeats_one_cr_lf_is_not_taken_for_a_converted_one() {
    let scratch = Scratch::with(&[]);
    scratch.write("x.code", "97\n0\n98\n1\n");
    scratch.write("x.short", [&b"\0"[..], &b"\r\n".repeat(500)].concat());
    let run = scratch.command(DECODE, &["x.short", "x.code", "-"]).assert();
    run.success().stdout("babbaaaaababaaaa".repeat(500)).stderr("");
}

#[test]
fn filling_bits_that_are_not_zero_are_refused() {
    let scratch = Scratch::with(&["lighthouse.code"]);
    let mut encoded = fixture_bytes("lighthouse.short");
    *encoded.last_mut().unwrap() |= 0x80;
    scratch.write("lighthouse.short", encoded);
    let run =
        |arguments| scratch.command(DECODE, arguments).assert().stderr(contains("filling bits"));
    run(&["lighthouse.short"]).code(1);
    assert!(!scratch.path("lighthouse.new").exists());
    run(&["lighthouse.short", "-f"]).success();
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
