//! Verdicts and causes, one file at a time.

use huffman_testkit::{Scratch, corpus, files_in, fixture, fixture_bytes, read, resaved};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
const WITH_TEXT: &[&str] = &["--text", "lighthouse.txt"];
const WITHOUT_TEXT: &[&str] = &["--reference", "key.code"];

huffman_testkit::conduct!(
    conduct,
    huffman_testkit::conduct::Tool {
        program: HUFFGRADE,
        arguments: &["lighthouse.code", "--text", "IN", "-o", "OUT"],
        input: "lighthouse.txt",
        old_output: b"ann: 0/1\n",
        failure: 2
    }
);

fn run(file: impl AsRef<[u8]>, flags: &[&str]) -> assert_cmd::assert::Assert {
    let scratch = Scratch::with(&[
        "lighthouse.txt",
        "lighthouse.code",
        "lighthouse-crlf.txt",
        "ab-ab-cab.txt",
    ]);
    scratch.write("key.code", fixture_bytes("lighthouse.code"));
    scratch.write("mine.code", file);
    scratch.command(HUFFGRADE, &["mine.code"]).args(flags).assert()
}

fn grade(file: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    let output = run(file, &[flags, &["--format", "json"]].concat()).get_output().clone();
    let result = serde_json::from_slice::<Value>(&output.stdout).unwrap()["results"][0].take();
    assert_eq!(output.status.code(), Some(if result["passed"] == true { 0 } else { 1 }));
    result
}

fn outcome(file: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    let result = grade(file, flags);
    json!([result["verdict"], result["causes"]])
}

fn mistake(name: &str) -> Vec<u8> {
    fixture_bytes(&format!("mistakes/{name}.code"))
}

#[test]
fn every_reference_file_is_identical_to_its_texts_code() {
    for (folder, flags) in [("", &[][..]), ("no-eof", &["--no-eof"])] {
        for text in files_in(&fixture(folder), "txt") {
            let flags = [&["--text", text.to_str().unwrap()], flags].concat();
            assert_eq!(
                outcome(read(text.with_extension("code")), &flags),
                json!(["identical", []]),
                "{text:?}"
            );
        }
    }
}

#[test]
fn each_mistake_in_the_algorithm_is_named() {
    for (name, verdict) in [
        ("mirrored", "optimal"),
        ("fifo-ties", "optimal"),
        ("other-ties", "optimal"),
        ("eof-first", "optimal"),
        ("max-heap", "suboptimal"),
        ("zero-count-symbols", "suboptimal"),
        ("text-line-endings", "suboptimal"),
        ("final-newline-uncounted", "optimal"),
        ("eof-missing", "invalid"),
        ("eof-value", "invalid"),
        ("mirrored+fifo-ties+eof-missing", "invalid"),
        ("eof-first+text-line-endings+final-newline-uncounted", "suboptimal"),
    ] {
        assert_eq!(
            outcome(mistake(name), WITH_TEXT),
            json!([verdict, Vec::from_iter(name.split('+'))]),
            "{name}"
        );
    }
    let no_eof = [WITH_TEXT, &["--no-eof"]].concat();
    assert_eq!(
        outcome(fixture_bytes("lighthouse.code"), &no_eof),
        json!(["suboptimal", ["eof-extra"]])
    );
    assert_eq!(
        outcome(fixture_bytes("lighthouse.code"), &["--text", "lighthouse-crlf.txt"]),
        json!(["invalid", ["text-line-endings"]])
    );
}

#[test]
fn a_right_file_gets_only_causes_of_form() {
    for (form, file) in resaved::forms(&fixture_bytes("lighthouse.code")) {
        let causes = match form {
            "CRLF" | "lone CR" | "CRLF converted twice" | "mixed line ends" => {
                json!(["line-endings"])
            }
            "right to left" => json!(["entry-order"]),
            "control-Z" => json!(["line-endings", "whitespace"]),
            _ if form.starts_with("UTF") => json!(["line-endings", "encoding"]),
            _ => json!(["whitespace"]),
        };
        assert_eq!(outcome(file, WITH_TEXT), json!(["same-code", causes]), "{form}");
    }
}

#[test]
fn without_a_text_only_what_the_reference_proves_is_named() {
    assert_eq!(outcome(mistake("mirrored"), WITHOUT_TEXT), json!(["optimal", ["mirrored"]]));
    assert_eq!(outcome(mistake("eof-value"), WITHOUT_TEXT), json!(["invalid", ["eof-value"]]));
    assert_eq!(outcome(mistake("max-heap"), WITHOUT_TEXT), json!(["different", []]));
    assert_eq!(
        outcome(mistake("max-heap"), &["--reference", "lighthouse.code"]),
        json!(["suboptimal", ["max-heap"]])
    );
}

