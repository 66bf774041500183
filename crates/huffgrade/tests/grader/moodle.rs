//! From a Moodle download to what Moodle imports.

use huffman_testkit::{Scratch, corpus, fixture_bytes, read, zipped};
use predicates::prelude::*;
use predicates::str::contains;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");

fn class(entries: &[&str]) -> Scratch {
    let scratch = Scratch::with(&["lighthouse.code", "sheets/moodle.csv"]);
    let entry = |who| {
        (format!("{who}_assignsubmission_file/lighthouse.code"), fixture_bytes("lighthouse.code"))
    };
    scratch.write("class.zip", zipped(&Vec::from_iter(entries.iter().map(entry))));
    scratch
}

fn run(scratch: &Scratch, line: &str) -> assert_cmd::assert::Assert {
    scratch
        .command(HUFFGRADE, &["--reference", "lighthouse.code"])
        .args(line.split_whitespace())
        .assert()
}

#[test]
fn blind_marking_has_a_number_for_each_participant() {
    run(&class(&["Participant_18", "Participant_7"]), "class.zip --format summary")
        .stdout(contains("Participant 18 ").and(contains("Participant 7 ")));
}

#[test]
fn the_feedback_zip_has_the_names_that_moodle_takes() {
    let scratch = class(&["C_D_11", "Team Red_2", "Default group"]);
    run(&scratch, "class.zip --feedback-zip back.zip")
        .success()
        .stderr(contains("Default group has no number"));
    let mut zip =
        zip::ZipArchive::new(std::fs::File::open(scratch.path("back.zip")).unwrap()).unwrap();
    assert_eq!(zip.len(), 2);
    for name in ["CD_11", "Team Red_2"] {
        let page = zip.by_name(&format!("{name}_assignsubmission_file_feedback.html")).unwrap();
        assert!(std::io::read_to_string(page).unwrap().contains("Full marks"));
    }
    scratch.write("canvas/ann_1_2_lighthouse.code", "");
    run(&scratch, "canvas --feedback-zip other.zip")
        .code(2)
        .stdout("")
        .stderr(contains("SpeedGrader"));
}

#[test]
fn filling_says_what_it_did_and_every_output_is_checked_first() {
    let scratch = class(&["Jo Doe_12"]);
    run(&scratch, "class.zip --fill moodle.csv --regrade -o out.csv").success().stderr(contains(
        "column \"Grade\", out of 25, matched by Moodle's participant number in \"Identifier\": 1 row filled, 2 left",
    ));
    for (outputs, complaint) in [
        ("-o out.xlsx", "ends in .csv"),
        ("-o nowhere/out.csv", "no folder nowhere"),
        ("-o new.csv --feedback-zip nowhere/back.zip", "no folder nowhere"),
        ("-o new.csv --feedback moodle.csv/pages", "cannot create"),
    ] {
        run(&scratch, &format!("class.zip --fill moodle.csv {outputs}"))
            .code(2)
            .stdout("")
            .stderr(contains(complaint));
    }
    assert_eq!(scratch.names(), ["class.zip", "lighthouse.code", "moodle.csv", "out.csv"]);
}

#[test]
fn a_row_that_cannot_be_changed_gets_no_grade_and_no_page() {
    let scratch = class(&["Jo_12", "Al_13"]);
    let sheet = "ID,Name,Status,Note,Maximum,Änderbar,Geändert,Kommentar
Teilnehmer/in12,Jo,Da,,25,Nein,-,\nTeilnehmer/in13,Al,Da,,25,Ja,\"2. März 2026, 9:05\",\n";
    scratch.write("de.csv", sheet);
    let line = "class.zip --fill de.csv -o out.csv --feedback-zip back.zip";
    run(&scratch, line).code(2).stderr(contains("Ja and Nein").and(contains("--locked")));
    run(&scratch, &format!("{line} --locked Nein"))
        .success()
        .stderr(contains("cannot be changed: Jo (12) earned 25"));
    assert!(!String::from_utf8(scratch.read("out.csv")).unwrap().contains("in12"));
    let zip = zip::ZipArchive::new(std::fs::File::open(scratch.path("back.zip")).unwrap()).unwrap();
    assert_eq!(
        Vec::from_iter(zip.file_names().flatten()),
        ["Al_13_assignsubmission_file_feedback.html"]
    );
}

#[test]
#[ignore = "needs Moodle's own exports beside HUFFMAN_CORPUS"]
fn corpus_each_language_fills_as_the_others_do() {
    let exports = corpus("../moodle/more").expect("HUFFMAN_CORPUS is set");
    let grades = |name: &str, column: usize| {
        let scratch = Scratch::with(&["lighthouse.code"]);
        scratch.write("class.zip", read(exports.join(format!("{name}-folders.zip"))));
        scratch.write("sheet.csv", read(exports.join(format!("{name}-worksheet.csv"))));
        run(&scratch, "class.zip --fill sheet.csv -o out.csv");
        let rows =
            csv::Reader::from_path(scratch.path("out.csv")).unwrap().into_records().flatten();
        Vec::from_iter(rows.map(|row| row[column].replace("0.000001", "0"))).join(" ")
    };
    for language in ["de", "ja", "ru", "sv", "tr"] {
        assert_eq!(grades(&format!("{language}-plain"), 1), "25 0");
        assert_eq!(grades(&format!("{language}-blind"), 1), "25 0");
        assert_eq!(grades(&format!("{language}-team"), 1), "25 0 25 0");
    }
    assert_eq!(grades("team-names", 1), ["25"; 18].join(" "));
    assert_eq!(grades("locked", 0), "Participant 160");
    assert_eq!(grades("staff-comments", 0), "");
}

#[test]
#[ignore = "needs Moodle's own exports beside HUFFMAN_CORPUS"]
fn corpus_moodles_own_exports_get_their_grades() {
    let exports = corpus("../moodle").expect("HUFFMAN_CORPUS is set");
    let expected = String::from_utf8(read(exports.join("EXPECTED.tsv"))).unwrap();
    for assignment in ["plain", "blind", "group", "scale", "regrade"] {
        for form in ["flat", "folders"] {
            let scratch = Scratch::with(&["lighthouse.code"]);
            scratch.write("class.zip", read(exports.join(format!("{assignment}-{form}.zip"))));
            scratch.write("sheet.csv", read(exports.join(format!("{assignment}-worksheet.csv"))));
            let filling = run(&scratch, "class.zip --fill sheet.csv -o out.csv --regrade");
            if assignment == "scale" {
                filling.code(2).stderr(contains("scale"));
                continue;
            }
            let mut sheet = csv::Reader::from_path(scratch.path("out.csv")).unwrap();
            let column =
                sheet.headers().unwrap().iter().position(|heading| heading == "Grade").unwrap();
            let grades =
                sheet.records().flatten().map(|row| (row[0].to_owned(), row[column].to_owned()));
            let right = expected.lines().filter_map(|line| {
                let [_, who, _, work] =
                    line.strip_prefix(assignment)?.split('\t').collect::<Vec<_>>()[..]
                else {
                    return None;
                };
                let grade = [("right", "25"), ("wrong", "0.000001")]
                    .into_iter()
                    .find(|(known, _)| *known == work)?
                    .1;
                Some((who.to_owned(), grade.to_owned()))
            });
            assert_eq!(Vec::from_iter(grades), Vec::from_iter(right), "{assignment}, {form}");
        }
    }
}
