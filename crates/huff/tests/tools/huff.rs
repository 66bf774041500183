//! `huff` and `puff` as their users run them.

use std::fs;

use huffman_testkit::{Scratch, corpus, fixture_bytes};
use predicates::prelude::*;
use predicates::str::contains;

const HUFF: &str = env!("CARGO_BIN_EXE_huff");
const PUFF: &str = env!("CARGO_BIN_EXE_puff");

huffman_testkit::conduct!(
    huff_conduct,
    huffman_testkit::conduct::Tool {
        program: HUFF,
        arguments: &["IN", "-o", "OUT"],
        input: "lighthouse.txt",
        old_output: b"\x0B\xC0\0\0\0\0",
        failure: 1
    }
);
huffman_testkit::conduct!(
    puff_conduct,
    huffman_testkit::conduct::Tool {
        program: PUFF,
        arguments: &["IN", "-o", "OUT"],
        input: "lighthouse.zip",
        old_output: b"earlier output",
        failure: 1
    }
);

fn puff(file: impl Into<Vec<u8>>, flags: &[&str]) -> assert_cmd::assert::Assert {
    Scratch::with(&[]).command(PUFF, flags).write_stdin(file).assert()
}

#[test]
fn the_handouts_round_trip_with_the_text_present_or_removed() {
    for stem in ["empty", "one-symbol", "utf8", "all-bytes"] {
        for (format, file) in [("zip", "f.zip"), ("hzip", "f.hzip")] {
            let (scratch, text) = (Scratch::with(&[]), fixture_bytes(&format!("{stem}.txt")));
            scratch.write("f.txt", &text);
            let ties = if format == "zip" { "fifo" } else { "java" };
            scratch
                .command(HUFF, &["-c", "f.txt", "--format", format, "--ties", ties])
                .assert()
                .stdout(fixture_bytes(&format!("{stem}.{format}")));
            scratch
                .command(HUFF, &["f.txt", "--format", format])
                .assert()
                .success()
                .stdout("")
                .stderr("");
            scratch.command(PUFF, &[file]).assert().success();
            fs::remove_file(scratch.path("f.txt")).unwrap();
            scratch.command(HUFF, &["-d", file]).assert().success().stderr("");
            assert_eq!(scratch.read("f.txt"), text);
        }
    }
}

#[test]
fn other_names_gain_huff_and_a_changed_text_is_kept() {
    let scratch = Scratch::with(&[]);
    scratch.write("-v1.2 final.TXT", "first");
    scratch.command(HUFF, &["--", "-v1.2 final.TXT"]).assert().success();
    scratch.write("-v1.2 final.TXT", "edited");
    scratch
        .command(PUFF, &["--", "-v1.2 final.TXT.huff"])
        .assert()
        .code(1)
        .stderr(contains("use -f"));
    assert_eq!(scratch.read("-v1.2 final.TXT"), b"edited");
    scratch.command(PUFF, &["-f", "--", "-v1.2 final.TXT.huff"]).assert().success();
    assert_eq!(scratch.read("-v1.2 final.TXT"), b"first");
    scratch.write("x.bin", fixture_bytes("utf8.zip"));
    scratch.command(PUFF, &["x.bin"]).assert().code(1).stderr(contains("-o"));
}

#[test]
fn pipes_and_implied_formats() {
    let (scratch, text) = (Scratch::with(&["lighthouse.txt"]), fixture_bytes("lighthouse.txt"));
    scratch
        .command(HUFF, &[])
        .write_stdin(&text[..])
        .assert()
        .success()
        .stdout(fixture_bytes("lighthouse.zip"));
    scratch.command(HUFF, &["lighthouse.txt", "-o", "x.hzip"]).assert().success();
    assert_eq!(scratch.read("x.hzip"), fixture_bytes("lighthouse.hzip"));
    for file in ["lighthouse.zip", "lighthouse.hzip", "jar-ties/lighthouse.zip"] {
        puff(fixture_bytes(file), &[]).success().stdout(text.clone()).stderr("");
    }
    let no_room = scratch
        .command(HUFF, &[])
        .env("TMPDIR", "gone")
        .env("TMP", "gone")
        .write_stdin("a")
        .assert();
    no_room.code(1).stderr(contains("TMPDIR"));
}

