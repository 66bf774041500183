//! `makecode` as its users run it.

use huffman_testkit::{Scratch, fixture_bytes, resaved};
use predicates::prelude::*;
use predicates::str::contains;

const MAKECODE: &str = env!("CARGO_BIN_EXE_makecode");
const PROMPTS: &str =
    "This program makes a Huffman code for a file.\n\ninput file name? code file name? ";

huffman_testkit::conduct!(
    conduct,
    huffman_testkit::conduct::Tool {
        program: MAKECODE,
        arguments: &["IN", "OUT"],
        input: "lighthouse.txt",
        old_output: b"97\n0\n98\n10\n99\n110\n256\n111\n",
        failure: 1
    }
);

#[test]
fn writes_the_reference_code_beside_the_text() {
    for (folder, flags) in [("", &[][..]), ("no-eof/", &["--no-eof"])] {
        let scratch = Scratch::with(&[&format!("{folder}lighthouse.txt")]);
        scratch
            .command(MAKECODE, &["lighthouse.txt"])
            .args(flags)
            .assert()
            .success()
            .stdout("")
            .stderr("");
        assert_eq!(
            scratch.read("lighthouse.code"),
            fixture_bytes(&format!("{folder}lighthouse.code"))
        );
    }
}

#[test]
fn prompts_as_java_does_and_takes_dragged_names() {
    let scratch = Scratch::with(&[]);
    scratch.write("my text.txt", fixture_bytes("ab-ab-cab.txt"));
    let utf16 = "\u{FEFF}my text.txt\r\nx\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let typed = [
        "my text.txt\nx\n",
        "my text.txt\r\nx\r\n",
        "my text.txt\rx\r",
        "\u{FEFF}\"my text.txt\" \n'x'",
        "my text.txt \n x \n",
    ];
    for answers in typed.map(Vec::from).into_iter().chain([utf16]) {
        scratch.write("x", fixture_bytes("lighthouse.code"));
        scratch
            .command(MAKECODE, &[])
            .write_stdin(&answers[..])
            .assert()
            .success()
            .stdout(PROMPTS)
            .stderr("");
        assert_eq!(scratch.read("x"), fixture_bytes("ab-ab-cab.code"), "{answers:?}");
    }
}

#[test]
fn a_missing_answer_is_an_error() {
    let ask = |answers| {
        Scratch::with(&["utf8.txt"]).command(MAKECODE, &[]).write_stdin(answers).assert().code(1)
    };
    ask("utf8.txt\n")
        .stdout(PROMPTS)
        .stderr(contains("end of input where the code file name was expected"));
    ask("\n").stderr(contains("the input file name is blank"));
}

#[test]
fn a_derived_name_never_destroys_other_content() {
    let scratch = Scratch::with(&["utf8.txt", "utf8.code"]);
    scratch.command(MAKECODE, &["utf8.txt"]).assert().success();
    let right = fixture_bytes("utf8.code");
    for old in [&b"other"[..], &right[..9], &right.repeat(2)] {
        scratch.write("utf8.code", old);
        scratch
            .command(MAKECODE, &["utf8.txt"])
            .assert()
            .code(1)
            .stderr(contains("utf8.code").and(contains("-f")));
        assert_eq!(scratch.read("utf8.code"), old);
    }
    scratch.command(MAKECODE, &["utf8.txt", "-f"]).assert().success();
    assert_eq!(scratch.read("utf8.code"), right);
}

#[test]
fn counts_crlf_and_standard_streams() {
    let run = |arguments| {
        Scratch::with(&[]).command(MAKECODE, arguments).write_stdin("ab ab cab").assert().success()
    };
    run(&["--counts", "-"]).stdout("32 2\n97 3\n98 3\n99 1\n");
    run(&["--crlf", "-"]).stdout("32\r\n00\r\n99\r\n010\r\n256\r\n011\r\n98\r\n10\r\n97\r\n11\r\n");
    run(&["-v", "-"]).stderr(contains("9 bytes of text, 3 encoded (33.3%)").and(contains("MB/s")));
}

