//! Our fault is never a student's zero: what could not be looked at is not graded, in every report.

use std::io::{Cursor, Write};

use huffman_testkit::{Scratch, fixture_bytes, gzipped, tarred, zipped};
use predicates::prelude::*;
use predicates::str::contains;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};
use zip::CompressionMethod;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
/// For the text `ab`.
const RIGHT: &str = "98\n0\n97\n10\n256\n11\n";
const WRONG: &str = "97\n0\n98\n1\n";
const BY_FILES: &str = "--reference key";
/// Its program hands over the file that it was handed in with.
const BY_RUNNING: &str = "--reference key --run recipe.toml --no-sandbox";
const WAYS: &[&str] = if cfg!(unix) { &[BY_FILES, BY_RUNNING] } else { &[BY_FILES] };

fn course() -> Scratch {
    let scratch = Scratch::with(&[]);
    scratch.write("key/t.txt", "ab");
    scratch.write("key/t.code", RIGHT);
    scratch
        .write("recipe.toml", "format = 'short'\n[makecode]\ncommand = ['cp', 't.code', '{code}']");
    scratch.write("class/zoe/t.code", RIGHT);
    scratch
}

fn run(scratch: &Scratch, line: &str) -> assert_cmd::assert::Assert {
    scratch.command(HUFFGRADE, &Vec::from_iter(line.split_whitespace())).assert()
}

fn report(scratch: &Scratch, line: &str) -> Value {
    serde_json::from_slice(&run(scratch, &format!("{line} --format json")).get_output().stdout)
        .unwrap()
}

fn outcomes(scratch: &Scratch, way: &str) -> Value {
    let report = report(scratch, &format!("class {way}"));
    report["results"].as_array().unwrap().iter().map(|row| row["outcome"].clone()).collect()
}

fn packed_with(method: CompressionMethod) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("t.code", zip::write::SimpleFileOptions::default().compression_method(method))
        .unwrap();
    zip.write_all(RIGHT.as_bytes()).unwrap();
    zip.finish().unwrap().into_inner()
}

/// Sets a byte of the one entry of the central directory.
fn with_entry_byte(mut zip: Vec<u8>, offset: usize, change: fn(u8) -> u8) -> Vec<u8> {
    let entry = zip.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    zip[entry + offset] = change(zip[entry + offset]);
    zip
}

