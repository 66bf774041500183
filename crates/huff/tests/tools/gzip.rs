//! `huff` and `puff` with gzip files.

use std::io::Read;

use flate2::Compression;
use flate2::read::{GzDecoder, GzEncoder};
use huffman_testkit::{Scratch, fixture_bytes};
use predicates::prelude::*;
use predicates::str::contains;

const HUFF: &str = env!("CARGO_BIN_EXE_huff");
const PUFF: &str = env!("CARGO_BIN_EXE_puff");

fn read_all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn names_follow_gzip_and_a_pipe_needs_no_temporary_file() {
    let (scratch, text) = (Scratch::with(&["lighthouse.txt"]), fixture_bytes("lighthouse.txt"));
    scratch.command(HUFF, &["lighthouse.txt", "-o", "x.gz"]).assert().success();
    scratch.command(HUFF, &["--format", "gzip", "--rm", "lighthouse.txt"]).assert().success();
    let file = scratch.read("lighthouse.txt.gz");
    assert_eq!(read_all(GzDecoder::new(&file[..])), text);
    scratch.command(PUFF, &["lighthouse.txt.gz", "x.gz"]).assert().success().stderr("");
    assert_eq!([scratch.read("lighthouse.txt"), scratch.read("x")], [&text[..]; 2]);
    scratch.command(HUFF, &["--ties", "jar", "x", "-o", "y.gz"]).assert().code(2);
    for (tool, input, output) in [(HUFF, &text, &file), (PUFF, &file, &text)] {
        let mut piped = scratch.command(tool, &["--format", "gzip"]);
        piped.env("TMPDIR", "gone").env("TMP", "gone").write_stdin(&input[..]);
        piped.assert().success().stdout(output.clone());
    }
}

#[test]
fn ordinary_gzip_files_are_read_listed_bounded_and_checked() {
    let (scratch, text) = (Scratch::with(&[]), fixture_bytes("lighthouse.txt").repeat(500));
    let mut file = read_all(GzEncoder::new(&text[..], Compression::default())).repeat(2);
    let puff = |file: &[u8], flags| scratch.command(PUFF, flags).write_stdin(file).assert();
    assert!(puff(&file, &[]).success().get_output().stdout == text.repeat(2));
    puff(&file, &["-l"])
        .success()
        .stdout(contains("gzip         - ").count(2).and(contains(" 436500 ")));
    puff(&file, &["-t", "--max-size", "872999"]).code(1).stderr(contains("--max-size"));
    puff(&file[..file.len() - 20], &["-t"]).code(1).stderr(contains("cut short"));
    let end = file.len();
    for (from_end, words) in [(1, "length is wrong"), (8, "checksum is wrong")] {
        file[end - from_end] ^= 1;
        puff(&file, &["-o", "out"]).code(1).stderr(contains(words));
    }
    assert!(scratch.names().is_empty());
}

#[test]
fn a_tgz_name_means_gzip() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    for name in ["d.tgz", "D2.TGZ"] {
        scratch.command(HUFF, &["lighthouse.txt", "-o", name]).assert().success();
        assert_eq!(
            read_all(GzDecoder::new(&scratch.read(name)[..])),
            fixture_bytes("lighthouse.txt")
        );
    }
}

#[test]
fn zero_padding_is_silent_and_no_reason_to_keep_the_input() {
    let scratch = Scratch::with(&[]);
    let file = read_all(GzEncoder::new(&b"text"[..], Compression::default()));
    scratch.write("f.gz", [file, vec![0; 480]].concat());
    let two_lines = predicate::function(|listed: &str| listed.lines().count() == 2);
    scratch.command(PUFF, &["-l", "f.gz"]).assert().success().stdout(two_lines).stderr("");
    scratch.command(PUFF, &["--rm", "f.gz"]).assert().success().stderr("");
    assert_eq!(scratch.names(), ["f"]);
}
