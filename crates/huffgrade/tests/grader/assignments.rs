//! `--run java` on just the classes that students hand in, which are in `fixtures/java/handed-in`.

use std::collections::BTreeSet;

use crate::students::{edit, hand_in, rows, run};
use huffman_testkit::{Scratch, files_in, fixture, fixture_bytes, workspace, zipped_with_twins};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

const FAMILIES: [&str; 6] =
    ["washington", "washington-no-eof", "washington-scanner", "boston", "bellevue", "hzip"];

/// Boston College's first problem set has only `Huff`.
fn steps(family: &str) -> &'static str {
    if family == "boston" { "--steps encode" } else { "" }
}

/// A right Washington student in `mine`, and one short text as the key.
fn washington() -> Scratch {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    hand_in(&scratch, "mine", "washington");
    scratch
}

#[test]
#[ignore = "needs a JDK"]
fn java_each_assignment_gets_full_marks_from_its_classes_alone() {
    for family in FAMILIES {
        let scratch = Scratch::with(&[]);
        hand_in(&scratch, "mine", family);
        let all = if family == "boston" { "5 of 5 passed" } else { "10 of 10 passed" };
        run(&scratch, &format!("mine {}", steps(family)))
            .success()
            .stderr("")
            .stdout(contains(all));
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_each_bug_costs_its_own_step_and_gets_no_other_name_under_any_seed() {
    let table = String::from_utf8(fixture_bytes("java/handed-in/bugs.tsv")).unwrap();
    for (line, seed) in table.lines().skip(1).zip(1..) {
        let [says, family, file, this, becomes] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let scratch = Scratch::with(&[]);
        hand_in(&scratch, "mine", family);
        edit(&scratch, &format!("mine/{file}"), this, becomes);
        let rows = rows(&scratch, &format!("mine --seed {seed} {}", steps(family)));
        let failed = Vec::from_iter(
            rows.iter().filter(|row| row["passed"] == false && row["required"] == true),
        );
        let told = Value::from_iter(
            failed.iter().map(|row| json!([row["file"], row["causes"], row["detail"]])),
        );
        let shows = |row: &&Value| {
            row["causes"] == json!([says])
                || row["failure"]["kind"] == says
                || row["verdict"] == says
        };
        assert!(failed.iter().any(shows), "{line}: {told}");
        // A Bellevue decoder has only its own encoder's string to read.
        let steps = BTreeSet::from_iter(failed.iter().map(|row| row["step"].to_string()));
        assert!(steps.len() == 1 || (family, says) == ("bellevue", "invalid"), "{line}: {told}");
        let mut causes = failed.iter().flat_map(|row| row["causes"].as_array().unwrap());
        assert!(causes.all(|cause| cause == says || cause == "other-ties"), "{line}: {told}");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_drivers_compile_for_jdk_8_without_a_warning() {
    let drivers = workspace().join("crates/huffgrade/src/run/java/drivers");
    for family in FAMILIES {
        let own = if family == "boston" { drivers.clone() } else { drivers.join(family) };
        let scratch = Scratch::with(&[]);
        // Newer JDKs warn that they will drop release 8 itself.
        let flags = ["--release", "8", "-Xlint:all,-options", "-Werror", "-d", "."];
        let solution = files_in(&fixture("java/handed-in").join(family), "java");
        scratch
            .command("javac", &flags)
            .args(files_in(&own, "java"))
            .args(solution)
            .assert()
            .success();
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_missing_method_is_named_and_steps_are_suggested() {
    let scratch = washington();
    edit(&scratch, "mine/HuffmanTree.java", "void decode(", "void later(");
    run(&scratch, "mine --text lighthouse.txt")
        .code(1)
        .stdout(contains("void decode(BitInputStream").and(contains("1 of 2 passed")))
        .stderr(contains("add --steps makecode"));
    run(&scratch, "mine --text lighthouse.txt --steps makecode").success().stderr("");

    // The course's own driver calls every method.
    hand_in(&scratch, "other", "washington-no-eof");
    edit(&scratch, "other/HuffmanCode.java", "void translate(", "void later(");
    scratch.write(
        "staff/HuffmanCompressor.java",
        fixture_bytes("java/support/HuffmanCompressor.java"),
    );
    run(&scratch, "other --text lighthouse.txt --support staff")
        .stdout(contains("void translate(BitInputStream").and(contains("1 of 2 passed")));
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_family_can_be_fixed_and_a_mixed_class_is_warned_of() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    hand_in(&scratch, "class/a", "washington");
    hand_in(&scratch, "class/b", "hzip");
    run(&scratch, "class --text lighthouse.txt")
        .success()
        .stderr(contains("1 as hzip, 1 as washington"));
    run(&scratch, "class --text lighthouse.txt --family washington")
        .code(1)
        .stdout(contains("2 of 4 passed").and(contains("no class HuffmanTree")));
}

#[test]
#[ignore = "needs a JDK"]
fn java_the_staffs_missing_classes_are_a_fault_of_the_set_up() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    for student in ["class/a", "class/b"] {
        hand_in(&scratch, student, "boston");
        edit(
            &scratch,
            &format!("{student}/Huff.java"),
            "String name =",
            "new BinaryOut(); String name =",
        );
    }
    let line = "class --text lighthouse.txt --steps encode";
    run(&scratch, line)
        .code(2)
        .stderr(contains("--support").count(1).and(contains("2 submissions")));
    assert!(rows(&scratch, line).iter().all(|row| row["graded"] == false));
    scratch.write("staff/BinaryOut.java", "public class BinaryOut {}");
    run(&scratch, &format!("{line} --support staff")).success();
}

#[test]
#[ignore = "needs a JDK"]
fn java_compiled_drivers_replace_a_students_and_a_solution_is_refused() {
    let scratch = washington();
    let staff = ["MakeCode", "Decode", "BitInputStream"]
        .map(|class| fixture(&format!("java/support/{class}.java")));
    let mut javac = scratch
        .command("javac", &["-d", "classes", "mine/HuffmanTree.java", "mine/HuffmanNode.java"]);
    javac.args(staff).assert().success();
    std::fs::create_dir(scratch.path("jar")).unwrap();
    scratch.command("jar", &["cf", "jar/course.jar", "-C", "classes", "."]).assert().success();
    for support in ["classes", "jar", "mine"] {
        run(&scratch, &format!("mine --support {support}"))
            .code(2)
            .stderr(contains("students must write"));
    }
    for class in ["HuffmanTree", "HuffmanNode"] {
        std::fs::remove_file(scratch.path(format!("classes/{class}.class"))).unwrap();
    }
    scratch.command("jar", &["cf", "jar/course.jar", "-C", "classes", "."]).assert().success();

    ["a", "b", "c", "d"]
        .iter()
        .for_each(|name| hand_in(&scratch, &format!("class/{name}"), "washington"));
    scratch.write(
        "class/b/MakeCode.java",
        "public class MakeCode { public static void main(String[] a) {} }",
    );
    edit(
        &scratch,
        "class/b/HuffmanTree.java",
        "/** Makes",
        "class Decode { public static void main(String[] a) {} } /**",
    );
    edit(&scratch, "class/c/HuffmanTree.java", "import", "package edu.hw; import");
    edit(&scratch, "class/c/HuffmanNode.java", "/**", "package edu.hw; /**");
    std::fs::remove_file(scratch.path("class/d/HuffmanTree.java")).unwrap();
    for support in ["classes", "jar"] {
        let rows = rows(&scratch, &format!("class --text lighthouse.txt --support {support}"));
        let passed = Vec::from_iter(rows.iter().map(|row| row["passed"] == true));
        assert_eq!(passed, [true, true, true, true, true, true, false, false], "{rows:#?}");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_programs_may_use_many_scanners_and_temporary_files() {
    let scratch = washington();
    let driver = String::from_utf8(fixture_bytes("java/support/MakeCode.java")).unwrap();
    let driver = driver.replace("console.nextLine()", "new Scanner(System.in).nextLine()");
    scratch.write("staff/MakeCode.java", driver);
    edit(
        &scratch,
        "staff/MakeCode.java",
        "int[] counts",
        "java.io.File.createTempFile(\"work\", null); int[] counts",
    );
    run(&scratch, "mine --text lighthouse.txt --support staff").success();
}

#[test]
#[ignore = "needs a JDK"]
fn java_an_exception_names_its_variable_and_no_scratch_folder() {
    let scratch = washington();
    let fault = "HuffmanNode nothing = null; output.println(nothing.count);";
    edit(&scratch, "mine/HuffmanTree.java", "print(root, \"\", output);", fault);
    let absolute = "throw new IllegalStateException(new java.io.File(\"gone\").getAbsolutePath());";
    edit(&scratch, "mine/HuffmanTree.java", "return node.symbol;", absolute);
    run(&scratch, "mine --text lighthouse.txt").stdout(
        contains("\"nothing\" is null")
            .and(contains("IllegalStateException: gone"))
            .and(contains("Launch").not()),
    );
}

#[test]
#[ignore = "needs a JDK"]
fn java_two_sources_with_one_name_and_other_marks_are_not_graded() {
    let scratch = washington();
    let right = fixture_bytes("java/handed-in/washington-no-eof/HuffmanCode.java");
    for twins in [[&right[..], b"class HuffmanCode {"], [b"class HuffmanCode {", &right]] {
        scratch.write("twins.zip", zipped_with_twins("HuffmanCode.java", &twins));
        run(&scratch, "twins.zip --text lighthouse.txt")
            .code(1)
            .stdout(contains("earn different marks").and(contains("not graded")));
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs a JDK"]
fn java_a_wrapper_is_seen_through_and_a_broken_jdk_stops_the_run() {
    let scratch = washington();
    let with_first_on_the_path = |script: &str| {
        scratch.write("script", format!("#!/bin/sh\n{script}"));
        scratch.command("install", &["-D", "script", "jdk/bin/javac"]).assert().success();
        let path =
            format!("{}:{}", scratch.path("jdk/bin").display(), std::env::var("PATH").unwrap());
        let mut command = scratch.command(
            env!("CARGO_BIN_EXE_huffgrade"),
            &["mine", "--run", "java", "--text", "lighthouse.txt"],
        );
        command.env_remove("JAVA_HOME").env("PATH", path).assert()
    };
    with_first_on_the_path("PATH=${PATH#*:} exec javac \"$@\"").success();
    with_first_on_the_path("exit 1").code(2).stderr(contains("set JAVA_HOME"));
    scratch.write("jdk/lib/modules", "");
    with_first_on_the_path("echo no heap >&2; exit 1")
        .code(2)
        .stderr(contains("trivial").and(contains("no heap")));
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_right_copy_beside_a_wrong_one_needs_a_look() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    hand_in(&scratch, "mine/src", "washington");
    hand_in(&scratch, "mine/old", "washington");
    edit(&scratch, "mine/old/HuffmanTree.java", "return node.symbol;", "return 0;");
    run(&scratch, "mine --single --text lighthouse.txt --format summary")
        .code(1)
        .stdout(contains("mine: not graded").and(contains("in old and in src")));
}

#[test]
#[ignore = "needs a JDK"]
fn java_the_solution_fixes_the_assignment_and_a_class_file_is_no_source() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    hand_in(&scratch, "solution", "washington");
    hand_in(&scratch, "class/ann", "washington-no-eof");
    scratch.write("class/bo/HuffmanTree.class", b"\xCA\xFE\xBA\xBE\0\0\0\x34");
    scratch.write("class/cy/HuffmanTree.java", b"\xCA\xFE\xBA\xBE\0\0\0\x34");
    let rows = rows(&scratch, "class --text lighthouse.txt --solution solution");
    assert_eq!(rows.len(), 6);
    for row in rows {
        let lacks_its_source = row["detail"].as_str().unwrap().contains("The source is missing");
        assert!(
            row["outcome"] == "failed" && lacks_its_source == (row["student"] != "ann"),
            "{row}"
        );
    }
}