#[test]
fn check_accepts_any_form_of_the_dialect_that_was_asked_for() {
    let scratch = Scratch::with(&["lighthouse.txt"]);
    for (reference, no_eof) in [("lighthouse.code", false), ("no-eof/lighthouse.code", true)] {
        for (_, file) in resaved::forms(&fixture_bytes(reference)) {
            scratch.write("ref", file);
            let arguments = ["lighthouse.txt", "--check", "ref", "--no-eof"];
            let (right, wrong) = if no_eof { (4, 3) } else { (3, 4) };
            scratch.command(MAKECODE, &arguments[..right]).assert().success().stdout("").stderr("");
            scratch
                .command(MAKECODE, &arguments[..wrong])
                .assert()
                .code(1)
                .stderr(contains("--no-eof"));
        }
    }
    assert_eq!(scratch.names(), ["lighthouse.txt", "ref"]);
    scratch.write("ref", "97\n\n");
    scratch
        .command(MAKECODE, &["-", "--check", "ref", "--no-eof"])
        .write_stdin("aaa")
        .assert()
        .success();
}

#[test]
fn check_names_other_line_ends_and_the_last_lf() {
    let scratch = Scratch::with(&["lighthouse.code", "lighthouse-crlf.code"]);
    let check = |text: &[u8], code| {
        scratch.command(MAKECODE, &["-", "--check", code]).write_stdin(text).assert().code(1)
    };
    let [lf, crlf] = ["lighthouse.txt", "lighthouse-crlf.txt"].map(fixture_bytes);
    check(&crlf, "lighthouse.code").stderr(contains("that text with LF line ends\n"));
    check(&lf, "lighthouse-crlf.code").stderr(contains("that text with CRLF line ends\n"));
    scratch.write("lighthouse.code", fixture_bytes("ab-ab-cab.code"));
    check(b"ab ab cab\n", "lighthouse.code").stderr(contains("that text without its last LF\n"));
    // The EOF and the LF weigh 1 each, and are merged.
    scratch.write("lighthouse.code", "10\n00\n256\n01\n97\n1\n");
    check(b"aaa", "lighthouse.code").stderr(contains("that text with one more last LF\n"));
}

#[test]
fn check_shows_the_first_difference() {
    let scratch = Scratch::with(&["ab-ab-cab.txt"]);
    scratch.write("ref", "32\n00\n99\n010\n256\n011\n97\n10\n98\n11\n");
    let run = scratch.command(MAKECODE, &["ab-ab-cab.txt", "--check", "ref"]).assert();
    run.code(1).stderr(contains(r#"symbol 97 (a): it has "10", but ab-ab-cab.txt gives "11""#));
}

#[test]
fn the_kernel_can_be_forced() {
    let run = |kernel| {
        Scratch::with(&[])
            .command(MAKECODE, &["-v", "-T", "3", "-"])
            .env("HUFFMAN_KERNEL", kernel)
            .assert()
    };
    run("portable").success().stderr(contains("kernel portable, threads 3"));
    run("mmx").code(2).stderr(contains("HUFFMAN_KERNEL").and(contains("portable")));
}

#[cfg(target_os = "linux")]
#[test]
fn a_slow_job_shows_progress_on_a_terminal_and_a_quick_one_does_not() {
    use std::io::Write;

    let scratch = Scratch::with(&[]);
    for (pause, shown) in [(700, true), (0, false)] {
        let mut command = scratch.process(MAKECODE);
        command.args(["-", "x.code"]).stdin(std::process::Stdio::piped());
        let start = std::time::Instant::now();
        let (status, screen) = huffman_testkit::terminal::on_terminal(command, |child| {
            let mut stdin = child.stdin.take().unwrap();
            stdin.write_all(&[b'a'; 100_000]).unwrap();
            std::thread::sleep(std::time::Duration::from_millis(pause));
            stdin.write_all(b"b").unwrap();
        });
        assert!(status.success());
        // On a machine under load even the quick job may take long enough for a bar.
        assert!(
            screen.contains("standard input") == shown
                || (!shown && start.elapsed().as_millis() > 500),
            "{screen:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn no_name_is_derived_from_a_descriptor() {
    let scratch = Scratch::with(&[]);
    for path in ["/dev/stdin", "/dev/fd/0"] {
        let run = scratch.command(MAKECODE, &[path]).write_stdin("ab ab cab").assert();
        run.success().stdout(fixture_bytes("ab-ab-cab.code"));
    }
}
