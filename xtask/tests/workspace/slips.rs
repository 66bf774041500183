//! Whatever order a beginner gives the files in, none is replaced by one of another kind.

use std::io::Write;
use std::process::{Output, Stdio};

use huffman_core::format::{Format, sniff};
use huffman_testkit::{Scratch, fixture_bytes};
use xtask::Tools;

const FILES: [&str; 5] = ["story.txt", "Tree.java", "story.code", "story.short", "story.zip"];
const SOURCE: &str = "class Tree {\n    Tree left;\n    Tree right;\n    int count = 0;\n}\n";

fn tools() -> &'static Tools {
    std::env::set_current_dir(huffman_testkit::workspace()).unwrap();
    Tools::of_the_tests()
}

fn original(name: &str) -> Vec<u8> {
    match name.strip_prefix("story") {
        Some(extension) => fixture_bytes(&format!("lighthouse{extension}")),
        None => SOURCE.into(),
    }
}

fn folder() -> Scratch {
    let scratch = Scratch::with(&[]);
    FILES.iter().for_each(|name| scratch.write(name, original(name)));
    scratch
}

fn run(tools: &Tools, scratch: &Scratch, line: &str, answers: &str) -> Output {
    let mut command = tools.command(scratch.root(), line);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(answers.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

fn orderings(length: usize) -> Vec<Vec<&'static str>> {
    (0..length).fold(vec![vec![]], |shorter, _| {
        let longer = |start: &Vec<_>| FILES.map(|file| [&start[..], &[file]].concat());
        shorter.iter().flat_map(longer).collect()
    })
}

#[test]
fn no_ordering_replaces_a_file_by_another_kind() {
    let (tools, mut commands) = (tools(), Vec::new());
    for (tool, most) in [("makecode", 2), ("encode", 3), ("decode", 3), ("huff", 2), ("puff", 2)] {
        let lines =
            (1..=most).flat_map(orderings).map(|files| format!("{tool} {}", files.join(" ")));
        commands.extend(lines.map(|line| (line, String::new())));
    }
    for (tool, count) in [("makecode", 2), ("encode", 3), ("decode", 3)] {
        commands
            .extend(orderings(count).iter().map(|files| (tool.into(), files.join("\n") + "\n")));
    }
    for tool in ["huff", "huff --format gzip", "puff", "huffview page", "huffview tree"] {
        let line = |files: &Vec<&str>| format!("{tool} {} -o {}", files[0], files[1]);
        commands.extend(orderings(2).iter().map(|files| (line(files), String::new())));
    }
    let mut refusals = 0;
    for (line, answers) in commands {
        let scratch = folder();
        let output = run(tools, &scratch, &line, &answers);
        let said = String::from_utf8_lossy(&output.stderr);
        let context = format!("{line} {answers:?}: {said}");
        for name in FILES.into_iter().filter(|name| scratch.read(name) != original(name)) {
            let is_same_kind = match (name, sniff(&scratch.read(name))) {
                ("story.zip", new) => matches!(new, Format::Zip | Format::Gzip),
                ("story.short", _) => line.starts_with("encode"),
                ("story.txt", new) => new == Format::Text,
                ("story.code", new) => new == Format::CodeFile,
                _ => false,
            };
            assert!(is_same_kind && output.status.success(), "{name} was replaced by {context}");
        }
        if said.contains("was not replaced") {
            refusals += 1;
            assert!(said.contains("add -f"), "{context}");
            let (_, advice) = said.split_once("you may have meant `").expect(&context);
            run(tools, &scratch, advice.split('`').next().unwrap(), "");
            let is_kept = |name| scratch.read(name) == original(name);
            assert!(
                is_kept("story.txt") && is_kept("Tree.java"),
                "its advice does harm: {context}"
            );
        }
        // A way out follows the cause.
        assert!(output.status.success() || said.contains("; "), "no way out for {context}");
        assert!(!said.contains("os error"), "{context}");
    }
    assert!(refusals >= 50, "only {refusals} refusals");
}

#[test]
fn a_command_works_twice_whatever_its_input_is() {
    let tools = tools();
    for input in FILES {
        let scratch = folder();
        for line in [
            format!("makecode {input} a"),
            format!("encode {input} a b"),
            "decode b a c.txt".into(),
            format!("huff {input} -o d"),
            "puff d -o e.new".into(),
        ] {
            for _ in 0..2 {
                let output = run(tools, &scratch, &line, "");
                assert!(output.status.success(), "{line}: {output:?}");
            }
        }
        assert_eq!(
            [scratch.read("c.txt"), scratch.read("e.new")],
            [original(input), original(input)]
        );
    }
}

#[test]
fn the_usual_slips_get_advice() {
    let (tools, scratch) = (tools(), folder());
    scratch.write("x.txt", "text\n");
    scratch.write("stream.bin", b"\x78\x9C\x4B\x04\x00\x00\x62\x00\x62");
    for (line, advice) in [
        ("encode x.txt", "make it with `makecode x.txt`"),
        ("makecode x", "you may have meant x.txt"),
        ("makecode nothing.txt", "No such file or directory\n"),
        ("puff stream.bin -o out", "a zlib stream"),
        ("huff x.txt x.zip", "`huff x.txt -o x.zip`"),
        ("huffview tree story.code", "--code story.code"),
        ("makecode story.code story.txt", "`makecode story.txt story.code`"),
    ] {
        let said = String::from_utf8(run(tools, &scratch, line, "").stderr).unwrap();
        assert!(said.contains(advice), "{line}: {said}");
    }
}

#[test]
fn a_file_of_any_other_kind_is_spared() {
    let tar = huffman_testkit::tarred(&[("a.txt", b"text")]);
    let others: [(&str, &[u8]); 7] = [
        ("backup.tar", &tar),
        ("song.mp3", b"ID3\x03\0\0\0\0\0\x0F\x93"),
        ("marks.xls", b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0\0\0"),
        ("data.sqlite", b"SQLite format 3\0\x10\0\x01\x01"),
        ("numbers", b"12\n7\n40\n3\n"),
        ("one-number", b"42\n"),
        ("note", b"buy milk"),
    ];
    for (name, content) in others {
        for command in [
            "makecode story.txt",
            "encode story.txt story.code",
            "huff story.txt -o",
            "huffview page story.txt -o",
        ] {
            let scratch = folder();
            scratch.write(name, content);
            let output = run(tools(), &scratch, &format!("{command} {name}"), "");
            assert!(!output.status.success() && scratch.read(name) == content, "{command} {name}");
            assert!(run(tools(), &scratch, &format!("{command} {name} -f"), "").status.success());
        }
    }
}

#[test]
fn a_name_alone_refuses_nothing() {
    let scratch = folder();
    for text in ["story.txt", "Tree.java"] {
        for line in [
            format!("makecode {text} code.txt"),
            format!("encode {text} code.txt enc.txt"),
            "decode enc.txt code.txt out.png".into(),
        ] {
            let output = run(tools(), &scratch, &line, "");
            assert!(output.status.success(), "{line}: {output:?}");
        }
        assert_eq!(scratch.read("out.png"), original(text));
    }
}
