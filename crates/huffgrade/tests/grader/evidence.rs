//! `--run java`: each mark and each sentence has its evidence.

use crate::students::{edit, hand_in, rows, run};
use serde_json::{Value, json};

use huffman_testkit::Scratch;
use predicates::prelude::*;
use predicates::str::contains;

/// A solution in `mine` with these edits to one file.
fn student(family: &str, file: &str, edits: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    hand_in(&scratch, "mine", family);
    edits.iter().for_each(|(this, becomes)| edit(&scratch, &format!("mine/{file}"), this, becomes));
    scratch
}

fn bellevue(edits: &[(&str, &str)]) -> Scratch {
    student("bellevue", "HuffmanTree.java", edits)
}

fn score(rows: &[Value], step: &str) -> u64 {
    rows.iter().filter(|row| row["step"] == step).map(|row| row["score"].as_u64().unwrap()).sum()
}

const DECOMPRESS: &str = "public StringBuilder decompress(StringBuilder bits) {";

#[test]
#[ignore = "needs a JDK"]
fn java_a_bellevue_program_must_really_code() {
    let zeros =
        bellevue(&[("codes[node.symbol] = code;", "codes[node.symbol] = code.replace('1', '0');")]);
    assert_eq!(score(&rows(&zeros, "mine --steps encode"), "encode"), 0);

    let keeps = bellevue(&[
        ("bits.append(codes[symbol]);", "bits.append(codes[symbol]); kept.append((char) symbol);"),
        (
            DECOMPRESS,
            &format!(
                "StringBuilder kept = new StringBuilder(); {DECOMPRESS} if (bits != null) return kept;"
            ),
        ),
    ]);
    let read = "return new StringBuilder(new String(java.nio.file.Files.readAllBytes(java.nio.file.Paths.get(\"hamlet.txt\"))));";
    let reads = bellevue(&[(
        DECOMPRESS,
        &format!("{DECOMPRESS} try {{ {read} }} catch (IOException gone) {{}}"),
    )]);
    for cheat in [keeps, reads] {
        let rows = rows(&cheat, "mine");
        assert_eq!([score(&rows, "encode"), score(&rows, "decode")], [5, 0]);
    }
    run(&bellevue(&[]), "mine --steps decode").success();
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_bellevue_tree_that_changes_from_run_to_run_is_not_failed() {
    let random = "HuffmanNode one = queue.remove(), other = queue.remove();
        queue.add(Math.random() < 0.5 ? new HuffmanNode(one, other) : new HuffmanNode(other, one));";
    let scratch =
        bellevue(&[("queue.add(new HuffmanNode(queue.remove(), queue.remove()));", random)]);
    let outcomes =
        rows(&scratch, "mine --text lighthouse.txt").into_iter().map(|row| row["outcome"].clone());
    assert_eq!(Value::from_iter(outcomes), json!(["passed", "not-graded"]));
}

#[test]
#[ignore = "needs a JDK"]
fn java_bellevues_methods_are_called_in_its_windows_order() {
    let printing = format!(
        "public String printSideways() {{ note(root, \"\"); throw new Error(); }} {DECOMPRESS}"
    );
    let scratch = bellevue(&[("note(root, \"\");", ""), (DECOMPRESS, &printing)]);
    run(&scratch, "mine --text lighthouse.txt").success().stdout(contains("crash").not());
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_lone_hzip_decoder_may_align_codes_in_any_way() {
    let entry = "readBits((length + 7) / 8).substring(0, length)";
    for aligned in [
        "readBits((length + 7) / 8).substring(-length & 7)",
        "readBits(length / 8) + readBits(length % 8 == 0 ? 0 : 1).substring(-length & 7)",
    ] {
        let scratch = student("hzip", "HuffmanDecode.java", &[(entry, aligned)]);
        std::fs::remove_file(scratch.path("mine/HuffmanEncode.java")).unwrap();
        assert_eq!(score(&rows(&scratch, "mine"), "decode"), 5);
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_program_of_another_course_is_told_so_and_sets_off_no_warning() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    hand_in(&scratch, "class/a", "washington");
    scratch.write(
        "class/b/HuffmanTree.java",
        "import java.io.*; import java.util.*; public class HuffmanTree {
            public HuffmanTree(Map<Character, Integer> counts) {}
            public Map<Character, String> createEncodings() { return null; }
            public void compress(InputStream input, BitOutputStream output) {} }",
    );
    run(&scratch, "class --text lighthouse.txt").code(1).stderr("").stdout(
        contains("fits no known assignment")
            .and(contains("StringBuilder").not())
            .and(contains("FAIL").not()),
    );
    run(&scratch, "class --text lighthouse.txt --family washington").stdout(contains("FAIL"));
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_class_that_has_only_the_name_of_bostons_is_no_zero() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    scratch.write(
        "mine/Huff.java",
        "public class Huff { public static void main(String[] words) { new Window().open(); } }
        class Window { void open() {} }",
    );
    assert_eq!(rows(&scratch, "mine --text lighthouse.txt")[0]["outcome"], "not-graded");
    assert_eq!(
        rows(&scratch, "mine --text lighthouse.txt --family boston")[0]["outcome"],
        "failed"
    );
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_package_that_staff_may_have_is_no_zero() {
    for (package, outcome) in [("edu.course.io", "not-graded"), ("java.utils", "failed")] {
        let scratch = student(
            "boston",
            "Huff.java",
            &[("import", &format!("import {package}.Bits; import"))],
        );
        assert_eq!(rows(&scratch, "mine --text lighthouse.txt")[0]["outcome"], outcome);
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_null_and_an_empty_source_are_no_crash_of_our_driver() {
    let scratch = bellevue(&[("return bits.append(codes[EOF]);", "return null;")]);
    let is_plain = || contains("Exception").or(contains("crash")).not();
    run(&scratch, "mine --text lighthouse.txt --format summary").stdout(
        contains("compress returned null").and(is_plain()).and(contains("is missing").not()),
    );
    for (source, sentence) in [("", "no class of that name"), ("class Huff {}", "void main")] {
        scratch.write("other/Huff.java", source);
        run(&scratch, "other --text lighthouse.txt --steps encode")
            .stdout(contains(sentence).and(is_plain()));
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_crash_keeps_what_was_printed_and_is_not_blamed_on_the_driver() {
    let crash = "System.out.println(\"cannot find moby.txt\"); Integer.parseInt(\"x\"); while (queue.size() > 1) {";
    let scratch =
        student("washington-no-eof", "HuffmanCode.java", &[("while (queue.size() > 1) {", crash)]);
    run(&scratch, "mine --steps makecode").stdout(
        contains("| cannot find moby.txt")
            .and(contains("NumberFormatException"))
            .and(contains("driver").not()),
    );
}

#[test]
#[ignore = "needs a JDK"]
fn java_advice_on_bellevues_eof_names_no_header() {
    run(&bellevue(&[(" && node.symbol != EOF", "")]), "mine --text lighthouse.txt")
        .stdout(contains("past-eof").and(contains("header").or(contains("padding")).not()));
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_students_own_driver_counts_only_where_ours_does_not_compile() {
    let scratch = student("washington", "HuffmanTree.java", &[]);
    let driver =
        String::from_utf8(huffman_testkit::fixture_bytes("java/support/MakeCode.java")).unwrap();
    scratch
        .write("mine/MakeCode.java", driver.replacen("console.nextLine()", "\"C:/moby.txt\"", 1));
    scratch.write("mine/BitInputStream.java", "another edition");
    run(&scratch, "mine --text lighthouse.txt").success().stdout(contains("own").not());

    edit(&scratch, "mine/HuffmanTree.java", "public void write(", "public void list(");
    scratch.write("mine/MakeCode.java", driver.replace(".write(", ".list("));
    std::fs::remove_file(scratch.path("mine/BitInputStream.java")).unwrap();
    run(&scratch, "mine --text lighthouse.txt")
        .success()
        .stdout(contains("For makecode").and(contains("own MakeCode")));
}

#[test]
#[ignore = "needs a JDK"]
fn java_source_for_a_newer_jdk_is_left_to_staff() {
    let scratch = student(
        "washington",
        "HuffmanTree.java",
        &[("{", "{ void greet() { IO.println(\"hi\"); }")],
    );
    let row = rows(&scratch, "mine --text lighthouse.txt").remove(0);
    // From version 25 on, a JDK has that class.
    let is_flagged =
        row["failure"]["kind"] == "newer-java" && row["detail"].as_str().unwrap().contains("JDK ");
    assert!(is_flagged && row["outcome"] == "not-graded" || row["passed"] == true, "{row}");
}

#[cfg(unix)]
#[test]
#[ignore = "needs a JDK"]
fn java_runs_at_each_level_whatever_tmpdir_is_called() {
    let scratch = student("washington", "HuffmanTree.java", &[]);
    scratch.write("a:b/keep", "");
    for level in ["bubblewrap", "landlock", "landlock-1"] {
        let arguments = ["mine", "--run", "java", "--text", "lighthouse.txt"];
        let mut command = scratch.command(env!("CARGO_BIN_EXE_huffgrade"), &arguments);
        command
            .env("TMPDIR", scratch.path("a:b"))
            .env("HUFFGRADE_SANDBOX", level)
            .assert()
            .success();
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_bug_of_compress_is_not_told_as_the_decoders() {
    let last_is_lost = "bits.append(codes[EOF]).delete(bits.length() - codes[EOF].length() - codes['\\n'].length(), bits.length())";
    let scratch = bellevue(&[("bits.append(codes[EOF])", last_is_lost)]);
    let decoded = rows(&scratch, "mine --text lighthouse.txt").remove(1);
    assert_eq!(json!([decoded["passed"], decoded["causes"]]), json!([false, []]));
    run(&scratch, "mine --text lighthouse.txt --format summary")
        .stdout(contains("the text does not come back").and(contains("decode gives").not()));
}

#[test]
#[ignore = "needs a JDK"]
fn java_crashes_are_the_same_only_at_the_same_line() {
    let two = "if (counts['\\r'] > 0) { throw new IllegalStateException(); }
        if (counts.length > 0) { throw new IllegalStateException(); } root = queue.peek();";
    let scratch = student("washington", "HuffmanTree.java", &[("root = queue.peek();", two)]);
    run(&scratch, "mine --steps makecode --format summary").stdout(
        contains("lines.code: makecode crashes").and(contains("The same shows in ties.code")),
    );
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_small_bit_string_is_set_beside_one_with_the_same_eof() {
    let no_eof = [("queue.add(new HuffmanNode(EOF, 1));", ""), ("bits.append(codes[EOF])", "bits")];
    for edits in [&no_eof[..], &no_eof[1..], &[]] {
        let scratch = bellevue(edits);
        edit(&scratch, "mine/HuffmanNode.java", "(count, other.count)", "(other.count, count)");
        let small = &rows(&scratch, "mine --text lighthouse.txt --steps encode")[0]["small_case"];
        let [ours, theirs] = ["expected", "got"].map(|field| small[field].as_str().unwrap().len());
        assert!(ours < theirs, "{edits:?}: {small}");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_null_and_a_fixed_path_are_named_only_where_they_show() {
    let causes = |scratch| rows(&scratch, "mine --text lighthouse.txt").remove(0)["causes"].take();
    let no_code = bellevue(&[("queue.add(new HuffmanNode(EOF, 1));", "")]);
    assert_eq!(causes(no_code), json!(["null-written"]));
    let derived = ("Paths.get(textFile)", "Paths.get(textFile + \".bak\")");
    assert_eq!(causes(student("hzip", "HuffmanEncode.java", &[derived])), json!([]));
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_missing_node_class_is_named() {
    for family in ["washington", "bellevue", "hzip"] {
        let scratch = student(family, "", &[]);
        std::fs::remove_file(scratch.path("mine/HuffmanNode.java")).unwrap();
        run(&scratch, &format!("mine --text lighthouse.txt --family {family}"))
            .stdout(contains("HuffmanNode.java is missing"));
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_built_in_256_is_always_told_and_scored_only_if_strict() {
    let mark = |edit, flags| {
        let scratch = student("washington", "HuffmanTree.java", &[edit]);
        let mut rows = rows(&scratch, &format!("mine --timeout 2 {flags}"));
        rows.retain(|row| row["passed"] == false);
        Value::from_iter(
            rows.iter().map(|row| json!([row["file"], row["causes"], row["required"]])),
        )
    };
    for edit in [("HuffmanNode(counts.length,", "HuffmanNode(256,"), ("< counts.length", "< 256")] {
        assert_eq!(mark(edit, ""), json!([["array-128.code", ["fixed-256"], false]]));
    }
    let decoder = ("symbol != eof", "symbol != 256");
    assert_eq!(mark(decoder, "--strict"), json!([["array-128.new", ["fixed-256"], true]]));
    assert_eq!(mark(("symbol != eof", "eof != symbol"), "--strict"), json!([]));

    let scratch = student("washington", "HuffmanTree.java", &[]);
    scratch
        .write("staff/MakeCode.java", huffman_testkit::fixture_bytes("java/support/MakeCode.java"));
    run(&scratch, "mine --support staff").success().stdout(
        contains("not tried for makecode,")
            .and(contains("array-128.new"))
            .and(contains("array-128.code").not()),
    );
}

#[test]
#[ignore = "needs a JDK"]
fn java_a_plain_failure_is_graded_by_the_assignment_of_the_class() {
    for (family, file, source, outcome) in [
        ("washington-no-eof", "HuffmanCode", "public class HuffmanCode {}", "failed"),
        ("washington", "HuffmanTree", "public class Tree { void grow() {} }", "failed"),
        (
            "hzip",
            "HuffmanEncode",
            "class HuffmanEncode { HuffmanEncode(String text) {} }",
            "failed",
        ),
        (
            "hzip",
            "HuffmanEncode",
            "class HuffmanEncode { HuffmanEncode(String a, String b) {} }",
            "not-graded",
        ),
        ("hzip", "HuffmanEncode", "class HuffmanEncode { void squeeze() {} }", "not-graded"),
        ("hzip", "Other", "class Other {}", "not-graded"),
    ] {
        let scratch = Scratch::with(&["lighthouse.txt"]);
        scratch.write(format!("class/a/{file}.java"), source);
        hand_in(&scratch, "class/b", family);
        let row = rows(&scratch, "class --text lighthouse.txt").remove(0);
        assert_eq!(row["outcome"], outcome, "{source}");
        assert_eq!(row["needs_a_look"], outcome == "failed");
    }
}
