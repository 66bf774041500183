//! A cause must be true: each is named when it is made, and none when it is not proved.

use huffman_testkit::{Scratch, corpus, fixture, fixture_bytes, read};
use serde_json::{Value, json};

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");

fn results(scratch: &Scratch, arguments: &[&str]) -> Vec<Value> {
    let run = scratch.command(HUFFGRADE, arguments).args(["--format", "json"]).output().unwrap();
    let report: Value = serde_json::from_slice(&run.stdout).unwrap();
    report["results"].as_array().unwrap().clone()
}

fn grade(text: impl AsRef<[u8]>, code: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    let scratch = Scratch::with(&[]);
    scratch.write("text.txt", text);
    scratch.write("mine.code", code);
    results(&scratch, &[&["mine.code", "--text", "text.txt"], flags].concat()).remove(0)
}

fn mistake(name: &str) -> Vec<u8> {
    fixture_bytes(&format!("mistakes/{name}.code"))
}

fn lighthouse() -> Vec<u8> {
    fixture_bytes("lighthouse.txt")
}

#[test]
fn real_programs_mistakes_are_named() {
    for name in [
        "eof-count",
        "merged-weight",
        "symbols-skipped",
        "symbols-as-characters",
        "final-newline-added",
    ] {
        let result = grade(lighthouse(), mistake(name), &[]);
        assert_eq!(result["causes"], json!([name]), "{result}");
    }
    for name in ["hash-order", "integer-identity", "nul-not-written", "zero-count-symbols"] {
        let text = fixture_bytes(&format!("mistakes/more/text-for-{name}.txt"));
        let result = grade(text, mistake(&format!("more/{name}")), &[]);
        assert_eq!(result["causes"], json!([name]), "{result}");
    }
}

#[test]
fn an_empty_or_unfinished_file_is_not_blamed_on_the_algorithm() {
    for text in [&b""[..], b"a", &lighthouse()] {
        assert_eq!(grade(text, "", &[])["causes"], json!(["empty-file"]));
    }
    // After a pair, after a symbol, and inside each kind of line.
    let right = fixture_bytes("lighthouse.code");
    for length in 100..120 {
        let result = grade(lighthouse(), &right[..length], &[]);
        assert_eq!(json!([result["verdict"], result["causes"]]), json!(["invalid", ["cut-short"]]));
    }
}

#[test]
fn a_carriage_return_is_no_eof() {
    let from_crlf = "10\n00\n99\n01\n97\n10\n98\n110\n13\n111\n";
    assert_eq!(grade("abc\r\n", from_crlf, &["--no-eof"])["verdict"], "identical");
    assert_eq!(grade("abc\n", from_crlf, &["--no-eof"])["causes"], json!(["text-line-endings"]));
    assert_eq!(
        grade("abc\n", from_crlf, &[])["causes"],
        json!(["eof-missing", "text-line-endings"])
    );
}

#[test]
fn a_tiny_text_borrows_evidence_from_the_students_other_files() {
    let swapped = "101\n0\n256\n1\n";
    let alone = grade("eeee", swapped, &[]);
    assert_eq!(alone["causes"], json!([]));
    let possible = alone["possible_causes"].as_array().unwrap();
    assert!(possible.contains(&json!(["mirrored"])) && possible.contains(&json!(["max-heap"])));

    for cause in ["mirrored", "max-heap"] {
        let scratch = Scratch::with(&[]);
        for file in ["lighthouse.txt", "lighthouse.code", "one-symbol.txt", "one-symbol.code"] {
            scratch.write(format!("key/{file}"), fixture_bytes(file));
        }
        scratch.write("mine/lighthouse.code", mistake(cause));
        scratch.write("mine/one-symbol.code", swapped);
        let rows = results(&scratch, &["mine", "--reference", "key"]);
        assert_eq!(json!([rows[1]["causes"], rows[1]["possible_causes"]]), json!([[cause], []]));
        std::fs::remove_file(scratch.path("mine/lighthouse.code")).unwrap();
        let said = scratch.command(HUFFGRADE, &["mine", "--reference", "key"]).assert();
        said.stdout(predicates::str::contains("The cause is one of these"));
    }
}

#[test]
fn a_code_that_no_cause_fits_gets_a_hint() {
    let hints = |result: Value| {
        assert_eq!(json!([result["causes"], result["unexplained"]]), json!([[], true]), "{result}");
        result["hints"].to_string()
    };
    let other = hints(grade("ab ab cab", fixture_bytes("five-letters.code"), &[]));
    assert!(other.contains("not in the text: 120 (x), 121 (y)"), "{other}");
    assert!(other.contains("have no leaf: 32 (space)") && other.contains("another text"));
    // The text was longer by a byte that occurs once, which is no leaf of count 0.
    assert!(hints(grade("ab ab ab", fixture_bytes("ab-ab-cab.code"), &[])).contains("99 (c)"));
    let swapped = hints(grade("ab ab cab", "32\n00\n97\n010\n256\n011\n98\n10\n99\n11\n", &[]));
    assert!(swapped.contains("97 (a) has weight 3 at depth 3"), "{swapped}");
}