#[test]
fn an_unexplained_code_is_costed_and_its_differences_shown() {
    // a (3 times) and c (once) have changed places: 2 bits more.
    let file = "32\n00\n97\n010\n256\n011\n98\n10\n99\n11\n";
    let result = grade(file, &["--text", "ab-ab-cab.txt"]);
    assert_eq!(
        json!([result["verdict"], result["causes"], result["extra_bits"]]),
        json!(["suboptimal", [], 2])
    );
    assert_eq!(
        result["differences"][0],
        json!({"symbol": 97, "character": "a", "expected": "11", "actual": "010", "line": 3})
    );
    run(file, &["--text", "ab-ab-cab.txt"])
        .stdout(contains("2 bits more").and(contains("No known mistake explains")));
}

#[test]
fn invalid_and_missing_files() {
    for (file, why) in [
        ("\x1b[2J\n", "line 1"),
        ("97\n0\n98\n01\n", "prefix"),
        ("97\n0\n97\n1\n", "duplicate"),
        ("", "no code"),
    ] {
        run(file, WITH_TEXT)
            .code(1)
            .stdout(contains("invalid").and(contains(why)).and(contains("\x1b").not()));
    }
    let scratch = Scratch::with(&["utf8.txt"]);
    scratch
        .command(HUFFGRADE, &["gone.code", "--text", "utf8.txt"])
        .assert()
        .code(1)
        .stdout(contains("missing"));
    scratch.command(HUFFGRADE, &["gone", "--text", "utf8.txt"]).assert().code(2);
    scratch.command(HUFFGRADE, &["gone.code"]).assert().code(2);
    scratch
        .command(HUFFGRADE, &["gone.code", "--reference", "utf8.txt"])
        .assert()
        .code(2)
        .stderr(contains("line 1"));
}

#[test]
fn accept_and_points_decide_the_score() {
    let score = |file, accept| {
        grade(file, &[WITH_TEXT, &["--accept", accept, "--points", "2.5"]].concat())["score"].take()
    };
    let crlf = fixture_bytes("class/02/src/Lighthouse.code");
    assert_eq!(
        [score(crlf.clone(), "identical"), score(crlf, "same-code")],
        [json!(0), json!(2.5)]
    );
    assert_eq!(
        [score(mistake("mirrored"), "same-code"), score(mistake("mirrored"), "optimal")],
        [json!(0), json!(2.5)]
    );
    assert_eq!(score(mistake("max-heap"), "optimal"), json!(0));
    run("", &[WITH_TEXT, &["--points", "NaN"]].concat()).code(2);
}

#[test]
fn the_grader_is_warned_of_a_text_that_does_not_give_the_reference() {
    let twin = ["--reference", "key.code", "--text", "lighthouse-crlf.txt"];
    run(fixture_bytes("lighthouse.code"), &twin)
        .success()
        .stderr(contains("does not produce").and(contains("text-line-endings")));
    assert_eq!(
        outcome(fixture_bytes("lighthouse-crlf.code"), &twin),
        json!(["suboptimal", ["text-line-endings"]])
    );
    run(mistake("mirrored"), &["--reference", "mine.code", "--text", "lighthouse.txt"])
        .stderr(contains("cause: mirrored"));
    run("", &["--reference", "key.code", "--text", "ab-ab-cab.txt"])
        .stderr(contains("no known cause"));
}

#[test]
#[ignore = "needs HUFFMAN_CORPUS"]
fn corpus_irregular_files() {
    for (name, flags, verdict, cause) in [
        ("code-max-heap-chain", &["--no-eof"][..], "suboptimal", "max-heap"),
        ("code-swapped-sorted", &["--no-eof"], "optimal", "mirrored"),
        ("txt-lost-crs", &[], "suboptimal", "text-line-endings"),
    ] {
        let text =
            corpus("irregular").expect("HUFFMAN_CORPUS is set").join(name).with_extension("txt");
        let result = grade(
            read(text.with_extension("code")),
            &[&["--text", text.to_str().unwrap()], flags].concat(),
        );
        assert_eq!(
            (&result["verdict"], &result["causes"][0]),
            (&json!(verdict), &json!(cause)),
            "{name}"
        );
    }
}

#[test]
fn a_short_in_the_other_bit_order_passes_and_a_code_listing_is_named() {
    let scratch = Scratch::with(&["no-eof/lighthouse.code", "lighthouse.txt"]);
    let usual = fixture_bytes("no-eof/lighthouse.short");
    let grade = |short: Vec<u8>| {
        scratch.write("lighthouse.short", short);
        let arguments = ["lighthouse.code", "--text", "lighthouse.txt", "--no-eof"];
        scratch.command(HUFFGRADE, &arguments).assert()
    };
    let turned = huffman_testkit::resaved::most_significant_bit_first(&usual);
    grade(turned).success().stdout(contains("most significant bit first"));
    grade(fixture_bytes("lighthouse.code")).code(1).stdout(contains("code file"));
}