/// Right work in an archive that has come to harm, with its extension.
fn spoiled(way: usize, place: prop::sample::Index) -> (&'static str, Vec<u8>) {
    let (zip, tgz) = (zipped(&[("t.code", RIGHT)]), gzipped(&tarred(&[("t.code", RIGHT)])));
    match way {
        0 => ("zip", zip[..place.index(zip.len())].into()),
        1 => ("tgz", tgz[..place.index(tgz.len())].into()),
        2 => ("rar", b"Rar!\x1A\x07\x00".into()),
        // The checksum, the method of packing, the password's flag, and the size.
        3 => ("zip", with_entry_byte(zip, 16, |byte| !byte)),
        4 => ("zip", with_entry_byte(zip, 10, |_| 98)),
        5 => ("zip", with_entry_byte(zip, 8, |byte| byte | 1)),
        6 => ("zip", with_entry_byte(zip, 27, |_| 0x7F)),
        _ => {
            let mut zip = packed_with(CompressionMethod::Stored);
            let content =
                zip.windows(RIGHT.len()).position(|found| found == RIGHT.as_bytes()).unwrap();
            zip[content + place.index(RIGHT.len())] ^= 1;
            ("zip", zip)
        }
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 150,
        rng_seed: RngSeed::Fixed(1952),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn no_student_fails_for_harm_that_was_not_their_doing(
        harm in 0..8usize,
        place: prop::sample::Index,
        layout in 0..5usize,
        way in prop::sample::select(WAYS),
    ) {
        let (scratch, (extension, archive)) = (course(), spoiled(harm, place));
        match layout {
            0 => scratch.write(format!("class/ann.{extension}"), archive),
            1 => scratch.write(format!("class/ann/deep/hw.{extension}"), archive),
            2 => {
                std::fs::create_dir(scratch.path("class/ann")).unwrap();
                scratch.write(format!("class/ann.{extension}"), archive);
            }
            3 => scratch.write("class/ann.zip", zipped(&[(format!("hw.{extension}"), archive)])),
            // An earlier upload was wrong.
            _ => {
                std::fs::remove_dir_all(scratch.path("class")).unwrap();
                scratch.write("class/ann_1_7_t.code", WRONG);
                scratch.write(format!("class/ann_1_8_hw.{extension}"), archive);
                scratch.write("class/zoe_2_9_t.code", RIGHT);
            }
        }
        let outcomes = outcomes(&scratch, way);
        prop_assert!(outcomes[0] != "failed" && outcomes[1] == "passed", "{}", outcomes);
    }
}

#[test]
fn an_archive_beside_its_folder_is_never_passed_over() {
    for way in WAYS {
        let scratch = course();
        std::fs::create_dir(scratch.path("class/ann")).unwrap();
        scratch.write("class/ann.zip", zipped(&[("t.code", RIGHT)]));
        assert_eq!(outcomes(&scratch, way), json!(["passed", "passed"]));
        scratch.write("class/ann/t.code", WRONG);
        assert_eq!(outcomes(&scratch, way), json!(["not-graded", "passed"]));
        // Staff have unpacked what the grader cannot.
        std::fs::remove_file(scratch.path("class/ann.zip")).unwrap();
        scratch.write("class/ann.rar", "Rar!");
        assert_eq!(outcomes(&scratch, way), json!(["failed", "passed"]));
    }
}

#[test]
fn members_that_are_packed_with_bzip2_or_lzma_are_read() {
    // Python's zipfile wrote this, since the zip crate cannot write LZMA.
    let lzma = fixture_bytes("archives/lzma.zip");
    for way in WAYS {
        let scratch = course();
        scratch.write("class/a.zip", packed_with(CompressionMethod::Bzip2));
        scratch.write("class/b.zip", &lzma);
        assert_eq!(outcomes(&scratch, way), json!(["passed", "passed", "passed"]));
    }
}

#[test]
fn every_report_shows_ungraded_work_as_ungraded() {
    let scratch = course();
    scratch.write("class/ann/hw.rar", "Rar!");
    for (format, shown) in [
        ("gradebook", "\nann,,false,ann,,\n"),
        ("csv", r#""false","","1","#),
        ("csv", "\"not-graded\"\n"),
        ("text", "1 of 2 passed, 1 not graded"),
        ("summary", "ann          -  not graded"),
    ] {
        run(&scratch, &format!("class {BY_FILES} --format {format} --feedback pages"))
            .code(1)
            .stdout(contains(shown).and(contains("FAIL").not()));
    }
    let page = String::from_utf8(scratch.read("pages/ann.html")).unwrap();
    assert!(page.contains("Not graded") && !page.contains(">fail<") && !page.contains("0/1"));
    run(&scratch, &format!("class/ann {BY_FILES} --single --format gradescope"))
        .stdout(contains("could not be graded").and(contains("failed").not()));
}

#[cfg(unix)]
#[test]
fn a_long_text_may_come_through_a_pipe() {
    use huffman_core::{BitOrder, format::code_file, reference};

    let (scratch, text) = (Scratch::with(&[]), [&b"a".repeat(17 << 20)[..], b"bb"].concat());
    let code = "256\n00\n98\n01\n97\n1\n";
    let table = code_file::parse(code.as_bytes()).unwrap();
    scratch.write("t.code", code);
    scratch.write(
        "t.short",
        reference::encode(&table, BitOrder::LsbFirst, Some(256), &text).unwrap().0,
    );
    scratch.write("text", text);
    for line in
        ["cat text | \"$0\" t.code --text -", "mkfifo f; cat text >f & \"$0\" t.code --text f"]
    {
        let mut command = scratch.command("sh", &["-c", line, HUFFGRADE]);
        command.timeout(std::time::Duration::from_secs(100)).assert().success();
    }
}

#[test]
fn staff_can_choose_a_tie_rule_and_are_told_what_is_at_stake() {
    let scratch = Scratch::with(&["lighthouse.txt", "lighthouse.zip"]);
    let fifo = fixture_bytes("lighthouse.zip");
    let header = 6 + 5 * usize::from(fifo[5]);
    let mirrored = fifo[..header].iter().copied().chain(fifo[header..].iter().map(|byte| !byte));
    scratch.write("class/c/lighthouse.zip", Vec::from_iter(mirrored));
    scratch.write("class/a/lighthouse.zip", &fifo);
    scratch.write("class/b/lighthouse.zip", fixture_bytes("jar-ties/lighthouse.zip"));
    for (flags, expected) in [
        ("", ["passed", "passed", "failed"]),
        ("--ties fifo", ["passed", "failed", "failed"]),
        ("--ties jar", ["failed", "passed", "failed"]),
    ] {
        assert_eq!(
            outcomes(&scratch, &format!("--reference lighthouse.zip {flags}")),
            json!(expected)
        );
    }
    let summary = "class --reference lighthouse.zip --format summary";
    run(&scratch, summary).stdout(
        contains("could not read the files of 1 passing student")
            .and(contains("1 failing student would pass with --accept optimal")),
    );
    run(&scratch, &format!("{summary} --ties jar")).stdout(contains("--accept").not());

    // In the right tree of `abcd`, c has the code 01 under jar, and b under fifo.
    scratch.write("abcd.txt", "abcd");
    let table = b"abcd".map(|byte| [byte, 0, 0, 0, 1]);
    scratch.write("abcd.zip", [&[0x0B, 0xC0, 0, 0, 0, 4], table.as_flattened(), &[0x1B]].concat());
    run(&scratch, "abcd.zip --text abcd.txt --ties jar --feedback pages").code(1);
    let page = String::from_utf8(scratch.read("pages/abcd-zip.html")).unwrap();
    assert!(page.contains("The right tree") && page.contains("asks for the jar tie rule"));
}

#[cfg(unix)]
#[test]
fn a_mistake_is_told_with_just_the_files_that_show_it() {
    let scratch = course();
    for name in ["t", "u", "v"] {
        scratch.write(format!("key/{name}.txt"), "ab");
    }
    scratch.write("recipe.toml", "format = 'short'\n[decode]\ncommand = ['sh', 'run.sh']");
    scratch.write("mine/run.sh", "printf 'ab\\0' >hamlet.new; while :; do :; done");
    run(&scratch, &format!("mine {BY_RUNNING} --timeout 0.2 --format summary")).stdout(
        contains("The same shows in u.new.")
            .and(contains("these could not be tried: v.new."))
            .and(contains("takes too long").not()),
    );
}

#[cfg(target_os = "linux")]
#[test]
fn one_students_archives_have_one_budget() {
    let scratch = course();
    let long_name = gzipped(&tarred(&[("a/".repeat(20 << 20) + "t.code", RIGHT)]));
    let deep_names =
        Vec::from_iter((0..9000).map(|number| (format!("{number}/{}x", "a/".repeat(2000)), "")));
    let oversized = gzipped(&vec![0; 1 << 20]).repeat(300);
    scratch.write("class/a.tar.gz", long_name);
    scratch.write("class/b.zip", zipped(&[("inner.zip", zipped(&deep_names))]));
    scratch.write(
        "class/c.zip",
        zipped(&Vec::from_iter((0..40).map(|number| (format!("{number}.tgz"), &oversized)))),
    );
    // The dictionary of an LZMA member is as large as its header says.
    let mut greedy = fixture_bytes("archives/lzma.zip");
    greedy[41..45].copy_from_slice(&0xF000_0000_u32.to_le_bytes());
    scratch.write("class/d.zip", greedy);
    let capped = "ulimit -d 600000; ulimit -t 10; exec \"$0\" class --reference key --jobs 1";
    scratch
        .command("sh", &["-c", capped, HUFFGRADE])
        .assert()
        .code(1)
        .stdout(contains("FAIL").not().and(contains("3 not graded").or(contains("4 not graded"))));
}
