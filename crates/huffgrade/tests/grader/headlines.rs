//! What the summary says of a program is what its runs have shown.
#![cfg(unix)]

use huffman_testkit::Scratch;

/// The summary for `work`, where ann has these two scripts and bob has none that work.
fn summary(work: &str, encode: &str, decode: &str) -> String {
    let scratch = Scratch::with(&[]);
    let recipe = "format = 'own'
        [encode]
        command = ['sh', 'encode.sh', '{text}', '{encoded}']
        [decode]
        command = ['sh', 'decode.sh', '{encoded}', '{output}']";
    scratch.write("recipe.toml", recipe);
    scratch.write("class/ann/encode.sh", encode);
    scratch.write("class/ann/decode.sh", decode);
    scratch.write("class/bob/encode.sh", "");
    let line = format!("{work} --run recipe.toml --no-sandbox --seed 1 --format summary");
    let arguments = Vec::from_iter(line.split(' '));
    let output = scratch.command(env!("CARGO_BIN_EXE_huffgrade"), &arguments).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

fn headline_of_ann(summary: &str) -> &str {
    let line = summary.lines().find(|line| line.starts_with("ann ")).unwrap();
    line.split_once("/12  ").unwrap().1
}

#[test]
fn a_decoder_that_fails_only_on_long_texts_does_not_make_the_file_invalid() {
    let said = summary("class", "cat $1 >$2", "head -c 5000 $1 >$2");
    assert_eq!(headline_of_ann(&said), "the text does not come back");
}

#[test]
fn a_headline_says_each_thing_once() {
    let by_text = "case $(wc -l <$1) in 0) exit 3;; 1?) exit 4;; ?) exit 0;; *) exit 5;; esac";
    let said = summary("class", by_text, "");
    let mut parts = Vec::from_iter(headline_of_ann(&said).split("; "));
    parts.sort();
    assert_eq!(parts, ["encode exits with an error status", "encode writes no file"]);
}

#[test]
fn a_small_case_does_not_quote_our_words_as_the_programs_output() {
    let said = summary("class/ann --single", "touch $2", "");
    assert!(said.contains("  result    The file is empty.\n"), "{said}");
}
