//! Whatever the points, weights, shares, bonus and maximum are, each cell follows from the report.

use huffman_testkit::{Scratch, fixture_bytes};
use serde_json::Value;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
/// A right student, and a mirrored code with a secret message.
const STUDENTS: [(&str, &str); 2] = [("ann", "lighthouse.code"), ("bo", "mistakes/mirrored.code")];
const RECIPE: &str = "format = 'short'\n[makecode]\ncommand = ['cp', 'made.code', '{code}']";

/// Checks both cells of one run, and gives them.
fn cells(scratch: &Scratch, maximum: f64, flags: &str) -> Vec<f64> {
    scratch.write("sheet.csv", format!("id,hw,max\nann,,{maximum}\nbo,,{maximum}\n"));
    let line = format!(
        "class --reference lighthouse.code --format json --fill sheet.csv --column hw -o out.csv {flags}"
    );
    let output =
        scratch.command(HUFFGRADE, &Vec::from_iter(line.split_whitespace())).output().unwrap();
    let report: Value =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    let check = |row: csv::StringRecord| {
        let sum = |field: &str, is_required: bool| -> f64 {
            let all = report["results"].as_array().unwrap().iter();
            let own = all.filter(|it| it["student"] == row[0] && it["required"] == is_required);
            own.map(|it| it[field].as_f64().unwrap()).sum()
        };
        let (score, most, bonus) =
            (sum("score", true), sum("max_score", true), sum("score", false));
        let scaled = if maximum == 0.0 || most == 0.0 { score } else { score * maximum / most };
        let cell: f64 = row[1].parse().unwrap();
        assert!((cell - scaled - bonus).abs() < 0.00501, "{flags}: {row:?}");
        cell
    };
    csv::Reader::from_path(scratch.path("out.csv"))
        .unwrap()
        .into_records()
        .flatten()
        .map(check)
        .collect()
}

#[test]
fn a_bonus_is_never_scaled_and_the_rest_always_is() {
    let scratch = Scratch::with(&["lighthouse.code", "lighthouse.txt"]);
    for (student, code) in STUDENTS {
        scratch.write(format!("class/{student}/lighthouse.code"), fixture_bytes(code));
        scratch.write(format!("class/{student}/made.code"), fixture_bytes(code));
    }
    scratch.write("class/bo/secretmessage.code", fixture_bytes("lighthouse.code"));
    scratch.write("class/bo/secretmessage.short", fixture_bytes("lighthouse.short"));
    scratch.write("recipe.toml", RECIPE);
    assert_eq!(cells(&scratch, 25.0, "--bonus 2"), [25.0, 2.0]);
    assert_eq!(cells(&scratch, 25.0, "--points 0 --bonus 2"), [0.0, 2.0]);

    let mut random = fastrand::Rng::with_seed(1952);
    for round in 0..40 {
        let [points, bonus, weight, maximum] =
            [0; 4].map(|_| f64::from(random.i32(-20..200).max(0)) / 4.0);
        let flags =
            format!("--points {points} --allow mirrored={}", f64::from(random.u8(..=100)) / 100.0);
        // Weights are for programs, and a bonus is for files.
        let more = match cfg!(unix) && round % 8 == 0 {
            true => format!("--run recipe.toml --no-sandbox --weights makecode={weight}"),
            false => format!("--bonus {bonus}"),
        };
        assert_eq!(cells(&scratch, maximum, &format!("{flags} {more}")).len(), 2);
    }
}
