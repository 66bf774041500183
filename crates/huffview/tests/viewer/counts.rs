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
        "Symbol, Count\na, 45\nb, 13",
        "Symbol, Count, Code\n'a', 45, 0\n'b', 13, 1",
        "Symbol\tCount, in all\na\t45\nb\t13",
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

#[test]
fn a_table_is_read_by_its_heading() {
    let (letters, with_a_space) = ([(b'a', 5), (b'b', 2)], [(b' ', 2), (b'a', 3), (b'b', 3)]);
    for typed in [
        "Symbol Count Code Length\na 5 0 1\nb 2 10 2",
        "Table 1: my counts\n\nCode bits,Frequency,Letter\n1,5,a\n2,2,b\n,7,Total",
        "Note,Count,Symbol\noften,5,a\nrare,2,b",
        "No;Zeichen;Count\n1;a;5\n2;b;2",
        "a 5\nb 2\nTotal 7",
    ] {
        assert_eq!(present(typed), letters, "{typed}");
    }
    for typed in [
        "a - 3\n  - 2\nb - 3",
        "| a | 3 |\n|   | 2 |\n| b | 3 |",
        "Symbol\tCount\tCode\nspace\t2\t00\nb\t3\t10\na\t3\t11\neof\t1\t011\n",
    ] {
        assert_eq!(present(typed), with_a_space, "{typed}");
    }
    assert_eq!(present("Symbol\tCount\tCode\n1\t2\t0\n2\t1\t1\n"), [(b'1', 2), (b'2', 1)]);
    assert_eq!(present("a 0,45\nb 0,55"), [(b'a', 45), (b'b', 55)]);
    for refused in [
        "",
        "a 5 0 1\nb 2 10 2",
        "a,5,0,1\nb,2,10,2",
        "Zeichen;Anzahl;Wert\na;5;0\nb;2;10",
        "Symbol,Code\na,0\nb,10",
        "Symbol;Count\na;1,200\nb;7",
        "Symbol,Count,Rank\na,n/a,1\nb,2,2",
        "| a | 3 |\n| b | 2 |\n|   | 5 |",
    ] {
        assert!(parse(refused).is_err(), "{refused}");
    }
}

#[test]
fn a_random_table_is_read_rightly_or_refused() {
    let (mut random, mut read) = (fastrand::Rng::with_seed(1952), 0);
    for _ in 0..4000 {
        let size = random.usize(2..8);
        let mut bytes = random.choose_multiple((b' '..=b'~').filter(|&byte| byte != b'a'), size);
        bytes.extend(
            b"a "
                .iter()
                .filter(|byte| !bytes.contains(byte))
                .take(random.usize(1..3))
                .collect::<Vec<_>>(),
        );
        random.shuffle(&mut bytes);
        let mut counts = Vec::from_iter(bytes.iter().map(|&byte| (byte, random.u64(1..30))));
        let (has_heading, names_space) = (random.u8(..4) > 0, random.bool());
        let mut columns = vec!["Symbol", "Count"];
        columns.extend(["Code", "Length", "Rank"].into_iter().filter(|_| random.u8(..3) == 0));
        if has_heading {
            random.shuffle(&mut columns);
        }
        let (start, separator, end) = [
            ("", "\t", ""),
            ("| ", " | ", " |"),
            ("", ";", ""),
            ("", ",", ""),
            ("", " - ", ""),
            ("", "  ", ""),
        ][random.usize(..6)];
        let line = |cells: Vec<String>| format!("{start}{}{end}\n", cells.join(separator));
        let row = |symbol: String, count: u64| {
            let cell = |column: &&str| match *column {
                "Symbol" => symbol.clone(),
                "Count" => count.to_string(),
                "Code" => format!("{:b}", count + 1),
                _ => (count % 5 + 1).to_string(),
            };
            line(columns.iter().map(cell).collect())
        };
        let mut typed =
            String::from(if has_heading && random.bool() { "Letters of chapter 3\n" } else { "" });
        typed.extend(has_heading.then(|| line(columns.iter().map(|&it| it.into()).collect())));
        let name = |byte: u8| {
            if byte == b' ' && names_space { "space".into() } else { char::from(byte).into() }
        };
        typed.extend(counts.iter().map(|&(byte, count)| row(name(byte), count)));
        typed
            .extend(random.bool().then(|| row("Total".into(), counts.iter().map(|it| it.1).sum())));
        counts.sort_unstable();
        if let Ok(pasted) = parse(&typed) {
            assert_eq!(Vec::from_iter(pasted.counts.present()), counts, "{typed}");
            read += 1;
        }
    }
    assert!(read > 2600, "{read}");
}
