//! `--run java`, on the solutions in `fixtures/java`.

use std::collections::BTreeMap;

use huffman_testkit::{Scratch, files_in, fixture, fixture_bytes, read, zipped};
use serde_json::{Value, json};

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");

type Sources = BTreeMap<String, String>;

fn sources(folders: &[&str]) -> Sources {
    let files = folders.iter().flat_map(|folder| files_in(&fixture("java").join(folder), "java"));
    let named = |path: std::path::PathBuf| {
        (
            path.file_name().unwrap().to_str().unwrap().into(),
            String::from_utf8(read(&path)).unwrap(),
        )
    };
    files.map(named).collect()
}

/// A solution with its own drivers, as from a student who hands in everything.
fn whole(solution: &str) -> Sources {
    let mut files = sources(&["support", "tree", solution]);
    files.retain(|name, _| match &name[..] {
        "MakeCode.java" | "Decode.java" => solution == "eof",
        "HuffmanCompressor.java" => solution == "no-eof",
        _ => true,
    });
    files
}

fn zip_of(files: Sources) -> Vec<u8> {
    zipped(&Vec::from_iter(files))
}

/// Each student's rows from a Canvas download, by their number.
fn grade(download: &[(String, Vec<u8>)], flags: &[&str]) -> BTreeMap<usize, Vec<Value>> {
    let scratch = Scratch::with(&[]);
    scratch.write("class.zip", zipped(download));
    let mut command =
        scratch.command(HUFFGRADE, &["class.zip", "--run", "java", "--format", "json"]);
    let run = command.args(flags).assert();
    let report: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    // Each of these classes has solutions of several assignments.
    let warnings = report["warnings"].as_array().unwrap();
    assert!(warnings.len() == 1 && warnings[0].to_string().contains("--family"), "{warnings:?}");
    let said = String::from_utf8_lossy(&run.get_output().stderr);
    assert_eq!(said, format!("huffgrade: warning: {}\n", warnings[0].as_str().unwrap()));
    let mut students: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in report["results"].as_array().unwrap() {
        students
            .entry(row["student_id"].as_str().unwrap().parse().unwrap())
            .or_default()
            .push(row.clone());
    }
    students
}

fn total(rows: &[Value], field: &str) -> u64 {
    rows.iter().map(|row| row[field].as_u64().unwrap()).sum()
}

#[test]
#[ignore = "needs a JDK"]
fn java_bugs_are_caught_and_named() {
    let table = String::from_utf8(fixture_bytes("java/bugs.tsv")).unwrap();
    let bugs: Vec<Vec<_>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let upload = |(id, bug): (usize, &Vec<&str>)| {
        let mut files = whole(bug[2]);
        let source = files.get_mut(bug[3]).unwrap();
        assert!(source.contains(bug[4]), "{bug:?}");
        *source = source.replacen(bug[4], bug[5], 1);
        (format!("s_{id}_1_hw.zip"), zip_of(files))
    };
    let students = grade(
        &Vec::from_iter(bugs.iter().enumerate().map(upload)),
        &["--timeout", "3", "--seed", "0"],
    );
    for (bug, rows) in bugs.iter().zip(students.values()) {
        let failed: Vec<_> = rows.iter().filter(|row| row["passed"] == false).collect();
        let brief = |row: &&Value| json!([row["file"], row["causes"], row["failure"]["kind"]]);
        let told = Value::from_iter(failed.iter().map(brief));
        let says = |row: &&Value| {
            row["causes"] == json!([bug[0]])
                || row["failure"]["kind"] == bug[0]
                || row["verdict"] == bug[0]
        };
        let is_ordinary = bug[1] == "ordinary";
        assert!(
            failed.iter().any(|row| says(row) && row["required"] == is_ordinary),
            "{bug:?}: {told}"
        );
        assert_eq!(total(rows, "score") < total(rows, "max_score"), is_ordinary, "{bug:?}");
        // One bug is not counted twice, and gets no other name.
        let scored: Vec<_> = failed.iter().filter(|row| row["required"] == true).collect();
        assert!(scored.iter().all(|row| row["step"] == scored[0]["step"]), "{bug:?}");
        // Without an EOF, the empty text has no tree, and the file is empty indeed.
        let with_text = failed.iter().filter(|row| row["file"] != "empty.code");
        for cause in with_text.flat_map(|row| row["causes"].as_array().unwrap()) {
            assert!(cause == bug[0] || cause == "entry-order", "{bug:?}: {told}");
        }
        // A time-out on a text that is not scored is not shrunk.
        if bug[0] != "compile-error" && bug[..2] != ["time-out", "unusual"] {
            let small = failed.iter().find_map(|row| row["small_case"]["input"].as_str());
            assert!(small.is_some() || bug[0] == "integer-identity", "{bug:?}");
        }
    }

    // So the ordinary texts expose every cause that plain text can show.
    let refusal = Scratch::with(&[]).command(HUFFGRADE, &["--allow", "?"]).output().unwrap().stderr;
    let refusal = String::from_utf8(refusal).unwrap();
    let known = refusal.split("possible values: ").nth(1).unwrap().split(']').next().unwrap();
    let is_exposed = |cause: &&str| bugs.iter().any(|bug| bug[..2] == [cause, "ordinary"]);
    assert_eq!(
        Vec::from_iter(known.split(", ").filter(|cause| !is_exposed(cause))).join(" "),
        "nul-not-written other-text nul-dropped bytes-as-characters line-endings entry-order whitespace encoding \
         count-as-byte fixed-256"
    );
}

