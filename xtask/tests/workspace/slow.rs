//! Files at and past the limits, through the release tools: `cargo test -p xtask -- --ignored`.
#![cfg(target_os = "linux")]

use std::sync::OnceLock;

use assert_cmd::assert::{Assert, OutputAssertExt};
use huffman_testkit::Scratch;
use predicates::str::contains;
use xtask::Tools;

fn script(scratch: &Scratch, script: &str) -> Assert {
    // Cargo looks for its target folder from the workspace, not from this package.
    std::env::set_current_dir(huffman_testkit::workspace()).unwrap();
    static TOOLS: OnceLock<Tools> = OnceLock::new();
    TOOLS
        .get_or_init(|| Tools::build().unwrap())
        .shell(scratch.root(), &format!("set -e; {script}"))
        .assert()
}

fn through_short(scratch: &Scratch, flag: &str) {
    script(
        scratch,
        &format!(
            "makecode -f {flag} f.txt; encode -f f.txt; decode f.short f.code - | cmp - f.txt"
        ),
    )
    .success();
}

#[test]
#[ignore = "slow"]
fn a_sparse_file_past_4_gib() {
    let scratch = Scratch::with(&[]);
    script(&scratch, "printf start > f.txt; truncate -s 4400M f.txt; printf end >> f.txt")
        .success();
    script(&scratch, "makecode --counts f.txt").success().stdout(contains("0 4613734395\n"));
    for flag in ["", "--no-eof"] {
        through_short(&scratch, flag);
    }
    script(&scratch, "rm f.short; huff --format hzip f.txt; puff -c f.hzip | cmp - f.txt")
        .success()
        .stderr("");
    script(&scratch, "huff f.txt").code(1).stderr(contains("use --format hzip"));
    assert_eq!(scratch.names(), ["f.code", "f.hzip", "f.txt"]);
}

#[test]
#[ignore = "slow"]
fn codes_longer_than_32_bits_in_every_format() {
    // Each count is the sum of the two before it and one, so that no tie shortens the chain.
    let (mut text, mut counts) = (Vec::new(), (2, 4));
    for byte in 0..34 {
        text.resize(text.len() + counts.0, byte);
        counts = (counts.1, counts.0 + counts.1 + 1);
    }
    let scratch = Scratch::with(&[]);
    scratch.write("f.txt", text);
    for flag in ["", "--no-eof"] {
        through_short(&scratch, flag);
        assert!(scratch.read("f.code").split(|&byte| byte == b'\n').any(|line| line.len() > 32));
    }
    for flags in ["--ties fifo", "--ties jar", "--ties java", "--format hzip"] {
        script(
            &scratch,
            &format!("huff {flags} f.txt -o f.huff; puff {flags} -c f.huff | cmp - f.txt"),
        )
        .success()
        .stderr("");
    }
}

#[test]
#[ignore = "slow"]
fn a_huge_or_endless_code_file_is_refused_under_a_cap() {
    let scratch = Scratch::with(&["utf8.txt", "utf8.short", "utf8.code"]);
    script(&scratch, "yes 0 | head -c 1G > huge.code").success();
    let lines = [
        "encode utf8.txt CODE out",
        "decode utf8.short CODE out",
        "makecode utf8.txt --check CODE",
        "huffview tree --code CODE",
        "huffgrade CODE --reference utf8.code >&2",
    ];
    for line in lines {
        for (source, code) in [("", "huge.code"), ("tr '\\0' 1 < /dev/zero |", "/dev/stdin")] {
            let capped = format!(
                "{source} (ulimit -d 32768; ulimit -t 2; exec {})",
                line.replace("CODE", code)
            );
            script(&scratch, &capped).code(1).stderr(contains("too large to be a code file"));
        }
    }
}

#[test]
#[ignore = "slow"]
fn gzip_past_4_gib() {
    let scratch = Scratch::with(&[]);
    let steps = "printf start > f.txt; truncate -s 4400M f.txt; printf end >> f.txt
        huff --format gzip < f.txt > f.gz; gzip -t f.gz & tested=$!
        pigz -dc f.gz | cmp - f.txt; wait $tested; puff -c f.gz | cmp - f.txt; puff -l f.gz";
    script(&scratch, steps).success().stdout(contains(" 4613734403 "));
    let file = std::fs::File::open(scratch.path("f.gz")).unwrap();
    let length = std::io::copy(&mut flate2::read::GzDecoder::new(file), &mut std::io::sink());
    assert_eq!(length.unwrap(), 4_613_734_403);
    script(&scratch, "pigz -1 < f.txt | puff | cmp - f.txt").success();
}

#[test]
#[ignore = "needs gzip and pigz"]
fn gzip_files_exchange_with_gzip_and_pigz() {
    use huffman_testkit::texts::{ALL, english, random};

    let scratch = Scratch::with(&[]);
    let odd = [Vec::new(), vec![b'a'; 300_000], [english(200_000), random(200_000)].concat()];
    for text in odd.into_iter().chain(ALL.map(|(_, generate)| generate(700_000))) {
        scratch.write("f.txt", text);
        let steps = "huff -f f.txt -o f.gz; gzip -t f.gz; pigz -t f.gz
            gzip -dc f.gz | cmp - f.txt; pigz -dc f.gz | cmp - f.txt
            for level in 1 2 3 4 5 6 7 8 9; do gzip -c -$level f.txt | puff | cmp - f.txt; done
            for level in 0 1 2 3 4 5 6 7 8 9 H U i; do pigz -c -$level f.txt | puff | cmp - f.txt; done
            head -c 5000 f.txt > start; pigz -11 -c -C remark start | puff | cmp - start";
        script(&scratch, steps).success().stderr("");
    }
}
