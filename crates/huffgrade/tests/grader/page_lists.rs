//! Every list of files and every share on a student's page agrees with the JSON report.

use std::collections::BTreeSet;

use huffman_testkit::{Scratch, fixture_bytes};
use serde_json::Value;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
const FILES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
const CODES: [&str; 4] =
    ["lighthouse", "mistakes/max-heap", "mistakes/eof-missing", "mistakes/mirrored"];
const CAUSES: [&str; 3] = ["max-heap", "eof-missing", "mirrored"];

fn mirrored(code: &[u8]) -> String {
    let lines = str::from_utf8(code).unwrap().lines().enumerate();
    let turned = |line: &str| line.replace('0', "x").replace('1', "0").replace('x', "1");
    lines.map(|(at, line)| if at % 2 == 1 { turned(line) } else { line.into() } + "\n").collect()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

fn has(row: &Value, cause: &str) -> bool {
    row["causes"].as_array().unwrap().contains(&cause.into())
}

#[test]
fn a_file_is_listed_under_each_of_its_causes_with_its_own_share() {
    let (mut random, mut cards_seen) = (fastrand::Rng::with_seed(1952), 0);
    for _ in 0..4 {
        let scratch = Scratch::with(&[]);
        for file in FILES {
            for extension in ["code", "txt"] {
                scratch.write(
                    format!("key/{file}.{extension}"),
                    fixture_bytes(&format!("lighthouse.{extension}")),
                );
            }
            for student in 0..6 {
                let which = random.usize(..CODES.len());
                let code = fixture_bytes(&format!("{}.code", CODES[which]));
                let code = if (1..3).contains(&which) && random.bool() {
                    mirrored(&code).into()
                } else {
                    code
                };
                scratch.write(format!("class/s{student}/{file}.code"), code);
            }
        }
        let shares = CAUSES.map(|_| [0.0, 0.0, 0.25, 0.6][random.usize(..4)]);
        let mut command = scratch.command(
            HUFFGRADE,
            &["class", "--reference", "key", "--format", "json", "--feedback", "pages"],
        );
        for (cause, share) in CAUSES.iter().zip(shares).filter(|(_, share)| *share > 0.0) {
            command.arg(format!("--allow={cause}={share}"));
        }
        let report: Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
        for rows in report["results"].as_array().unwrap().chunks(FILES.len()) {
            let page = scratch.read(format!("pages/{}.html", rows[0]["student"].as_str().unwrap()));
            cards_seen += check_page(&String::from_utf8(page).unwrap(), rows, shares);
        }
    }
    assert!(cards_seen > 40);
}

fn check_page(page: &str, rows: &[Value], shares: [f64; 3]) -> usize {
    let (mut gains, mut told) = (Vec::new(), BTreeSet::new());
    for card in page.split("<section class=\"fault\">").skip(1) {
        let title = between(card, "<h2>", "</h2>").unwrap();
        let causes = Vec::from_iter(
            CAUSES.into_iter().filter(|cause| title.contains(&format!("({cause})"))),
        );
        let Some(cause) = causes.first() else { continue };
        let showing = Vec::from_iter(rows.iter().filter(|row| has(row, cause)));
        let listed = Vec::from_iter(between(card, "This shows in ", ".</p>").unwrap().split(", "));
        assert_eq!(listed.len(), showing.len(), "{title}: {listed:?}");
        let mut gain = 0.0;
        for row in showing {
            let entry = listed
                .iter()
                .find(|entry| entry.starts_with(row["file"].as_str().unwrap()))
                .unwrap();
            let said = between(entry, "(earns ", ")")
                .or(between(title, "which earns ", " of"))
                .unwrap_or("0");
            assert_eq!(row["share"].as_f64(), said.parse().ok(), "{title}: {entry}");
            let remaining =
                CAUSES.iter().zip(shares).filter(|(it, _)| has(row, it) && !causes.contains(it));
            gain +=
                remaining.map(|(_, share)| share).product::<f64>() - row["share"].as_f64().unwrap();
        }
        gains.push(gain);
        told.extend(causes);
    }
    assert_eq!(
        told,
        CAUSES.into_iter().filter(|cause| rows.iter().any(|row| has(row, cause))).collect()
    );
    assert!(gains.iter().all(|gain| *gain <= gains[0] + 1e-9), "{gains:?}");
    gains.len()
}
