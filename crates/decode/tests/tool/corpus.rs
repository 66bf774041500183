//! Real damaged and untidy files, where `HUFFMAN_CORPUS` has them.

use huffman_testkit::{Scratch, corpus, read};
use predicates::str::contains;

#[test]
#[ignore = "needs HUFFMAN_CORPUS"]
fn corpus_irregular_files() {
    let folder = corpus("irregular").expect("HUFFMAN_CORPUS is set");
    let file = |name, extension| folder.join(name).with_extension(extension);
    let decode = |name| {
        let short = Some(file(name, "short"))
            .filter(|short| short.exists())
            .unwrap_or(file("code-bom", "short"));
        Scratch::with(&[])
            .command(env!("CARGO_BIN_EXE_decode"), &[])
            .arg(short)
            .arg(file(name, "code"))
            .arg("-")
            .assert()
    };
    let text = |name| String::from_utf8(read(file(name, "txt"))).unwrap();
    for name in [
        "crlf",
        "no-final-newline",
        "leading-blank-lines",
        "right-first-order",
        "bom",
        "utf16",
        "trailing-blank",
    ] {
        let name: &str = format!("code-{name}").leak();
        decode(name).success().stdout(text(name)).stderr("");
    }
    for name in ["code-179-bit-codes", "code-one-symbol-as-0"] {
        let mut text = text(name);
        text.remove(text.rfind('\n').unwrap());
        decode(name).success().stdout(text);
    }
    decode("txt-lost-crs").success().stdout(text("txt-lost-crs").replace('\n', "\r\n"));
    decode("short-extra-zero-byte").success().stdout(text("short-extra-zero-byte")).stderr("");
    decode("short-utf8-mangled").code(1).stderr(contains("EF BF BD"));
    for (name, message) in [
        ("code-incomplete-short-unflushed", "cut short"),
        ("code-duplicate-symbol", "line 5: duplicate symbol 10, already listed on line 3"),
        ("code-one-entry", "bit offset 1 match no code"),
        ("code-nul-line", "line 1"),
        ("code-empty", "both files are empty"),
        ("code-missing-newlines", "line 2"),
        ("code-and-short-swapped", "look swapped"),
        ("short-is-code-copy", "looks like a code file"),
        ("short-empty", "the encoded file is empty"),
        ("short-truncated", "cut short"),
    ] {
        decode(name).code(1).stderr(contains(message));
    }
}
