//! `huffview` as its users run it. `page.test.js` tries the page in a browser.

use assert_cmd::assert::Assert;
use huffman_testkit::{Scratch, files_in, fixture, fixture_bytes, resaved, texts};
use predicates::prelude::*;
use predicates::str::{contains, ends_with};

const HUFFVIEW: &str = env!("CARGO_BIN_EXE_huffview");
const BITS: &str = "1110001110000101110011";

huffman_testkit::conduct!(
    page_conduct,
    huffman_testkit::conduct::Tool {
        program: HUFFVIEW,
        arguments: &["page", "IN", "-o", "OUT"],
        input: "lighthouse.txt",
        old_output: b"<p>earlier output",
        failure: 1
    }
);
huffman_testkit::conduct!(
    dump_conduct,
    huffman_testkit::conduct::Tool {
        program: HUFFVIEW,
        arguments: &["dump", "IN", "-o", "OUT"],
        input: "lighthouse.zip",
        old_output: b"earlier output",
        failure: 1
    }
);

/// Runs with `x.code`, the code of `ab ab cab`, at hand.
fn view(arguments: &[&str], stdin: impl Into<Vec<u8>>) -> Assert {
    let scratch = Scratch::with(&[]);
    scratch.write("x.code", fixture_bytes("ab-ab-cab.code"));
    scratch.write("half.code", "98\n0\n");
    scratch.command(HUFFVIEW, arguments).write_stdin(stdin).assert()
}

fn stdout(run: Assert) -> String {
    String::from_utf8(run.success().get_output().stdout.clone()).unwrap()
}

#[test]
fn bits_are_the_handouts() {
    view(&["bits", "--string", "ab ab cab"], "").success().stdout(format!("{BITS}\n")).stderr("");
    view(&["bits", "-"], "ab ab cab").success().stdout(format!("{BITS}\n"));
    view(&["bits", "-", "--code", "x.code"], "bac aca").success().stdout("1011010001101011011\n");
    view(&["bits", "-", "--no-eof", "--ties", "fifo"], "abcd").success().stdout("00011011\n");
    view(&["bits", "-", "--no-eof", "--ties", "jar"], "abcd").success().stdout("00100111\n");
    view(&["bits", "-", "--no-eof"], "aaa").success().stdout("000\n");
    view(&["bits", "-", "--code", "x.code"], "abz")
        .code(1)
        .stderr(contains("byte 122 at offset 2"));
    view(&["bits"], "").code(2);
}

#[test]
fn annotated_bits_spell_line_ends_and_eof() {
    view(&["bits", "--annotate", "-", "--code", "x.code"], "ab ")
        .success()
        .stdout("[11a][10b][00 ][011eof]\n");
    view(&["bits", "--annotate", "-"], "\r\n\x1b")
        .stdout(contains(r"\r][").and(contains(r"\n][")).and(contains(r"\x1B][")));
}

#[test]
fn unbits_gives_the_text_or_the_place_of_the_fault() {
    let unbits = |bits, stdin: &[u8]| view(&["unbits", bits, "--code", "x.code"], stdin);
    unbits(BITS, b"").success().stdout("ab ab cab").stderr("");
    unbits("-", b"\xFF\xFE1\x001\x00 \x000\x001\x001\x00\r\x00\n\x00").success().stdout("a");
    unbits("101101000110111011", b"")
        .code(1)
        .stdout("bac a")
        .stderr(contains("leaves 4 of the bits unread"));
    unbits("11 1x", b"").code(1).stderr(contains("'x' at offset 4"));
    unbits("1110", b"").code(1).stderr(contains("bit offset 4").and(contains("EOF")));
    view(&["unbits", "00", "0", "--code", "half.code"], "").success().stdout("bbb");
}

#[test]
fn the_table_has_counts_codes_and_sizes() {
    let expected = "\
value  symbol  count  code
   97  a           3  11
   98  b           3  10
   32  space       2  00
   99  c           1  010
  256  eof         1  011

size before    9 bytes (72 bits)
size after     3 bytes (22 bits)
ratio          33.3%
bits a symbol  2.111
entropy        1.891 bits a symbol
";
    view(&["table", "-"], "ab ab cab").success().stdout(expected);
    view(&["table", "-", "--code", "half.code"], "ab")
        .success()
        .stdout(contains("1  none").and(contains("unknown")));
}

#[test]
fn steps_show_the_queue_after_each_merge() {
    let expected = "\
start
  queue: c:1  eof:1  space:2  b:3  a:3
merge 1: c:1 + eof:1 = 2
  queue: space:2  (c eof):2  b:3  a:3
merge 2: space:2 + (c eof):2 = 4
  queue: b:3  a:3  (space c eof):4
merge 3: b:3 + a:3 = 6
  queue: (space c eof):4  (b a):6
merge 4: (space c eof):4 + (b a):6 = 10
  queue: (space c eof +2):10
";
    view(&["steps", "-"], "ab ab cab").success().stdout(expected);
    view(&["steps", "-", "--code", "x.code"], "ab ab cab").success().stdout(expected);
}

