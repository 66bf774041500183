//! Every entry of a download is a student's, is known clutter, or is named in a warning.

use huffman_testkit::{Scratch, fixture_bytes, gzipped, tarred, zipped, zipped_with_twins};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
const WANTED: &str = "lighthouse.code";

type File = (String, Vec<u8>);

fn code(is_right: bool) -> Vec<u8> {
    fixture_bytes(if is_right { WANTED } else { "mistakes/max-heap.code" })
}

fn file(name: &str, is_right: bool) -> File {
    (name.into(), code(is_right))
}

fn project(is_right: bool) -> [File; 1] {
    [file("hw/lighthouse.code", is_right)]
}

/// The report and the exit code for a download that is packed as `name` says, or not at all.
fn grade_as(name: &str, download: &[File]) -> (Value, i32) {
    let scratch = Scratch::with(&[WANTED, "lighthouse.txt"]);
    match name {
        "class.zip" => scratch.write(name, zipped(download)),
        "class.tgz" => scratch.write(name, gzipped(&tarred(download))),
        _ => {
            download.iter().for_each(|(path, bytes)| scratch.write(format!("{name}/{path}"), bytes))
        }
    }
    let arguments = [name, "--reference", WANTED, "--format", "json"];
    let run = scratch.command(HUFFGRADE, &arguments).output().unwrap();
    (serde_json::from_slice(&run.stdout).unwrap(), run.status.code().unwrap())
}

fn columns(report: &Value, fields: &[&str]) -> Value {
    let cells = |row: &Value| Value::from_iter(fields.iter().map(|field| row[field].clone()));
    report["results"].as_array().unwrap().iter().map(cells).collect()
}

/// Each row's student, ID and whether it passed, from a download that needs no warning.
fn students(download: &[File]) -> Value {
    let (report, _) = grade_as("class", download);
    assert_eq!(report["warnings"], json!([]));
    assert_eq!(grade_as("class.zip", download).0["results"], report["results"]);
    columns(&report, &["student", "student_id", "passed"])
}

#[test]
fn archives_and_named_files_are_students() {
    let download = [
        ("a.zip".into(), zipped(&project(true))),
        ("b.tar.gz".into(), gzipped(&tarred(&project(false)))),
        file("c_lighthouse.code", true),
        ("d.tar".into(), tarred(&project(true))),
        ("e.TGZ".into(), [gzipped(&tarred(&project(true))), vec![0; 99]].concat()),
    ];
    let expected = [("a", true), ("b", false), ("d", true), ("e", true), ("c", true)];
    let expected = expected.map(|(name, passed)| json!([name, null, passed]));
    assert_eq!(students(&download), json!(expected));
}

#[test]
fn blackboard_has_its_latest_attempt_graded() {
    let name = |user, day, rest| format!("HW_8_{user}_Versuch_2026-03-{day}-09-00-00{rest}");
    let download = [
        file(&name("1001", "01", "_lighthouse.code"), false),
        file(&name("1001", "02", "_lighthouse.code"), true),
        (name("1001", "02", ".txt"), Vec::new()),
        file(&name("1002", "01", "_lighthouse.code"), true),
        file(&name("1002", "10", "_lighthouse.code"), false),
        (name("j_doe", "03", ".txt"), Vec::new()),
    ];
    let expected =
        json!([["1001", "1001", true], ["1002", "1002", false], ["j_doe", "j_doe", false]]);
    assert_eq!(students(&download), expected);
}

#[test]
fn brightspace_has_its_latest_attempt_graded() {
    for separator in ["/", " - "] {
        let attempt =
            |who, time, is_right| file(&format!("{who} - {time}{separator}{WANTED}"), is_right);
        let download = [
            attempt("11-7 - Al Roe", "Oct 10, 2025 1222 AM", false),
            attempt("11-7 - Al Roe", "Oct 10, 2025 922 AM", true),
            attempt("12-7 - Jo - Doe", "Sep 30, 2025 1159 PM", true),
            attempt("12-7 - Jo - Doe", "Oct 1, 2025 101 PM", false),
            ("index.html".into(), Vec::new()),
        ];
        assert_eq!(students(&download), json!([["Al Roe", "11", true], ["Jo - Doe", "12", false]]));
    }
}