#[test]
fn one_failure_does_not_stop_the_rest() {
    let scratch = Scratch::with(&["utf8.txt", "empty.txt"]);
    scratch
        .command(HUFF, &["utf8.txt", "gone.txt", "empty.txt"])
        .assert()
        .code(1)
        .stderr(contains("gone.txt"));
    assert_eq!(scratch.names(), ["empty.txt", "empty.zip", "utf8.txt", "utf8.zip"]);
    scratch
        .command(HUFF, &["-f", "utf8.txt", "utf8.zip"])
        .assert()
        .code(1)
        .stderr(contains("same file as an input"));
    scratch.command(HUFF, &["-c", "utf8.txt", "empty.txt"]).assert().code(2);
}

#[test]
fn the_jar_rule_by_flag_or_environment() {
    let (scratch, file) =
        (Scratch::with(&["lighthouse.txt"]), fixture_bytes("jar-ties/lighthouse.zip"));
    let huff = |flags: &[&str], ties| {
        scratch.command(HUFF, &["-c", "lighthouse.txt"]).args(flags).env("HUFF_TIES", ties).assert()
    };
    huff(&["--ties", "jar"], "").success().stdout(file.clone());
    huff(&[], "jar").success().stdout(file);
    huff(&["--ties", "fifo"], "jar").success().stdout(fixture_bytes("lighthouse.zip"));
    huff(&["--format", "hzip"], "jar").success().stdout(fixture_bytes("lighthouse.hzip"));
    huff(&["--format", "hzip", "--ties", "jar"], "").code(2);
    huff(&[], "jam").code(2).stderr(contains("HUFF_TIES"));
}

#[test]
fn an_ambiguous_file_shows_its_readings_and_a_wrong_rule_writes_nothing() {
    let abcd = b"\x0B\xC0\0\0\0\x04a\0\0\0\x01b\0\0\0\x01c\0\0\0\x01d\0\0\0\x01\x27";
    for flags in [&[][..], &["-t"], &["-f"]] {
        let readings = contains("--ties fifo  \"acbd\"").and(contains("--ties jar   \"abcd\""));
        puff(abcd, flags).code(1).stdout("").stderr(contains("ambiguous").and(readings));
    }
    puff(abcd, &["--ties", "jar"]).success().stdout("abcd").stderr("");
    Scratch::with(&[])
        .command(PUFF, &[])
        .env("HUFF_TIES", "jar")
        .write_stdin(abcd)
        .assert()
        .stdout("abcd")
        .stderr("");
    puff(fixture_bytes("jar-ties/lighthouse.zip"), &["--ties", "fifo"]).code(1).stdout("");
}

#[test]
fn a_discarded_reading_of_a_large_file_reaches_no_output() {
    let (scratch, text) = (Scratch::with(&[]), fixture_bytes("lighthouse.txt").repeat(2500));
    scratch.write("f.txt", &text);
    scratch.command(HUFF, &["--ties", "jar", "f.txt"]).assert().success();
    scratch.write("back", "earlier");
    scratch.command(PUFF, &["--ties", "fifo", "f.zip", "-o", "back"]).assert().code(1);
    scratch.command(PUFF, &["--ties", "fifo", "f.zip", "-c"]).assert().code(1).stdout("");
    assert_eq!(scratch.read("back"), b"earlier");
    assert_eq!(scratch.names(), ["back", "f.txt", "f.zip"]);
    scratch.command(PUFF, &["f.zip", "-o", "back"]).assert().success().stderr("");
    assert!(scratch.read("back") == text);
    assert!(puff(scratch.read("f.zip"), &[]).success().get_output().stdout == text);
}

#[test]
fn other_files_are_named_with_their_tool() {
    puff(b"PK\x03\x04\x14\0", &[]).code(1).stderr(contains("PKZIP").and(contains("unzip")));
    puff(b"\x1F\x8B\x08\0", &[]).code(1).stderr(contains("gunzip"));
    puff(fixture_bytes("lighthouse.short"), &[])
        .code(1)
        .stderr(contains(".short").and(contains("decode")));
    puff(fixture_bytes("lighthouse.txt"), &[]).code(1).stderr(contains("plain text"));
    puff("", &[]).code(1).stderr(contains("empty"));
}

