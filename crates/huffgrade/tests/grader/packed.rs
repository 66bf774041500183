//! 0x0BC0 and `.hzip` files that were handed in.

use huffman_core::{BitOrder, Code, Counts, TieRule, Tree, inspect, reference};
use huffman_testkit::{Scratch, fixture_bytes, zipped};
use serde_json::{Value, json};

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");

/// A student's `Hello World`, whose leaves entered the jars' heap as they occur in the text.
const HELLO: &[u8] = b"\x0B\xC0\0\0\0\x08H\0\0\0\x01e\0\0\0\x01l\0\0\0\x03o\0\0\0\x02 \0\0\0\x01\
    W\0\0\0\x01r\0\0\0\x01d\0\0\0\x01\x5F\x58\x3D\xD1";

fn rows(scratch: &Scratch, line: &str) -> Vec<Value> {
    let mut command = scratch.command(HUFFGRADE, &["--format", "json"]);
    let output = command.args(line.split_whitespace()).output().unwrap().stdout;
    serde_json::from_slice::<Value>(&output).unwrap()["results"].as_array().unwrap().clone()
}

fn grade(extension: &str, file: &[u8], flags: &str) -> Value {
    let scratch = Scratch::with(&["lighthouse.txt", &format!("lighthouse.{extension}")]);
    scratch.write(format!("mine.{extension}"), file);
    rows(&scratch, &format!("mine.{extension} --reference lighthouse.{extension} {flags}"))
        .remove(0)
}

fn outcome(row: &Value) -> Value {
    json!([row["verdict"], row["causes"], row["passed"]])
}

/// The lighthouse text's leaves, in the order of `key`.
fn leaves(key: impl Fn(u32) -> u32) -> Vec<(u32, u64)> {
    let counts = Counts::of(&fixture_bytes("lighthouse.txt"));
    let mut leaves = Vec::from_iter(counts.present().map(|(byte, count)| (byte.into(), count)));
    leaves.sort_by_key(|&(symbol, _)| key(symbol));
    leaves
}

/// A 0x0BC0 file with this table, whose payload the reference coder writes.
fn zip_of(table: &[(u32, u64)], tree: &Tree, order: BitOrder) -> Vec<u8> {
    let mut file = vec![0x0B, 0xC0, 0, 0, 0, table.len() as u8];
    for &(symbol, count) in table {
        file.push(symbol as u8);
        file.extend((count as u32).to_be_bytes());
    }
    let text = fixture_bytes("lighthouse.txt");
    [file, reference::encode(&Code::from_tree(tree), order, None, &text).unwrap().0].concat()
}

fn tree(leaves: &[(u32, u64)], rule: TieRule) -> Tree {
    Tree::from_leaves(leaves.iter().copied(), rule).unwrap()
}

#[test]
fn the_accepted_rules_pass_and_puff_jar_reads_only_its_own() {
    let jar = grade("zip", &fixture_bytes("jar-ties/lighthouse.zip"), "");
    assert_eq!(outcome(&jar), json!(["same-code", [], true]));
    assert!(jar["detail"].as_str().unwrap().ends_with("Puff.jar can read it."));
    // The handout's own way: its queue, with leaves and table in a HashMap's order.
    let hashed = leaves(|symbol| symbol % 64);
    let handout =
        grade("zip", &zip_of(&hashed, &tree(&hashed, TieRule::Fifo), BitOrder::MsbFirst), "");
    assert_eq!(outcome(&handout), json!(["same-code", [], true]));
    assert!(handout["detail"].as_str().unwrap().ends_with("Puff.jar cannot read it."));
}

#[test]
fn another_leaf_order_is_optimal_and_can_be_accepted_or_allowed() {
    let scratch = Scratch::with(&[]);
    scratch.write("hello.txt", "Hello World");
    scratch.write("hello.zip", HELLO);
    let hello = rows(&scratch, "hello.zip --text hello.txt").remove(0);
    assert_eq!(outcome(&hello), json!(["optimal", ["leaf-order"], false]));

    let scattered = leaves(|symbol| symbol * 37 % 101);
    let file = zip_of(&scattered, &tree(&scattered, TieRule::Jar), BitOrder::MsbFirst);
    assert_eq!(outcome(&grade("zip", &file, "")), json!(["optimal", ["leaf-order"], false]));
    for flags in ["--accept optimal", "--allow leaf-order"] {
        assert_eq!(grade("zip", &file, flags)["passed"], true);
    }
    // With an ascending table, nothing says what the order was.
    let file =
        zip_of(&leaves(|symbol| symbol), &tree(&scattered, TieRule::Jar), BitOrder::MsbFirst);
    assert_eq!(outcome(&grade("zip", &file, "")), json!(["optimal", ["other-ties"], false]));
}