#[test]
fn the_tree_sideways_and_drawn() {
    view(&["tree", "--no-eof", "--string", "abb"], "").success().stdout("    2 b\n3\n    1 a\n");
    view(&["tree", "--code", "half.code"], "").success().stdout("*\n    * b\n");
    let svg = stdout(view(&["tree", "--format", "svg", "-"], "<&\""));
    assert!(svg.starts_with("<svg") && !svg.contains("<<") && !svg.contains(">&<"));
    assert_eq!(svg.matches("class=\"leaf\"").count(), 4);
    let dot = stdout(view(&["tree", "--format", "dot", "--no-eof", "-"], "\"\\\\"));
    assert!(dot.contains(r#"label="\"\n1\n0""#) && dot.contains(r#"label="\\\n2\n1""#), "{dot}");
}

#[test]
fn a_huge_tree_is_refused() {
    let code: String =
        (0..256).map(|byte| format!("{byte}\n{byte:08b}{}\n", "0".repeat(248))).collect();
    view(&["steps", "--string", "a", "--code", "-"], code).code(1).stderr(contains("63999 nodes"));
}

#[test]
fn every_resaved_code_gives_the_same_view() {
    let (scratch, clean) = (Scratch::with(&[]), fixture_bytes("ab-ab-cab.code"));
    let tree = stdout(view(&["tree", "--code", "x.code"], ""));
    for (_, file) in resaved::forms(&clean) {
        scratch.write("x.code", file);
        scratch
            .command(HUFFVIEW, &["tree", "--code", "x.code"])
            .assert()
            .success()
            .stdout(tree.clone());
        scratch
            .command(HUFFVIEW, &["unbits", BITS, "--code", "x.code"])
            .assert()
            .success()
            .stdout("ab ab cab");
    }
}

#[test]
fn dump_takes_each_format_apart() {
    let codes = "     0.0  [11a][10b][00 ][11a][10b][00 ][010c][11a][10b][011eof]\nend after 22 bits; 00 fills the last byte\n";
    view(&["dump", "-", "--code", "x.code"], fixture_bytes("ab-ab-cab.short"))
        .success()
        .stdout(ends_with(codes));
    let zip = stdout(view(&["dump", "-"], fixture_bytes("jar-ties/lighthouse.zip")));
    assert!(
        zip.contains("     0  0B C0        signature\n")
            && zip.contains("     6  0A           symbol 10 (\\n)\n"),
        "{zip}"
    );
    assert!(zip.contains("tie rule: jar\n"));
    let hzip =
        view(&["dump", "-"], [fixture_bytes("one-symbol.hzip"), vec![0xAB]].concat()).code(1);
    let hzip = String::from_utf8_lossy(&hzip.get_output().stdout);
    assert!(
        hzip.contains("00 04  the text has 4 bytes")
            && hzip.contains("[e] 4 times")
            && hzip.contains("at offset 14: AB"),
        "{hzip}"
    );
    for (folder, extension) in [("", "short"), ("no-eof", "short"), ("", "zip"), ("", "hzip")] {
        for file in files_in(&fixture(folder), extension) {
            view(&["dump", "--ties", "fifo", file.to_str().unwrap()], "")
                .success()
                .stdout(contains("!!]").not());
        }
    }
}

#[test]
fn dump_shows_what_it_can_of_a_damaged_file() {
    let dump = |file: &[u8], flags: &[&str]| view(&[&["dump", "-"], flags].concat(), file).code(1);
    dump(&fixture_bytes("ab-ab-cab.short")[..2], &["--code", "x.code"])
        .stdout(contains("[010c][1!!]\n!! the stream is cut short"));
    dump(&[0, 0b100], &["--code", "half.code"]).stdout(contains("[0b][0b][1!!]"));
    let zip = fixture_bytes("ab-ab-cab.zip");
    dump(&zip[..14], &[]).stdout(
        contains("symbol 97 (a)").and(contains("!! not a valid 0x0BC0 header: at byte offset 12")),
    );
    dump(&zip[..27], &[])
        .stdout(contains("a][").and(contains("!!]")))
        .stderr(contains("cut short"));
    dump(&fixture_bytes("lighthouse.zip"), &["--ties", "jar"]).stdout(contains("does not fit"));
    dump(b"\x1F\x8B", &[]).stderr(contains("gunzip"));
}

#[test]
fn the_page_of_a_large_file_shows_its_start_and_counts_it_all() {
    let scratch = Scratch::with(&[]);
    scratch.write("big.txt", texts::random(3_000_000));
    scratch.command(HUFFVIEW, &["page", "big.txt"]).assert().success().stdout("");
    let page = String::from_utf8(scratch.read("big.html")).unwrap();
    assert!(
        page.contains("the first 3000 of 3000000 bytes")
            && page.contains("3000000 bytes (24000000 bits)")
    );
    assert!(page.len() < 2_000_000);
}

#[test]
fn dump_takes_the_other_bit_order_and_knows_a_code_listing() {
    let scratch = Scratch::with(&["no-eof/lighthouse.code"]);
    let usual = fixture_bytes("no-eof/lighthouse.short");
    scratch.write("lighthouse.short", huffman_testkit::resaved::most_significant_bit_first(&usual));
    let dump =
        |flags| scratch.command(HUFFVIEW, &["dump", "lighthouse.short"]).args(flags).assert();
    dump(&["--msb-first"][..]).success().stdout(contains("most significant bit first")).stderr("");
    dump(&[]).success().stdout(contains("most significant bit first")).stderr("");
    scratch.write("lighthouse.short", fixture_bytes("lighthouse.code"));
    dump(&[]).code(1).stderr(contains("looks like a code file"));
}

#[test]
fn the_man_page_cites_no_page_that_is_not_shipped() {
    let page = Scratch::with(&[]).command(HUFFVIEW, &["--generate", "man"]).assert().success();
    page.stdout(contains("OPTIONS OF DUMP").and(contains("(1)").not()));
}
