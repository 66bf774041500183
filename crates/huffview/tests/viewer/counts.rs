//! Counts as people paste them.

use huffman_testkit::{Scratch, resaved};
use huffview::counts::parse;
use predicates::prelude::*;
use predicates::str::contains;

fn present(typed: &str) -> Vec<(u8, u64)> {
    parse(typed).unwrap_or_else(|why| panic!("{typed}: {why}")).counts.present().collect()
}

fn table(counts: impl AsRef<[u8]>) -> assert_cmd::assert::Assert {
    let arguments = ["table", "--no-eof", "--counts", "-"];
    Scratch::with(&[])
        .command(env!("CARGO_BIN_EXE_huffview"), &arguments)
        .write_stdin(counts.as_ref())
        .assert()
}

#[test]
fn the_textbooks_counts_take_224_bits_in_each_form() {
    for counts in [
        "Counter({'a': 45, 'd': 16, 'b': 13, 'c': 12, 'e': 9, 'f': 5})",
        "{a=45, b=13, c=12, d=16, e=9, f=5}",
        "a:45 b:13 c:12 d:16 e:9 f:5",
        "Letter,Frequency\na,45\nb,13\nc,12\nd,16\ne,9\nf,5\n",
        "Letter\ta\tb\tc\td\te\tf\r\nCount\t45\t13\t12\t16\t9\t5\r\n",
        "| Letter | Count |\n|---|---|\n| a | 45 |\n| b | 13 |\n| c | 12 |\n| d | 16 |\n| e | 9 |\n| f | 5 |",
    ] {
        table(counts).success().stdout(contains("(224 bits)"));
    }
    for (_, counts) in resaved::forms(b"a 45\nb 13\nc 12\nd 16\ne 9\nf 5\n") {
        table(counts).success().stdout(contains("(224 bits)"));
    }
    table("a 1\nb").code(1).stderr(contains("Line 2"));
}

#[test]
fn shares_give_the_same_tree_and_the_bits_for_each_symbol() {
    for shares in
        ["a 0.45 b .13 c 0.12 d 0.16 e 0.09 f 0.05", "a 45%\nb 13 %\nc 12%\nd 16%\ne 9%\nf 5%"]
    {
        assert_eq!(present(shares), present("a45 b13 c12 d16 e9 f5"));
        table(shares).stdout(contains("2.240").and(contains("size").not()));
    }
    assert_eq!(present("e 12.5, t 9"), [(b'e', 125), (b't', 90)]);
}

#[test]
fn counts_are_read_as_people_write_them() {
    for typed in [
        "a 45\nb 13",
        "a 45, b 13,",
        "\u{FEFF}a:45\r\n\r\nb = 13\r\n",
        "97 45\n98\t13",
        "97 45, 98 13",
        "a,45.0\n,\nb,13.0\n,\n",
        "[(97, 45), (98, 13)]",
        "'a' 45; 98 13; c 0",
        "a b\n45 13",
        "  a - 45\n  b -> 13",
    ] {
        assert_eq!(present(typed), [(b'a', 45), (b'b', 13)], "{typed}");
    }
    assert_eq!(present("9 1\n10 2"), [(9, 1), (10, 2)]);
    assert_eq!(
        present("9 1, , 2, space 3, \\n 4, : 5"),
        [(10, 4), (32, 3), (44, 2), (57, 1), (58, 5)]
    );
    assert_eq!(present(" : 2\n:: 3"), [(b' ', 2), (b':', 3)]);
}

#[test]
fn what_cannot_be_read_or_has_two_readings_is_refused_with_its_line() {
    for bad in [
        "b",
        "45",
        "b 0.4",
        "b -1",
        "b 1,000",
        "b 1.200",
        "b 1e5",
        "b 1/4",
        "a 2",
        "256 1",
        "eof 1",
        "\u{E9} 1",
        "total 9",
        "b 99999999999999999999",
        ": 2",
    ] {
        let refusal = parse(&format!("a: 1\n\n{bad}")).err().expect(bad);
        assert!(refusal.to_string().starts_with("Line 3: "), "{bad}");
    }
    for two_readings in [
        "1 2 3 4\n5 6 7 8",
        "  a 1\n  : 2",
        "[45, 13, 12, 16, 9, 5]",
        "45 13 12 16",
        "45\t13\t12\t16",
    ] {
        assert!(parse(two_readings).is_err(), "{two_readings}");
    }
}

#[test]
fn random_counts_come_back_from_each_form() {
    type Name = fn(char) -> String;
    let (bare, python): (Name, Name) = (String::from, |found| format!("{found:?}"));
    let json: Name = |found| format!("{:?}", found.to_string());
    let csv: Name = |found| {
        if ",\"".contains(found) {
            format!("\"{}\"", found.to_string().replace('"', "\"\""))
        } else {
            found.into()
        }
    };
    let mut random = fastrand::Rng::with_seed(1952);
    for _ in 0..500 {
        // With one letter among them, digits are no values.
        let size = random.usize(2..20);
        let mut bytes = random.choose_multiple((b' '..=b'~').filter(|&byte| byte != b'a'), size);
        bytes.push(b'a');
        random.shuffle(&mut bytes);
        let mut counts = Vec::from_iter(bytes.iter().map(|&byte| (byte, random.u64(1..2000))));
        let list = |name: Name, link: &str, between: &str| {
            let entries =
                counts.iter().map(|&(byte, count)| format!("{}{link}{count}", name(byte.into())));
            Vec::from_iter(entries).join(between)
        };
        let row = |cell: &dyn Fn(&(u8, u64)) -> String| {
            Vec::from_iter(counts.iter().map(cell)).join("\t")
        };
        let forms = [
            format!("Counter({{{}}})", list(python, ": ", ", ")),
            format!("[({})]", list(python, ", ", "), (")),
            format!("{{{}}}", list(bare, "=", ", ")),
            format!("{{\n  {}\n}}\n", list(json, ": ", ",\n  ")),
            format!("Letter,Frequency\r\n{}", list(csv, ",", "\r\n")),
            list(bare, ":", " "),
            list(bare, ": ", "\n"),
            list(bare, "\t", "\n"),
            row(&|&(byte, _)| bare(byte.into())) + "\n" + &row(&|(_, count)| count.to_string()),
        ];
        counts.sort_unstable();
        forms.iter().for_each(|form| assert_eq!(present(form), counts, "{form}"));
    }
}