#[test]
fn groups_uuids_and_decomposed_names_are_found() {
    let canvas = [
        file("doejo_12_99_lighthouse-7.code", false),
        file("doejo_12_120_lighthouse-1b4e28ba-2fa1-11d2-883f-0016d3cca427.code", true),
        ("roeal_123456_7890123_2026_hw.zip".into(), zipped(&project(true))),
        file("team_1_101_9001_lighthouse.code", true),
        ("team_2_102_9002_hw.zip".into(), zipped(&project(true))),
    ];
    let expected = [("doejo", "12"), ("roeal", "123456"), ("team_1", "101"), ("team_2", "102")];
    assert_eq!(students(&canvas), json!(expected.map(|(name, id)| json!([name, id, true]))));
    let moodle = [
        file("Default group_assignsubmission_file/lighthouse.code", true),
        file("Rene\u{301}_2_assignsubmission_file/lighthouse.code", true),
    ];
    assert_eq!(students(&moodle), json!([["Default group", null, true], ["Ren\u{E9}", "2", true]]));

    let scratch = Scratch::with(&[]);
    scratch.write("caf\u{E9}.code", code(true));
    scratch.write("mine.zip", zipped(&[file("cafe\u{301}.code", true)]));
    scratch.command(HUFFGRADE, &["mine.zip", "--reference", "caf\u{E9}.code"]).assert().success();
}

#[test]
fn of_two_entries_with_one_name_the_worse_counts() {
    let (right, wrong) = (code(true), code(false));
    let download = [
        ("a.zip".into(), zipped_with_twins(WANTED, &[&right, &wrong])),
        ("b.zip".into(), zipped_with_twins(WANTED, &[&wrong, &right])),
        ("c.zip".into(), zipped_with_twins(WANTED, &[&right, &right])),
    ];
    assert_eq!(
        students(&download),
        json!([["a", null, false], ["b", null, false], ["c", null, true]])
    );
}

#[test]
fn an_archive_that_cannot_be_opened_gets_a_row_that_says_so() {
    let mut locked = zipped(&project(true));
    let entry = locked.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    locked[entry + 8] |= 1;
    let download = [
        ("a.rar".into(), b"Rar!\x1A\x07\x00".into()),
        ("b.7z".into(), b"7z\xBC\xAF\x27\x1C".into()),
        ("c.zip".into(), locked),
        ("d.tgz".into(), gzipped(&tarred(&project(true)))[..200].into()),
        ("e.tgz".into(), gzipped(&vec![0; 1 << 20]).repeat(257)),
    ];
    let reasons = ["a rar archive", "a 7z archive", "a password", "cannot be read", "256 MiB"];
    let scratch = Scratch::with(&[WANTED]);
    download.iter().for_each(|(name, bytes): &File| scratch.write(format!("class/{name}"), bytes));
    scratch.write("recipe.toml", "format = 'short'\n[makecode]\ncommand = ['./make']");
    for flags in [&["--reference", WANTED][..], &["--run", "recipe.toml", "--no-sandbox"]] {
        let run = scratch.command(HUFFGRADE, &["class", "--format", "json"]).args(flags).output();
        let report: Value = serde_json::from_slice(&run.unwrap().stdout).unwrap();
        let rows = report["results"].as_array().unwrap();
        for (rows, why) in rows.chunks(rows.len() / reasons.len()).zip(reasons) {
            assert!(rows[0]["detail"].as_str().unwrap().contains(why), "{why}: {}", rows[0]);
        }
    }
}

