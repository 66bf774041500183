//! `--allow CAUSE=SHARE` and `--weights`.

use crate::students::{edit, hand_in, rows, run};
use huffman_testkit::{Scratch, fixture, fixture_bytes};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

fn grade(scratch: &Scratch, line: &str) -> assert_cmd::assert::Assert {
    let arguments = ["mine", "--single", "--reference", "lighthouse.code"];
    scratch.command(env!("CARGO_BIN_EXE_huffgrade"), &arguments).args(line.split(' ')).assert()
}

/// A student with this `.code` file of the fixtures, in which 0 and 1 are swapped.
fn mirrored(name: &str) -> Scratch {
    let scratch = Scratch::with(&["lighthouse.txt", "lighthouse.code"]);
    let code = std::fs::read_to_string(fixture(name)).unwrap();
    let swapped = |bits: &str| bits.replace('0', "x").replace('1', "0").replace('x', "1");
    let lines = Vec::from_iter(code.lines());
    let entries = lines.chunks(2).map(|entry| format!("{}\n{}\n", entry[0], swapped(entry[1])));
    scratch.write("mine/lighthouse.code", String::from_iter(entries));
    scratch
}

fn mark(scratch: &Scratch, line: &str) -> Value {
    let run = grade(scratch, &format!("{line} --points 10 --format json"));
    let row = &serde_json::from_slice::<Value>(&run.get_output().stdout).unwrap()["results"][0];
    json!([row["outcome"], row["score"]])
}

#[test]
fn a_share_is_earned_only_if_every_mistake_has_one_and_shares_multiply() {
    let one = mirrored("lighthouse.code");
    assert_eq!(mark(&one, "--allow mirrored=0.6"), json!(["failed", 6]));
    assert_eq!(mark(&one, "--allow mirrored=0"), json!(["failed", 0]));
    assert_eq!(mark(&one, "--allow mirrored=1"), json!(["passed", 10]));
    let two = mirrored("class/03/lighthouse.code");
    assert_eq!(mark(&two, "--allow mirrored=0.6"), json!(["failed", 0]));
    assert_eq!(mark(&two, "--allow mirrored=0.6,fifo-ties"), json!(["failed", 6]));
    assert_eq!(mark(&two, "--allow mirrored=0.7 --allow fifo-ties=0.1"), json!(["failed", 0.7]));

    one.write("mine/lighthouse.short", fixture_bytes("lighthouse.short"));
    assert_eq!(mark(&one, "--allow mirrored=0.6"), json!(["failed", 0]), "it is another code's");
}

#[test]
fn every_report_shows_the_share() {
    let scratch = mirrored("lighthouse.code");
    for format in ["summary", "text", "csv", "gradescope"] {
        grade(&scratch, &format!("--allow mirrored=0.6 --feedback pages --format {format}"))
            .code(1)
            .stdout(contains("0.6 of the points, the share for mirrored"));
    }
    for page in ["pages/mine.html", "pages/index.html"] {
        assert!(String::from_utf8(scratch.read(page)).unwrap().contains("0.6 of the points"));
    }
}

#[test]
fn a_bad_rubric_is_wrong_usage() {
    let scratch = mirrored("lighthouse.code");
    for flags in [
        "--allow mirored=0.5",
        "--allow mirrored=1.5",
        "--allow mirrored=-0.1",
        "--allow mirrored=NaN",
        "--allow mirrored=",
        "--allow mirrored=0,6",
        "--allow mirrored=0.5,mirrored",
        "--run java --weights write=2",
        "--run java --weights decode",
        "--run java --weights decode=-1",
        "--run java --weights decode=1,decode=2",
    ] {
        grade(&scratch, flags).code(2).stdout("");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn java_weights_and_shares_add_up_where_the_student_can_see_it() {
    let scratch = Scratch::with(&[]);
    hand_in(&scratch, "mine", "washington");
    let swapped = "println(code.replace('0', 'x').replace('1', '0').replace('x', '1'))";
    edit(&scratch, "mine/HuffmanTree.java", "println(code)", swapped);
    let line = "mine --allow mirrored=0.6 --weights makecode=2,decode=1";
    let sum = "makecode: 6/10. Of 5 results worth 2 each, 5 earned 0.6";
    run(&scratch, &format!("{line} --format summary"))
        .stdout(contains("mine: 11/15").and(contains(sum)));
    let first = rows(&scratch, line).remove(0);
    assert_eq!(json!([first["score"], first["max_score"], first["share"]]), json!([1.2, 2, 0.6]));
}

#[test]
fn a_recipe_that_cannot_be_followed_is_refused_with_its_line() {
    let scratch = mirrored("lighthouse.code");
    for (top, encode, complaint) in [
        ("format = 'own'\nexchange = true", "", "--solution"),
        ("format = 'zip'\nexchange = true", "", "line 2: exchange goes with"),
        ("format = 'own'", "result = '../{text}.huff'", "line 4: the result must be a file in"),
        ("format = 'own'", "result = '/tmp/x'", "line 4: the result must be a file in"),
        ("format = 'own'", "result = './{text}'", "line 4: the result needs a name of its own"),
        ("format = 'own'", "result = 'x'\nstdout = '{output}'", "result or stdout"),
    ] {
        let steps = format!("[encode]\ncommand = ['./a']\n{encode}\n[decode]\ncommand = ['./b']");
        scratch.write("recipe.toml", format!("{top}\n{steps}"));
        grade(&scratch, "--run recipe.toml --no-sandbox").code(2).stderr(contains(complaint));
    }
}

#[test]
fn shannon_and_fanos_code_is_too_long_on_the_uneven_counts() {
    use huffman_judge::{FileKind, Reference, Rules, Search, Text, Verdict, judge, measured_texts};

    let counts = [391, 139, 137, 121, 89, 66, 1];
    let text = Vec::from_iter((b'a'..).zip(counts).flat_map(|(letter, count)| vec![letter; count]));
    let search = Search::new(Reference::of_text(Text::of(&text), false));
    let copies = measured_texts(&text)[0].len() / text.len();
    let verdict = |lengths: [usize; 7]| {
        let bits: usize = counts.iter().zip(lengths).map(|(count, length)| count * length).sum();
        let (kind, file) = (FileKind::Own { first_size: Some(0) }, vec![0; copies * bits / 8]);
        judge(kind, &Rules::default(), &search, file).unwrap().judgement.verdict
    };
    assert_eq!(verdict([2, 2, 3, 3, 3, 4, 4]), Verdict::Suboptimal);
    assert_eq!(verdict([1, 3, 3, 3, 4, 5, 5]), Verdict::Optimal);
}