#[test]
fn each_mistake_in_a_0x0bc0_file_is_named() {
    let (right, ascending) = (fixture_bytes("lighthouse.zip"), leaves(|symbol| symbol));
    let heaviest_first =
        inspect::tree_ordered_by(ascending.clone(), TieRule::Java, |one, other| other.cmp(one));
    let header = 6 + 5 * ascending.len();
    let mirrored = right[..header].iter().copied().chain(right[header..].iter().map(|byte| !byte));
    let garbled = [&right[..header], &vec![0x55; right.len() - header]].concat();
    for (file, verdict, causes) in [
        ([&[0x00, 0xBC], &right[2..]].concat(), "invalid", &["wrong-signature"][..]),
        (mirrored.collect(), "optimal", &["mirrored"]),
        (
            zip_of(&ascending, &heaviest_first.unwrap(), BitOrder::MsbFirst),
            "suboptimal",
            &["max-heap"],
        ),
        (
            zip_of(&ascending, &tree(&ascending, TieRule::Fifo), BitOrder::LsbFirst),
            "invalid",
            &["bits-reversed"],
        ),
        (fixture_bytes("lighthouse-crlf.zip"), "invalid", &["text-line-endings"]),
        (Vec::new(), "invalid", &["empty-file"]),
        (garbled.clone(), "invalid", &[]),
        (fixture_bytes("no-eof/lighthouse.code"), "invalid", &[]),
    ] {
        assert_eq!(outcome(&grade("zip", &file, "")), json!([verdict, causes, false]));
    }
    let both = [&[0x00, 0xBC], &garbled[2..]].concat();
    assert_eq!(grade("zip", &both, "--allow wrong-signature")["passed"], false);
}

#[test]
fn any_optimal_hzip_file_passes() {
    let hzip_of = |tree: Tree| {
        let (code, text) = (Code::from_tree(&tree), fixture_bytes("lighthouse.txt"));
        let packed =
            |text: &[u8]| reference::encode(&code, BitOrder::MsbFirst, None, text).unwrap().0;
        let mut file =
            [&(text.len() as u64).to_be_bytes()[..], &(code.len() as u32).to_be_bytes()].concat();
        for (symbol, codeword) in code.iter() {
            file.extend(
                [symbol as u8, codeword.len() as u8].into_iter().chain(packed(&[symbol as u8])),
            );
        }
        [file, packed(&text)].concat()
    };
    let scattered = hzip_of(tree(&leaves(|symbol| symbol * 37 % 101), TieRule::Jar));
    assert_eq!(outcome(&grade("hzip", &scattered, "")), json!(["optimal", [], true]));
    let heaviest_first =
        inspect::tree_ordered_by(leaves(|symbol| symbol), TieRule::Java, |one, other| {
            other.cmp(one)
        });
    let row = grade("hzip", &hzip_of(heaviest_first.unwrap()), "");
    assert_eq!(outcome(&row), json!(["suboptimal", ["max-heap"], false]));
    assert_eq!(grade("hzip", &scattered[..scattered.len() - 1], "")["verdict"], "invalid");
}

#[test]
fn in_a_class_they_are_told_from_archives_by_their_content() {
    let (scratch, right) = (Scratch::with(&[]), fixture_bytes("lighthouse.zip"));
    scratch.write("key/lighthouse.zip", &right);
    scratch.write("key/lighthouse.txt", fixture_bytes("lighthouse.txt"));
    scratch.write("key/utf8.hzip", fixture_bytes("utf8.hzip"));
    let project = zipped(&[("lighthouse.zip", &right), ("utf8.hzip", &fixture_bytes("utf8.hzip"))]);
    let download = [
        ("a_1_5_lighthouse.zip", right.clone()),
        ("b_2_6_lighthouse.zip", project),
        ("c_3_7_lighthouse.zip", [&[0xC0, 0x0B], &right[2..]].concat()),
    ];
    scratch.write("class.zip", zipped(&download));
    let verdicts =
        Value::from_iter(rows(&scratch, "class.zip --reference key").iter().map(outcome));
    let (right, missing) = (json!(["identical", [], true]), json!(["missing", [], false]));
    let signature = json!(["invalid", ["wrong-signature"], false]);
    assert_eq!(verdicts, json!([right, missing, right, right, signature, missing]));
}