#[test]
fn what_may_hide_a_student_fails_the_run() {
    let section =
        zipped(&[file("a_1_7_lighthouse.code", true), file("b_2_8_lighthouse.code", true)]);
    let folders = [file("a/lighthouse.code", true), file("b/lighthouse.code", true)];
    for (extra, status) in [
        (file(WANTED, true), 1),
        (file("c.code", true), 1),
        (("section.zip".into(), section), 1),
        (("a.zip".into(), zipped(&project(false))), 1),
        (("grades.csv".into(), Vec::new()), 0),
    ] {
        let named = if extra.0 == WANTED { "a, b".into() } else { extra.0.clone() };
        let (report, actual) = grade_as("class", &[&folders[..], &[extra]].concat());
        assert!(actual == status && report["warnings"].to_string().contains(&named), "{report}");
    }
    let unpacked = [&folders[..], &[("a.zip".into(), zipped(&project(true)))]].concat();
    assert_eq!(students(&unpacked), json!([["a", null, true], ["b", null, true]]));
}

/// The entry of student `number` in a download from one of six kinds of site.
fn entry(site: usize, number: usize, packing: usize, is_right: bool) -> File {
    let (original, content) = match packing {
        0 => (WANTED, code(is_right)),
        1 => ("hw_8.zip", zipped(&project(is_right))),
        _ => ("hw.tar.gz", gzipped(&tarred(&project(is_right)))),
    };
    let name = match site {
        0 => format!("s{number}_{}_{}_{original}", 100 + number, 9000 + number),
        1 => format!("s{number}_{number}_assignsubmission_file_/{original}"),
        2 => format!("HW_8_s{number}_attempt_2026-01-02-03-04-05_{original}"),
        3 => format!("{number}-77 - s{number} - Oct 10, 2025 1022 AM - {original}"),
        4 => format!("s{number}/{original}"),
        _ => format!("s{number}_{original}"),
    };
    (name, content)
}

const STRAYS: [&str; 7] = [
    "late.code",
    "late.zip",
    "late/lighthouse.code",
    "late_1_2_lighthouse.code",
    "late.rar",
    "notes.pdf",
    "__MACOSX/._x",
];

proptest! {
    #![proptest_config(Config {
        cases: 96,
        rng_seed: RngSeed::Fixed(1952),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn no_entry_of_a_generated_download_is_passed_over(
        site in 0..6usize,
        work in prop::collection::vec((0..3usize, prop::bool::weighted(0.8)), 3..7),
        strays in prop::sample::subsequence(&STRAYS[..], 0..=2),
        wrapper in prop::sample::select(&["", "hw8/", "Downloads/hw 8/"][..]),
        packed_as in prop::sample::select(&["class", "class.zip", "class.tgz"][..]),
    ) {
        let entries = work.iter().enumerate();
        let entries = entries.map(|(number, &(packing, right))| entry(site, number, packing, right));
        let stray = |&name: &&str| match name {
            "late.zip" => (name.into(), zipped(&project(true))),
            _ => file(name, true),
        };
        let all = entries.chain(strays.iter().map(stray));
        let download = Vec::from_iter(all.map(|(name, bytes)| (format!("{wrapper}{name}"), bytes)));
        let (report, status) = grade_as(packed_as, &download);
        let rows = report["results"].as_array().unwrap();
        let rows_of = |start: &str| {
            let is_theirs = |row: &&Value| row["student"].as_str().unwrap().starts_with(start);
            Vec::from_iter(rows.iter().filter(is_theirs).map(|row| row["passed"] == true))
        };

        for (number, &(_, is_right)) in work.iter().enumerate() {
            prop_assert_eq!(rows_of(&format!("s{number}")), [is_right], "{}", report);
        }
        for stray in strays.iter().filter(|stray| !stray.starts_with("__")) {
            let top = stray.split('/').next().unwrap();
            let is_named = report["warnings"].to_string().contains(top);
            let could_hold_work = *stray != "notes.pdf";
            let has_row = could_hold_work && !rows_of("late").is_empty();
            prop_assert!(has_row || is_named, "{}: {}", stray, report);
            prop_assert!(!(is_named && could_hold_work) || status == 1, "{}", report);
        }
    }
}