#[test]
fn an_allowed_cause_passes_with_its_short_file_and_nothing_else_does() {
    let (text, code) = (lighthouse(), mistake("final-newline-uncounted"));
    let table = huffman_core::format::code_file::parse(&code).unwrap();
    let passes = |code: &[u8], encoded: &[u8], allow: &str| {
        let scratch = Scratch::with(&["lighthouse.txt"]);
        let order = huffman_core::BitOrder::LsbFirst;
        let short = huffman_core::reference::encode(&table, order, Some(256), encoded).unwrap().0;
        scratch.write("mine.code", code);
        scratch.write("mine.short", short);
        results(&scratch, &["mine.code", "--text", "lighthouse.txt", "--allow", allow])[0]["passed"]
            == true
    };
    let (cause, trimmed) = ("final-newline-uncounted", &text[..text.len() - 1]);
    assert!(passes(&code, trimmed, cause) && passes(&code, &text, cause));
    assert!(!passes(&code, trimmed, "fifo-ties"));
    assert!(!passes(&code, &text[..text.len() - 2], cause));

    let three = mistake("eof-first+text-line-endings+final-newline-uncounted");
    let with = |allow| grade(&text, &three, &["--allow", allow])["passed"].take();
    assert_eq!(with("eof-first,text-line-endings"), false);
    assert_eq!(with("eof-first,text-line-endings,final-newline-uncounted"), true);
    let crlf = fixture_bytes("class/02/src/Lighthouse.code");
    let strictly = |allow| grade(&text, &crlf, &["--accept", "identical", "--allow", allow]);
    assert_eq!(strictly("line-endings")["allowed"], json!(["line-endings"]));
    assert_eq!(strictly("whitespace")["passed"], false);

    let scratch = Scratch::with(&["lighthouse.txt"]);
    let file = fixture("mistakes/final-newline-uncounted.code");
    let mut command = scratch.command(HUFFGRADE, &["--text", "lighthouse.txt"]);
    command.arg(file).assert().stdout(predicates::str::contains("is not at fault"));
    command.args(["--allow", "nothing"]).assert().code(2);
}

#[test]
#[ignore = "needs HUFFMAN_CORPUS"]
fn corpus_students_get_no_false_cause() {
    const HARMLESS: [&str; 5] =
        ["line-endings", "entry-order", "whitespace", "encoding", "other-ties"];
    let root = corpus("students").expect("HUFFMAN_CORPUS is set");
    let expected = String::from_utf8(read(root.join("EXPECTED.tsv"))).unwrap();
    let (mut wrong, mut explained) = (0, 0);
    for dialect in ["eof", "no-eof"] {
        let [class, key] = ["class", "key"].map(|folder| root.join(dialect).join(folder));
        let arguments = [class.to_str().unwrap(), "--reference", key.to_str().unwrap()];
        for row in results(&Scratch::with(&[]), &arguments) {
            let program = format!("{dialect}/class/{}\t", row["submission"].as_str().unwrap());
            let line = expected.lines().find_map(|line| line.strip_prefix(&program)).unwrap();
            let true_causes: Vec<_> = line.split('\t').next().unwrap().split(' ').collect();
            let causes =
                row["causes"].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
            let named: Vec<_> = causes.filter(|name| !HARMLESS.contains(name)).collect();
            assert!(named.iter().all(|name| true_causes.contains(name)), "{row}");
            wrong += usize::from(row["passed"] == false && row["verdict"] != "missing");
            explained += usize::from(!named.is_empty());
        }
    }
    println!("{explained} of {wrong} wrong files have a true cause");
    assert!(wrong == 129 && explained >= 114, "{explained} of {wrong}");
}

#[test]
fn a_cause_of_form_never_leads_and_is_not_made_up() {
    let scratch = Scratch::with(&[]);
    scratch.write("empty.txt", "");
    scratch.write("empty.code", "0\n0\n1\n1\n");
    scratch.write("t.txt", "aaaabbc");
    scratch.write("t.code", "122\n11\n97\n0\n121\n100\n120\n101\n");
    let report = |stem: &str| {
        let arguments = [&format!("{stem}.code"), "--text", &format!("{stem}.txt"), "--no-eof"];
        String::from_utf8(scratch.command(HUFFGRADE, &arguments).output().unwrap().stdout).unwrap()
    };
    assert!(!report("empty").contains("line-endings"));
    let report = report("t");
    assert!(report.contains("unexplained, entry-order"), "{report}");
    assert!(
        report.find("have no leaf").unwrap() < report.find("entry-order: ").unwrap(),
        "{report}"
    );
}