#[test]
#[ignore = "needs a JDK"]
fn java_right_solutions_get_full_marks_however_they_arrive() {
    let own = |solution| sources(&["tree", solution]);
    let moved = |files: Sources, folder: &str, first_line: &str| -> Sources {
        files
            .into_iter()
            .map(|(name, text)| (format!("{folder}/{name}"), format!("{first_line}\n{text}")))
            .collect()
    };
    let mut cluttered = moved(own("eof"), "cs/hw8/src", "");
    cluttered
        .insert("cs/hw3/PriorityQueue.java".into(), "public class PriorityQueue { oops".into());
    cluttered.insert("cs/hw8/src/Scratch.java".into(), "class Scratch { oops }".into());
    cluttered.insert("cs/hw8/src/BitInputStream.java".into(), "replaced by the staff's".into());
    let mut in_one_file = own("no-eof");
    let node = in_one_file.remove("Node.java").unwrap().replace("public class", "class");
    in_one_file.insert("Helpers.java".into(), node);
    let latin1 = [b"// Caf\xE9\n", own("eof")["HuffmanTree.java"].as_bytes()].concat();
    let download = [
        ("a_0_1_hw.zip", zip_of(own("eof"))),
        ("b_1_1_hw.zip", zip_of(own("no-eof"))),
        ("c_2_1_hw.zip", zip_of(moved(own("zip"), "src/edu/hw", "package edu.hw;"))),
        ("d_3_1_hw.zip", zip_of(moved(own("eof"), "anywhere", "/* package no; */ package hw8;"))),
        ("e_4_1_hw.zip", zip_of(cluttered)),
        ("f_5_1_hw.zip", zip_of(in_one_file)),
        ("g_6_1_HuffmanTree.java", "public class HuffmanTree { unfinished".into()),
        ("g_6_2_Node.java", own("eof")["Node.java"].clone().into()),
        ("g_6_3_HuffmanTree-1.java", latin1),
        ("h_7_text.html", Vec::new()),
    ];
    let download = download.map(|(name, content)| (name.to_owned(), content));
    let support = fixture("java/support");
    for (id, rows) in grade(&download, &["--support", support.to_str().unwrap(), "--strict"]) {
        // The no-EOF driver crashes on the empty text, which so is not scored.
        let most = if [1, 5].contains(&id) { 16 } else { 18 };
        let expected = (if id == 7 { 0 } else { most }, most);
        assert_eq!((total(&rows, "score"), total(&rows, "max_score")), expected, "{id}: {rows:#?}");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_failures_show_the_students_own_line_and_the_drivers_cost_nothing() {
    let edited = |solution, file: &str, this: &str, becomes: &str| {
        let mut files = whole(solution);
        files.insert(file.into(), files[file].replace(this, becomes));
        files
    };
    let crashing =
        edited("eof", "HuffmanTree.java", "output.write(symbol)", "Integer.parseInt(\"x\")");
    let copies =
        [("a", whole("eof")), ("b", crashing.clone())].into_iter().flat_map(|(folder, files)| {
            files.into_iter().map(move |(name, text)| (format!("{folder}/{name}"), text))
        });
    let download = [
        zip_of(crashing.clone()),
        zip_of(edited("no-eof", "BitInputStream.java", "(position % 8)", "(7 - position % 8)")),
        zip_of(copies.collect()),
        zip_of(edited("zip", "Huff.java", "output.writeShort(0x0BC0);", "output.write(text);")),
    ];
    let download = Vec::from_iter((0..).map(|id| format!("s_{id}_1_hw.zip")).zip(download));
    let key = fixture("lighthouse.code");
    let students = grade(&download, &["--reference", key.to_str().unwrap()]);
    let passed: Vec<_> =
        students.values().map(|rows| json!([rows[0]["passed"], rows[1]["passed"]])).collect();
    assert_eq!(json!(passed), json!([[true, false], [true, true], [true, false], [false, true]]));
    let lines = students[&0][1]["failure"]["lines"].to_string();
    assert!(
        lines.contains("NumberFormatException") && lines.contains("(HuffmanTree.java:22)"),
        "{lines}"
    );
    assert_eq!(students[&0][1]["small_case"]["input"], "Th");
    // The course's driver counts only if staff supply it.
    let support = fixture("java/support");
    let students = grade(
        &download,
        &["--reference", key.to_str().unwrap(), "--support", support.to_str().unwrap()],
    );
    assert_eq!(students[&1][0]["allowed"], json!(["final-newline-uncounted"]));
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs a JDK"]
fn java_autograder_in_the_manual_works() {
    use huffman_testkit::autograder;

    let scratch = Scratch::with(&[]);
    autograder::unpack(&scratch, HUFFGRADE, "running.md");
    for (folder, files) in [("source/support", &["support"][..]), ("submission", &["tree", "eof"])]
    {
        sources(files)
            .iter()
            .for_each(|(name, text)| scratch.write(format!("{folder}/{name}"), text));
    }
    let results: Value = serde_json::from_slice(&autograder::run(&scratch)).unwrap();
    assert_eq!(total(results["tests"].as_array().unwrap(), "score"), 10);
}