#[test]
fn test_and_list_write_no_file() {
    let scratch = Scratch::with(&["lighthouse.zip", "ab-ab-cab.hzip"]);
    scratch.write("cut.zip", &fixture_bytes("lighthouse.zip")[..700]);
    scratch
        .command(HUFF, &["-t", "lighthouse.zip", "ab-ab-cab.hzip"])
        .assert()
        .success()
        .stdout("")
        .stderr("");
    scratch
        .command(HUFF, &["-t", "cut.zip"])
        .assert()
        .code(1)
        .stderr(contains("cut.zip").and(contains("cut short")));
    scratch.command(HUFF, &["-l", "ab-ab-cab.hzip"]).assert().success().stdout(
        "format symbols   compressed     original    ratio  name\n\
         hzip         4           27            9   300.0%  ab-ab-cab.hzip\n",
    );
    puff(fixture_bytes("lighthouse.zip"), &["-l"])
        .success()
        .stdout(contains(" 733 ").and(contains(" 873 ")));
    assert_eq!(scratch.names().len(), 3);
}

#[test]
fn sizes_are_bounded_and_only_padding_may_follow() {
    let five_gib = b"\0\0\0\x01\x40\0\0\0\0\0\0\x01a\0";
    puff(five_gib, &[]).code(1).stdout("").stderr(contains("--max-size"));
    puff(five_gib, &["-t", "--max-size", "5GiB"]).success();
    puff(fixture_bytes("lighthouse.zip"), &["--max-size", "872"]).code(1).stdout("");
    let then = |more: &[u8], flags| puff([&fixture_bytes("utf8.hzip"), more].concat(), flags);
    then(b"\0\0\n", &[]).success().stderr("");
    for flags in [&[][..], &["-t"], &["-l"]] {
        then(b"\n\x1F\x8B", flags).code(1).stderr(contains("the rest is unread"));
    }
    then(b"junk", &["-f"]).success().stdout(fixture_bytes("utf8.txt")).stderr(contains("unread"));
}

#[test]
fn a_file_that_holds_its_own_code_is_never_said_to_have_another() {
    let with_junk = [&fixture_bytes("utf8.hzip"), &b"junk"[..]].concat();
    // One `a`, whose code is 0, and then a payload that begins with 1.
    let stray_bit = b"\0\0\0\0\0\0\0\x01\0\0\0\x01a\x01\0\x80".to_vec();
    let stray_filling = b"\0\0\0\0\0\0\0\x01\0\0\0\x01a\x01\0\x01".to_vec();
    for file in [with_junk, stray_bit, stray_filling] {
        puff(file, &[]).code(1).stderr(contains("damaged").and(contains("another code").not()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_private_text_stays_private() {
    use std::os::unix::fs::PermissionsExt;

    let scratch = Scratch::with(&["utf8.txt"]);
    fs::set_permissions(scratch.path("utf8.txt"), fs::Permissions::from_mode(0o600)).unwrap();
    scratch.command(HUFF, &["utf8.txt"]).assert().success();
    assert_eq!(fs::metadata(scratch.path("utf8.zip")).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
#[ignore = "needs HUFFMAN_CORPUS"]
fn corpus_irregular_files() {
    let file = |name| {
        huffman_testkit::read(corpus("irregular").expect("HUFFMAN_CORPUS is set").join(name))
    };
    puff(file("hzip-header-only.hzip"), &[]).code(1).stdout("").stderr(contains("cut short"));
    puff(file("hzip-no-table.hzip"), &[])
        .code(1)
        .stdout("")
        .stderr(contains("not a valid .hzip header"));
}

#[test]
fn a_file_of_another_tie_rule_is_told_its_rule_and_a_cut_one_is_not() {
    let file = fixture_bytes("lighthouse.zip");
    let scratch = Scratch::with(&[]);
    let puff =
        |file: &[u8]| scratch.command(PUFF, &["--ties", "jar"]).write_stdin(file).assert().code(1);
    puff(&file).stderr(contains("read it with --ties fifo").and(contains("cut short").not()));
    puff(&file[..300]).stderr(contains("cut short").and(contains("--ties").not()));
}

#[test]
fn puff_offers_nothing_that_only_huff_does_and_still_takes_it() {
    let scratch = Scratch::with(&["lighthouse.zip"]);
    let help = scratch.command(PUFF, &["--help"]).assert().success();
    help.stdout(contains("--format").or(contains("write fifo")).or(contains("implies")).not());
    scratch.command(PUFF, &["--format", "zip", "-t", "lighthouse.zip"]).assert().success();
}
