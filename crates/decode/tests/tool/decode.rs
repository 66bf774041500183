//! `decode` as its users run it.

use assert_cmd::assert::Assert;
use huffman_testkit::{Scratch, fixture_bytes, resaved};
use predicates::prelude::*;
use predicates::str::contains;

const DECODE: &str = env!("CARGO_BIN_EXE_decode");
const PROMPTS: &str = "This program decodes a file with a Huffman code.\n\nencoded file name? code file name? output file name? ";

huffman_testkit::conduct!(
    conduct,
    huffman_testkit::conduct::Tool {
        program: DECODE,
        arguments: &["IN", "lighthouse.code", "OUT"],
        input: "lighthouse.short",
        old_output: b"earlier output",
        failure: 1
    }
);

fn decode(encoded: impl AsRef<[u8]>, code: impl AsRef<[u8]>) -> Assert {
    let scratch = Scratch::with(&[]);
    scratch.write("x.short", encoded);
    scratch.write("x.code", code);
    scratch.command(DECODE, &["x.short", "x.code", "-"]).assert()
}

fn lighthouse() -> [Vec<u8>; 3] {
    ["short", "code", "txt"].map(|extension| fixture_bytes(&format!("lighthouse.{extension}")))
}

#[test]
fn gives_the_text_back_in_either_dialect() {
    for stem in ["lighthouse", "no-eof/lighthouse", "empty", "all-bytes"] {
        let scratch = Scratch::with(&[]);
        scratch.write("x.short", fixture_bytes(&format!("{stem}.short")));
        scratch.write("x.code", fixture_bytes(&format!("{stem}.code")));
        scratch.command(DECODE, &["x.short"]).assert().success().stdout("").stderr("");
        assert_eq!(scratch.read("x.new"), fixture_bytes(&format!("{stem}.txt")));
    }
}

#[test]
fn prompts_as_java_does_and_a_blank_output_is_the_screen() {
    let scratch = Scratch::with(&["ab-ab-cab.short", "ab-ab-cab.code"]);
    let answer = |output| {
        scratch
            .command(DECODE, &[])
            .write_stdin(format!("ab-ab-cab.short\nab-ab-cab.code\n{output}"))
            .assert()
    };
    answer("x\n").success().stdout(PROMPTS);
    assert_eq!(scratch.read("x"), b"ab ab cab");
    answer("\r\n").success().stdout(format!("{PROMPTS}ab ab cab"));
    answer("").code(1).stderr(contains("end of input"));
}

#[test]
fn every_resaved_code_gives_the_same_text() {
    let [short, code, text] = lighthouse();
    for (_, file) in resaved::forms(&code) {
        decode(&short, file).success().stdout(text.clone()).stderr("");
    }
}

#[test]
fn deep_and_incomplete_codes_work() {
    let code = format!("97\n{}\n256\n1\n", "0".repeat(256));
    decode([&[0; 64][..], &[1]].concat(), code).success().stdout("aa");
    decode([2, 0], "97\n0\n").success().stdout("aaaaaa");
}

#[test]
fn a_stream_cut_short_says_how_much_was_decoded_and_keeps_nothing() {
    let scratch = Scratch::with(&["ab-ab-cab.code"]);
    scratch.write("ab-ab-cab.short", &fixture_bytes("ab-ab-cab.short")[..2]);
    let run = scratch.command(DECODE, &["ab-ab-cab.short"]).assert();
    run.code(1).stderr(contains("cut short after bit offset 15 (7 bytes were decoded)"));
    assert_eq!(scratch.names(), ["ab-ab-cab.code", "ab-ab-cab.short"]);
    decode([0b1000_0000], "97\n0\n256\n11\n")
        .code(1)
        .stderr(contains("cut short").and(contains("EOF code")));
}

#[test]
fn bits_with_no_code_are_named_by_offset() {
    decode([0, 0b100], "98\n0\n").code(1).stderr(contains("bit offset 2 match no code"));
}

