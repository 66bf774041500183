//! What users of gzip expect of `huff` and `puff`: joined files, times, `-k`, `-q` and `--rm`.

use std::fs::{self, File};
use std::time::{Duration, UNIX_EPOCH};

use huffman_testkit::{Scratch, fixture_bytes};
use predicates::prelude::*;
use predicates::str::contains;

const HUFF: &str = env!("CARGO_BIN_EXE_huff");
const PUFF: &str = env!("CARGO_BIN_EXE_puff");

#[test]
fn joined_files_are_decoded_tested_and_listed() {
    let scratch = Scratch::with(&[]);
    let file = [fixture_bytes("lighthouse.zip"), fixture_bytes("ab-ab-cab.hzip")].concat();
    let puff = |file: &[u8], flags| scratch.command(PUFF, flags).write_stdin(file).assert();
    let text = [fixture_bytes("lighthouse.txt"), fixture_bytes("ab-ab-cab.txt")].concat();
    puff(&file, &[]).success().stdout(text).stderr("");
    puff(&file, &["-l"]).success().stdout(contains(" 733 ").and(contains("hzip         4 ")));
    puff(&file[..file.len() - 1], &["-t"]).code(1).stderr(contains("joined at byte offset 733"));
    puff(&[&file, &b"junk"[..]].concat(), &["-t"]).code(1).stderr(contains("the rest is unread"));
}

#[test]
fn the_jar_rule_warns_of_bytes_above_127() {
    let scratch = Scratch::with(&["utf8.txt", "lighthouse.txt"]);
    let run = |tool, flags| scratch.command(tool, flags).assert().success();
    run(HUFF, &["--ties", "jar", "utf8.txt"]).stderr(contains("above 127").and(contains("ASCII")));
    run(PUFF, &["--ties", "jar", "utf8.zip"]).stderr(contains("above 127"));
    run(PUFF, &["--ties", "jar", "-q", "utf8.zip"]).stderr("");
    run(HUFF, &["--ties", "jar", "lighthouse.txt"]).stderr("");
    run(HUFF, &["-c", "utf8.txt"]).stderr("");
}

#[test]
fn an_output_that_holds_one_of_the_texts_decides() {
    let scratch = Scratch::with(&[]);
    for rule in ["fifo", "jar"] {
        scratch.write("f.txt", "hello world");
        scratch.command(HUFF, &["-f", "--ties", rule, "f.txt"]).assert().success();
        for flags in [&["f.zip"][..], &["f.zip", "-o", "f.txt"], &["-f", "f.zip"]] {
            scratch.write("f.txt", "hello world");
            scratch.command(PUFF, flags).assert().success().stderr("");
            assert_eq!(scratch.read("f.txt"), b"hello world");
            scratch.write("f.txt", "another text");
            scratch.command(PUFF, flags).assert().code(1).stderr(contains("ambiguous"));
            assert_eq!(scratch.read("f.txt"), b"another text");
        }
    }
}

#[test]
fn an_ambiguous_file_of_an_earlier_release_opens_and_can_be_migrated() {
    let old = b"\x0B\xC0\0\0\0\x04a\0\0\0\x01b\0\0\0\x01c\0\0\0\x01d\0\0\0\x01\x1B";
    let scratch = Scratch::with(&[]);
    let run = |tool, flags, input: &[u8]| scratch.command(tool, flags).write_stdin(input).assert();
    run(PUFF, &[], old).code(1).stderr(contains("--ties fifo"));
    let text = run(PUFF, &["--ties", "fifo", "-c"], old).success().stdout("abcd");
    let new = run(HUFF, &[], &text.get_output().stdout).success();
    run(PUFF, &[], &new.get_output().stdout).success().stdout("abcd").stderr("");
}

#[test]
fn the_modification_time_is_carried_over() {
    let (scratch, time) = (Scratch::with(&["utf8.txt"]), UNIX_EPOCH + Duration::from_secs(1 << 30));
    File::options().write(true).open(scratch.path("utf8.txt")).unwrap().set_modified(time).unwrap();
    scratch.command(HUFF, &["-k", "utf8.txt"]).assert().success();
    scratch.command(PUFF, &["-k", "utf8.zip", "-o", "back"]).assert().success();
    for name in ["utf8.txt", "utf8.zip", "back"] {
        assert_eq!(fs::metadata(scratch.path(name)).unwrap().modified().unwrap(), time, "{name}");
    }
}

#[test]
fn rm_removes_an_empty_file_too() {
    let scratch = Scratch::with(&[]);
    scratch.write("empty.txt", "");
    scratch.command(HUFF, &["--rm", "empty.txt"]).assert().success().stderr("");
    assert_eq!(scratch.names(), ["empty.zip"]);
}

