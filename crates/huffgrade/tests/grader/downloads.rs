//! Classes as course sites deliver them, and what staff hand back.

use huffman_testkit::{Scratch, fixture_bytes, zipped};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");

type Files<'a> = &'a [(&'a str, Vec<u8>)];

fn right() -> Vec<u8> {
    fixture_bytes("lighthouse.code")
}

fn wrong() -> Vec<u8> {
    fixture_bytes("mistakes/max-heap.code")
}

fn with_key(files: Files<'_>) -> Scratch {
    let scratch = Scratch::with(&[]);
    for file in ["lighthouse.code", "lighthouse.txt", "lighthouse.short"] {
        scratch.write(format!("key/{file}"), fixture_bytes(file));
    }
    files.iter().for_each(|(name, content)| scratch.write(name, content));
    scratch
}

fn run(scratch: &Scratch, arguments: &[&str]) -> assert_cmd::assert::Assert {
    scratch.command(HUFFGRADE, &["--reference", "key"]).args(arguments).assert()
}

fn report(scratch: &Scratch, arguments: &[&str]) -> Value {
    let run = run(scratch, &[arguments, &["--format", "json"]].concat());
    serde_json::from_slice(&run.get_output().stdout).unwrap()
}

fn columns(report: &Value, fields: &[&str]) -> Value {
    let cells = |row: &Value| Value::from_iter(fields.iter().map(|field| row[field].clone()));
    report["results"].as_array().unwrap().iter().map(cells).collect()
}

/// The download gives these rows as a zip and as a folder, bare and in wrappers.
fn assert_rows(download: Files<'_>, expected: Value) {
    for wrapper in ["", "hw8/", "Downloads/hw 8/"] {
        let files: Vec<_> =
            download.iter().map(|(name, content)| (format!("{wrapper}{name}"), content)).collect();
        let scratch =
            with_key(&[("class.zip", zipped(&files)), ("saved/class.zip", zipped(&files))]);
        files.iter().for_each(|(name, content)| scratch.write(format!("class/{name}"), content));
        for path in ["class.zip", "class", "saved"] {
            let report = report(&scratch, &[path]);
            let fields = ["submission", "student", "student_id", "late", "verdict"];
            assert_eq!(columns(&report, &fields), expected, "{path} in {wrapper:?}");
            assert_eq!(report["warnings"], json!([]));
        }
    }
}

#[test]
fn canvas() {
    let project =
        zipped(&[("hw/src/Lighthouse.code", right()), ("__MACOSX/hw/lighthouse.code", wrong())]);
    assert_rows(
        &[
            ("LATE_anon_x7Kq_901_lighthouse.code", right()),
            ("de_la_cruzana_LATE_11_100_lighthouse.code", wrong()),
            ("de_la_cruzana_LATE_11_205_lighthouse-1.code", right()),
            ("doejo_12_99_lighthouse.code", right()),
            ("doejo_12_206_lighthouse-1.code", wrong()),
            ("doejo_13_102_project.zip", project),
            ("ngli_14_text.html", "<p>sorry</p>".into()),
            ("roeal_15_103_work.zip", right()),
            ("王小明_16_104_lighthouse.code.txt", right()),
        ],
        json!([
            ["anon_x7Kq", "anon", "x7Kq", true, "identical"],
            ["de_la_cruzana_11", "de_la_cruzana", "11", true, "identical"],
            ["doejo_12", "doejo", "12", false, "suboptimal"],
            ["doejo_13", "doejo", "13", false, "identical"],
            ["ngli_14", "ngli", "14", false, "missing"],
            ["roeal_15", "roeal", "15", false, "invalid"],
            ["王小明_16", "王小明", "16", false, "identical"],
        ]),
    );
}

#[test]
fn moodle() {
    assert_rows(
        &[
            ("A B_1_assignsubmission_file_/lighthouse (1).code", right()),
            ("A B_1_assignsubmission_file_/lighthouse.code", wrong()),
            ("A B_1_assignsubmission_onlinetext_/onlinetext.html", "done".into()),
            ("C_D É_2_assignsubmission_file/w.zip", zipped(&[(r"w\lighthouse.code", wrong())])),
            ("F G_3_assignsubmission_onlinetext/onlinetext.html", "late, sorry".into()),
        ],
        json!([
            ["A B_1_assignsubmission_file_", "A B", "1", false, "identical"],
            ["C_D É_2_assignsubmission_file", "C_D É", "2", false, "suboptimal"],
            ["F G_3_assignsubmission_onlinetext", "F G", "3", false, "missing"],
        ]),
    );
    assert_rows(
        &[
            ("A B_1_assignsubmission_file_lighthouse copy.code", right()),
            ("A B_1_assignsubmission_file_lighthouse.short", fixture_bytes("lighthouse.short")),
            ("A B_2_assignsubmission_file_my_lighthouse.code", right()),
        ],
        json!([["A B_1", "A B", "1", false, "identical"], ["A B_2", "A B", "2", false, "missing"]]),
    );
}

#[test]
fn gradescope() {
    let roster = "---
submission_1:
  :submitters:
  - :name: 'O''A: B'
    :sid: '007'
    :email: a@example.edu
  - :name: C D
    :sid: 8
  :created_at: 2026-01-02 03:04:05.678 Z
  :results: &shared
    output: !binary |-
      aGk=
submission_2:
  :submitters:
  :results: *shared
submission_3:
  :submitters:
  - :name: E F
    :sid:
";
    let export = [
        ("assignment_9_export/submission_1/src/lighthouse.code", right()),
        ("assignment_9_export/submission_2/lighthouse.code", wrong()),
        ("assignment_9_export/submission_metadata.yml", roster.into()),
    ];
    assert_rows(
        &export,
        json!([
            ["submission_1", "O'A: B", "007", false, "identical"],
            ["submission_1", "C D", "8", false, "identical"],
            ["submission_2", "submission_2", null, false, "suboptimal"],
            ["submission_3", "E F", null, false, "missing"],
        ]),
    );
    let scratch = with_key(&export);
    run(&scratch, &["."]).code(1).stdout(contains("2 of 4 passed"));
    scratch.write(export[2].0, "a: [");
    run(&scratch, &["."]).stderr(contains("cannot be read")).stdout(contains("1 of 2 passed"));
}

#[test]
fn a_student_past_a_limit_fails_alone() {
    let many: Vec<_> = (0..20_001).map(|number| (number.to_string(), "")).collect();
    let nested = |depth| {
        (0..depth)
            .fold(zipped(&[("lighthouse.code", right())]), |inner, _| zipped(&[("z.zip", inner)]))
    };
    // The size is that of the central directory's one entry.
    let sized = |size: u32| {
        let mut zip = zipped(&[("lighthouse.code", right())]);
        let entry = zip.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        zip[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
        zip
    };
    let download = zipped(&[
        ("a_1_1_many.zip", zipped(&many)),
        ("b_2_2_deep.zip", nested(3)),
        ("c_3_3_huge.zip", sized(300 << 20)),
        ("d_4_4_lying.zip", sized(10)),
        ("e_5_5_fine.zip", nested(2)),
        ("f_6_6_up.zip", zipped(&[("../../lighthouse.code", right())])),
    ]);
    let scratch = with_key(&[("class.zip", download)]);
    let report = report(&scratch, &["class.zip"]);
    let passed = json!([[false], [false], [false], [false], [true], [true]]);
    assert_eq!(columns(&report, &["passed"]), passed);
    for (at, why) in
        ["20000 packed entries", "nest more than 3", "256 MiB", "cannot be read"].iter().enumerate()
    {
        assert!(report["results"][at]["detail"].as_str().unwrap().contains(why), "{why}");
    }
    assert_eq!(scratch.names(), ["class.zip", "key"]);
    scratch.write("class.zip", "no archive");
    run(&scratch, &["class.zip"]).code(2).stderr(contains("class.zip: cannot read"));
}

#[test]
fn the_key_is_never_a_students() {
    let scratch = with_key(&[("src/lighthouse.code", wrong())]);
    for flags in [&[".", "--single"][..], &["."]] {
        assert_eq!(
            columns(&report(&scratch, flags), &["path"]),
            json!([[format!("src{}lighthouse.code", std::path::MAIN_SEPARATOR)]])
        );
    }
    let by_file = ["--reference", "key/lighthouse.code"];
    for path in ["key", "key/lighthouse.code"] {
        scratch.command(HUFFGRADE, &by_file).arg(path).assert().code(1).stdout(contains("missing"));
    }
    let scratch = with_key(&[("a/lighthouse.code", right()), ("b/lighthouse.code", right())]);
    scratch.command(HUFFGRADE, &by_file).arg(".").assert().success().stdout(contains("2 of 2"));
}

#[test]
fn a_doubtful_folder_is_warned_of_and_never_passes_on_its_better_file() {
    for (one, other) in [("a", "b"), ("b", "a"), ("src", "bin"), ("w/a", "w/b")] {
        let [one, other] = [one, other].map(|folder| format!("s/{folder}/lighthouse.code"));
        let scratch = with_key(&[(&one, right()), (&other, wrong())]);
        run(&scratch, &["s", "--single"]).code(1).stdout(contains("equally near")).stderr("");
        let doubted = run(&scratch, &["s"]).code(1);
        assert_eq!(
            doubted.get_output().stderr.is_empty(),
            one.len() == "s/a/lighthouse.code".len()
        );
    }
    for files in [&["s/lighthouse.code", "s/a/lighthouse.code"][..], &["s/a/lighthouse.code"]] {
        let files: Vec<_> = files.iter().map(|&name| (name, right())).collect();
        run(&with_key(&files), &["s"]).success().stderr(contains("--single"));
    }
}

#[test]
fn the_choice_of_file_is_told() {
    let scratch = with_key(&[
        ("s/a/lighthouse.code", wrong()),
        ("s/a/lighthouse-2.code", right()),
        ("s/b/lihgthouse.code", right()),
        ("s/b/Main.java", Vec::new()),
    ]);
    run(&scratch, &["s"]).stdout(
        contains("lighthouse-2.code is the latest upload")
            .and(contains("The nearest names are: lihgthouse.code, Main.java.")),
    );
}

#[test]
fn a_short_file_is_checked_beside_one_file_and_can_be_required() {
    let scratch = with_key(&[("s/mine.code", right()), ("t/lighthouse.code", right())]);
    run(&scratch, &["s/mine.code"]).success();
    for path in ["s/mine.code", "t"] {
        run(&scratch, &[path, "--require-short"]).code(1).stdout(contains("was not handed in"));
    }
    scratch.write("s/mine.short", fixture_bytes("lighthouse.short"));
    run(&scratch, &["s/mine.code", "--require-short"]).success();
    scratch.write("s/mine.short", fixture_bytes("utf8.short"));
    run(&scratch, &["s/mine.code"]).code(1).stdout(contains("differs from the text"));
    scratch.write("s/mine.short", right());
    run(&scratch, &["s/mine.code"]).code(1).stdout(contains("looks like a code file"));
}

#[test]
fn a_no_eof_short_file_may_have_either_bit_order() {
    let scratch = Scratch::with(&[]);
    scratch.write("x.txt", "aaacbb");
    for name in ["x", "secretmessage"] {
        scratch.write(format!("s/{name}.code"), "97\n0\n99\n10\n98\n11\n");
        scratch.write(format!("s/{name}.short"), [7, 0b0001_0111, 0b1000_0000]);
    }
    let run = scratch.command(HUFFGRADE, &["s", "--text", "x.txt", "--no-eof"]).assert();
    run.success().stdout(contains("packed most significant bit first").and(contains("| aaacbb")));
}

#[test]
fn the_gradebook_has_a_row_for_each_student() {
    let secret = |extension| fixture_bytes(&format!("class/01/secretmessage.{extension}"));
    let scratch = with_key(&[
        ("key/utf8.code", fixture_bytes("utf8.code")),
        ("s/=a_1_1_lighthouse.code", right()),
        ("s/=a_1_2_utf8.code", fixture_bytes("utf8.code")),
        ("s/=a_1_3_secretmessage.code", secret("code")),
        ("s/=a_1_4_secretmessage.short", secret("short")),
        ("s/é;-b_LATE_2_5_lighthouse.code", right()),
    ]);
    run(&scratch, &["s", "--format", "gradebook", "--points", "0.1", "--bonus", "2"]).code(1).stdout(
        "\u{FEFF}student,student_id,late,submission,lighthouse.code,utf8.code,secretmessage.short,total\n\
         '=a,1,false,'=a_1,0.1,0.1,2,2.2\n\
         \"é;'-b\",\"2\",\"true\",\"é;'-b_2\",\"0.1\",\"0\",\"0\",\"0.1\"\n",
    );
    // Nobody fails for want of a bonus.
    run(&with_key(&[("s/lighthouse.code", right())]), &["s", "--bonus", "2"]).success();
}

#[test]
fn a_secret_message_is_not_read_with_the_start_of_a_longer_code_file() {
    let secret = |extension| fixture_bytes(&format!("class/01/secretmessage.{extension}"));
    let scratch = with_key(&[
        ("s/lighthouse.code", right()),
        (
            "s/secretmessage.code",
            [secret("code"), vec![b'\n'; 1 << 20], b"spoiled".into()].concat(),
        ),
        ("s/secretmessage.short", secret("short")),
    ]);
    run(&scratch, &["s", "--bonus", "2"]).stdout(contains("too large to be a code file"));
}

#[test]
fn gradescope_always_hides_the_key_and_always_gets_a_result() {
    let scratch = with_key(&[("s/lighthouse.code", fixture_bytes("mistakes/eof-missing.code"))]);
    let result = |flags: &[&str], status| {
        run(&scratch, &[&["--format", "gradescope", "-o", "out"], flags].concat()).code(status);
        String::from_utf8(scratch.read("out")).unwrap()
    };
    let code_of_exclamation_mark = "1100100100";
    run(&scratch, &["s"]).stdout(contains(code_of_exclamation_mark));
    let hidden = result(&["s", "--visibility", "after_due_date"], 1);
    assert!(hidden.contains("eof-missing") && !hidden.contains(code_of_exclamation_mark));
    let hidden: Value = serde_json::from_str(&hidden).unwrap();
    assert_eq!(hidden["tests"][0]["visibility"], "after_due_date");
    let failure: Value = serde_json::from_str(&result(&["gone"], 2)).unwrap();
    assert!(failure["score"] == 0 && failure["output"].as_str().unwrap().contains("no such file"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_autograder_in_the_manual_works() {
    let scratch = Scratch::with(&[]);
    huffman_testkit::autograder::unpack(&scratch, HUFFGRADE, "grading.md");
    for file in ["lighthouse.code", "lighthouse.txt"] {
        scratch.write(format!("source/key/{file}"), fixture_bytes(file));
    }
    for (file, score) in [(right(), 10), (wrong(), 0)] {
        scratch.write("submission/src/lighthouse.code", file);
        let results: Value =
            serde_json::from_slice(&huffman_testkit::autograder::run(&scratch)).unwrap();
        assert_eq!(results["tests"][0]["score"], score);
    }
    std::fs::remove_file(scratch.path("source/huffgrade")).unwrap();
    let results: Value =
        serde_json::from_slice(&huffman_testkit::autograder::run(&scratch)).unwrap();
    assert_eq!(results["score"], 0);
}