#[test]
fn a_bad_code_file_is_named_with_its_line() {
    let [short, ..] = lighthouse();
    decode(&short, "256\n00\n10\n01\n10\n10\n")
        .code(1)
        .stderr(contains("x.code: line 5").and(contains("line 3")));
    decode(&short, "\0\r\n").code(1).stderr(contains("x.code: line 1").and(contains("\0").not()));
    decode(&short, "105\n0000108\n").code(1).stderr(contains("x.code: line 2"));
    decode(&short, "1".repeat(2 << 20)).code(1).stderr(contains("too large to be a code file"));
    decode([0], "97\n\n")
        .code(1)
        .stderr(contains("x.code").and(contains("length of the text is lost")));
}

#[test]
fn the_usual_mix_ups_are_recognised() {
    let [short, code, text] = lighthouse();
    decode(&code, &short).code(1).stderr(contains("the two files look swapped"));
    decode(&code, &code).code(1).stderr(contains("the encoded file looks like a code file"));
    decode(&short, "").code(1).stderr(contains("x.code: the code file is empty"));
    decode([0], "").success().stdout("");
    decode("", "").code(1).stderr(contains("both files are empty"));
    decode("", &code).code(1).stderr(contains("the encoded file is empty"));
    let no_eof = fixture_bytes("no-eof/lighthouse.code");
    decode("", &no_eof).code(1).stderr(contains("the encoded file is empty"));
    decode(fixture_bytes("lighthouse.zip"), &no_eof).code(1).stderr(contains("puff"));
    decode(text, &no_eof).code(1).stderr(contains("plain text"));
}

#[test]
fn a_zero_after_the_end_is_padding_and_a_pasted_stream_is_refused() {
    let [short, code, text] = lighthouse();
    decode([&short[..], &[0]].concat(), code).success().stdout(text).stderr("");
    decode("\0\u{FFFD}", "97\n0\n98\n1\n")
        .code(1)
        .stderr(contains("EF BF BD").and(contains("copy and paste")));
}

#[cfg(target_os = "linux")]
#[test]
fn decoded_control_characters_do_not_reach_a_terminal() {
    let scratch = Scratch::with(&[]);
    scratch.write("x.code", "27\n0\n99\n1\n");
    scratch.write("x.short", [6, 0b10]);
    let mut command = scratch.process(DECODE);
    command.args(["x.short", "x.code", "-"]);
    assert_eq!(huffman_testkit::terminal::on_terminal(command, |_| ()).1, r"\x1bc");
}

#[test]
fn the_other_bit_order_is_found_and_the_flag_forces_it() {
    let scratch = Scratch::with(&["no-eof/lighthouse.code"]);
    let usual = fixture_bytes("no-eof/lighthouse.short");
    scratch.write("usual.short", &usual);
    scratch.write("lighthouse.short", resaved::most_significant_bit_first(&usual));
    let run = |arguments| scratch.command(DECODE, arguments).assert();
    let right = run(&["--msb-first", "lighthouse.short", "lighthouse.code", "-"]);
    right.success().stdout(fixture_bytes("lighthouse.txt")).stderr("");
    run(&["lighthouse.short"]).success().stderr("");
    assert_eq!(scratch.read("lighthouse.new"), fixture_bytes("lighthouse.txt"));
    decode([5, 0b1100_0000], "98\n0\n97\n1\n").success().stdout("aab").stderr("");
    run(&["--msb-first", "usual.short", "lighthouse.code", "-"])
        .code(1)
        .stderr(contains("without --msb"));
}

#[test]
fn a_wrong_code_file_is_offered_as_a_cause() {
    decode([0], "97\n0\n256\n1\n")
        .code(1)
        .stderr(contains("missing").and(contains("another code")));
    for (stream, code) in [(0b11, "97\n0\n256\n10\n"), (0b110, "97\n0\n256\n1\n")] {
        decode([stream], code).code(1).stderr(contains("another code"));
    }
    let characters = "a\n0\n1\n10\nb\n110\n\u{100}\n111\n";
    decode([7], characters).code(1).stderr(contains("as characters").and(contains("large").not()));
}