#[test]
fn rm_removes_an_input_only_when_all_of_it_is_in_a_file() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    scratch.command(HUFF, &["--rm", "lighthouse.txt"]).assert().success();
    assert_eq!(scratch.names(), ["lighthouse.zip"]);
    scratch.command(PUFF, &["--rm", "lighthouse.zip"]).assert().success();
    assert_eq!(scratch.names(), ["lighthouse.txt"]);
    assert_eq!(scratch.read("lighthouse.txt"), fixture_bytes("lighthouse.txt"));

    scratch.write("cut.zip", &fixture_bytes("lighthouse.zip")[..700]);
    scratch.write("more.zip", [fixture_bytes("lighthouse.zip"), b"junk".into()].concat());
    scratch.command(PUFF, &["--rm", "cut.zip"]).assert().code(1);
    scratch.command(PUFF, &["--rm", "more.zip"]).assert().code(1);
    scratch
        .command(PUFF, &["--rm", "-f", "more.zip"])
        .assert()
        .success()
        .stderr(contains("not removed"));
    scratch.command(HUFF, &["--rm", "lighthouse.txt", "-o", "-"]).assert().success();
    scratch.command(HUFF, &["--rm", "-c", "lighthouse.txt"]).assert().code(2);
    assert_eq!(scratch.names(), ["cut.zip", "lighthouse.txt", "more.txt", "more.zip"]);
}

#[test]
fn a_piped_hzip_needs_no_temporary_file() {
    let scratch = Scratch::with(&[]);
    let mut puff = scratch.command(PUFF, &[]);
    puff.env("TMPDIR", "gone").env("TMP", "gone");
    let run = puff.write_stdin(fixture_bytes("lighthouse.hzip").repeat(3000)).assert().success();
    assert!(run.get_output().stdout == fixture_bytes("lighthouse.txt").repeat(3000));
}

#[test]
fn ties_complete_as_rules() {
    let completions = Scratch::with(&[]).command(HUFF, &["--generate", "zsh"]).assert().success();
    completions.stdout(contains(":RULE:(fifo jar java)").and(contains(":SIZE:_default").not()));
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_where_the_shell_does_not() {
    let scratch = Scratch::with(&["utf8.zip", "lighthouse.zip"]);
    scratch.command(PUFF, &["*.zip"]).assert().success();
    assert_eq!(scratch.names(), ["lighthouse.txt", "lighthouse.zip", "utf8.txt", "utf8.zip"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_new_file_is_open_to_no_other_group_than_its_input() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    let scratch = Scratch::with(&["utf8.txt"]);
    fs::set_permissions(scratch.path("utf8.txt"), fs::Permissions::from_mode(0o640)).unwrap();
    if chown(scratch.path("utf8.txt"), None, Some(4242)).is_err() {
        return eprintln!("skipped: only root can give a file to any group");
    }
    scratch.command(HUFF, &["utf8.txt"]).assert().success();
    let made = fs::metadata(scratch.path("utf8.zip")).unwrap();
    assert_eq!((made.gid(), made.mode() & 0o027), (4242, 0));
}

#[test]
fn several_rows_get_a_total() {
    let scratch = Scratch::with(&["lighthouse.zip", "lighthouse.hzip"]);
    scratch.write(
        "both",
        [fixture_bytes("lighthouse.zip"), fixture_bytes("lighthouse.hzip")].concat(),
    );
    let total = "\n-            -         1396         1746    80.0%  (total)\n";
    for flags in [&["-l", "lighthouse.zip", "lighthouse.hzip"][..], &["-l", "both"]] {
        scratch.command(HUFF, flags).assert().success().stdout(predicate::str::ends_with(total));
    }
}

#[test]
fn a_students_unsorted_table_is_refused_and_the_remedy_works() {
    let scratch = Scratch::with(&[]);
    let file = b"\x0B\xC0\0\0\0\x08H\0\0\0\x01e\0\0\0\x01l\0\0\0\x03o\0\0\0\x02 \0\0\0\x01\
        W\0\0\0\x01r\0\0\0\x01d\0\0\0\x01\x5F\x58\x3D\xD1";
    let puff = |flags| scratch.command(PUFF, flags).write_stdin(*file).assert();
    puff(&[]).code(1).stderr(predicate::str::is_match("--ties jar +\"Hello World\"").unwrap());
    puff(&["--ties", "jar"]).success().stdout("Hello World");
}

#[test]
fn a_wrong_signature_is_named() {
    let scratch = Scratch::with(&[]);
    let puff = |file: Vec<u8>| scratch.command(PUFF, &[]).write_stdin(file).assert().code(1);
    let rest = &fixture_bytes("lighthouse.zip")[2..];
    for (signature, words) in [
        (&[0x00, 0xBC][..], "signature is 00 BC;"),
        (&[0xC0, 0x0B], "signature is C0 0B;"),
        (&[0, 0, 0x0B, 0xC0], "signature is 00 00 0B C0;"),
        (&[], "signature is missing;"),
    ] {
        puff([signature, rest].concat()).stderr(contains(words));
    }
    puff(fixture_bytes("lighthouse.short")).stderr(contains("may be a .short file"));
    puff(fixture_bytes("lighthouse.hzip")[..30].to_vec()).stderr(contains(".hzip header"));
}

#[test]
fn a_whole_file_with_a_flipped_bit_is_never_said_to_be_only_cut_short() {
    let (scratch, mut ran_out) = (Scratch::with(&[]), 0);
    let right = fixture_bytes("lighthouse.hzip");
    for at in right.len() - 40..right.len() {
        let mut file = right.clone();
        file[at] ^= 0x10;
        let output = scratch.command(PUFF, &[]).write_stdin(file).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(said.contains("cut short"), said.contains("damaged or cut short"), "{said}");
        ran_out += usize::from(said.contains("cut short"));
    }
    assert!(ran_out > 0);
}
