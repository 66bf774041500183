//! `huffgrade --run` with recipes that drive our own tools.
//!
//! Starting the sandbox takes four fifths of these tests' time. So only the first always uses it, and
//! the others do if `HUFFGRADE_SANDBOX` names a level, as in CI.

use huffman_testkit::{Scratch, zipped};
use serde_json::{Value, json};
use xtask::Tools;

/// The rows for a student who hands in `files`. In the recipe, `BIN/` is the folder of our tools.
fn grade(recipe: &str, files: &[(&str, &str)], flags: &str) -> Vec<Value> {
    grade_in(std::env::var_os("HUFFGRADE_SANDBOX").is_some(), recipe, files, flags)
}

fn grade_in(is_sandboxed: bool, recipe: &str, files: &[(&str, &str)], flags: &str) -> Vec<Value> {
    let (tools, scratch) = (Tools::of_the_tests(), Scratch::with(&[]));
    let with_tools = |text: &str| {
        let tool = |text: String, name: &&str| {
            text.replace(&format!("BIN/{name}"), tools.path(name).to_str().unwrap())
        };
        xtask::TOOLS.iter().fold(text.to_owned(), tool)
    };
    scratch.write("recipe.toml", with_tools(recipe));
    scratch.write(
        "mine.zip",
        zipped(&Vec::from_iter(files.iter().map(|(name, text)| (name, with_tools(text))))),
    );
    scratch.write("support/last.sh", "cat");
    scratch.write("solution/encode.sh", with_tools("BIN/huff <$1 >$1.huff"));
    scratch.write(
        "solution/decode.sh",
        with_tools("while grep -q ^endless $1; do :; done; BIN/puff <$1 >out/hamlet.txt"),
    );
    let sandbox = if is_sandboxed && cfg!(target_os = "linux") { "" } else { "--no-sandbox" };
    let line =
        format!("huffgrade mine.zip --single --run recipe.toml --format json {sandbox} {flags}");
    let output = tools.command(scratch.root(), &line).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["results"].as_array().unwrap().clone()
}

fn short_recipe(format: &str, makecode: &str, coding: &str) -> String {
    format!(
        "format = '{format}'
        [makecode]
        command = ['BIN/makecode', {makecode}]
        stdin = \"{{text}}\\n{{code}}\\n\"
        [encode]
        command = ['BIN/encode', '{{text}}', '{{code}}', '{{output}}', {coding}]
        [decode]
        command = ['BIN/decode', '{{encoded}}', '{{code}}', '-', {coding}]
        stdout = '{{output}}'"
    )
}

fn packed_recipe(format: &str, flags: &str) -> String {
    format!(
        "format = '{format}'
        [encode]
        command = ['BIN/huff', '{{text}}', '-o', '{{encoded}}', {flags}]
        [decode]
        command = ['BIN/puff', '{{encoded}}', {flags}]"
    )
}

#[test]
fn our_own_tools_get_full_marks_in_every_format() {
    for (recipe, rows) in [
        (short_recipe("short", "", ""), 27),
        (short_recipe("short-no-eof", "'--no-eof'", ""), 27),
        (short_recipe("short-no-eof", "'--no-eof'", "'--msb-first'"), 27),
        (packed_recipe("zip", "'--ties', 'fifo'"), 18),
        (packed_recipe("zip", "'--ties', 'jar'"), 18),
        (packed_recipe("hzip", ""), 18),
    ] {
        let results = grade_in(true, &recipe, &[("notes", "")], "--strict");
        assert_eq!(results.len(), rows);
        results.iter().for_each(|row| assert_eq!(row["score"], 1, "{recipe}: {row}"));
    }
}

#[test]
fn each_step_is_judged_by_itself() {
    let results =
        grade(&short_recipe("short", "'--no-eof'", "'--msb-first'"), &[("notes", "")], "");
    let prose = [&results[0], &results[9], &results[18]];
    assert_eq!(
        prose.map(|row| json!([row["file"], row["passed"], row["causes"]])),
        [
            json!(["prose.code", false, ["eof-missing"]]),
            json!(["prose.short", false, []]),
            json!(["prose.new", false, ["other-bit-order"]]),
        ]
    );
    assert!(results[9]["detail"].as_str().unwrap().contains("packed most significant bit first"));
    assert_eq!(json!([results[8]["max_score"], results[8]["required"]]), json!([0, false]));
    let small = &results[0]["small_case"];
    assert_eq!(json!([small["input"], small["got"]]), json!(["Th", r"84\n0\n104\n1\n"]));
    let hidden =
        grade(&short_recipe("short", "'--no-eof'", ""), &[("notes", "")], "--hide-expected");
    assert!(small["expected"].is_string() && hidden[0]["small_case"]["expected"].is_null());
}

#[cfg(unix)]
#[test]
fn a_decoders_mistake_is_named_only_where_its_output_proves_it() {
    let recipe = "format = 'short'\nread = ['BIN/decode']\nbuild = ['cp', 'last.sh', 'built.sh']
        [decode]\ncommand = ['./undo.sh', '{encoded}', '{code}', '{output}']";
    let undo = ("project/undo.sh", "#!/bin/sh\nBIN/decode $1 $2 - | sh built.sh >$3");
    let first_failure = |filter, flags| {
        let rows = grade(recipe, &[undo, ("project/last.sh", filter)], flags);
        rows.into_iter()
            .find(|row| row["passed"] == false)
            .map(|row| json!([row["file"], row["causes"]]))
    };
    for (filter, file, causes) in [
        ("cat; echo", "prose.new", json!(["newline-added"])),
        ("cat; printf '\\0'", "prose.new", json!(["past-eof"])),
        ("cat; printf '#done'", "prose.new", json!([])),
        ("cat >/dev/null", "prose.new", json!(["no-output"])),
        ("tr -d '\\000'", "nul.new", json!(["nul-dropped"])),
        ("cat hamlet.txt", "prose.new", json!([])),
    ] {
        assert_eq!(first_failure(filter, ""), Some(json!([file, causes])), "{filter}");
    }
    assert_eq!(first_failure("cat; echo", "--support support"), None);
    let unbuilt = grade(recipe, &[undo], "");
    assert!(unbuilt.iter().all(|row| row["failure"]["kind"] == "compile-error"));
}

/// The rows of a decoder that reads in `order`, and passes its text through `filter`.
#[cfg(unix)]
fn filtered(format: &str, order: &str, filter: &str, flags: &str) -> Vec<Value> {
    let recipe = format!(
        "format = '{format}'\nread = ['BIN/decode']
        [decode]\ncommand = ['./undo.sh', '{{encoded}}', '{{code}}', '{{output}}']"
    );
    let script = format!("#!/bin/sh\nBIN/decode {order} $1 $2 text; <text {filter} >$3");
    grade(&recipe, &[("undo.sh", &script)], flags)
}

#[cfg(unix)]
#[test]
fn a_decoders_edition_is_settled_by_all_its_texts() {
    for order in ["", "--msb-first"] {
        let rows = filtered("short-no-eof", order, "tr -d '*\\000'", "");
        let failed = rows.iter().filter(|row| row["passed"] == false);
        let told = Value::from_iter(failed.map(|row| json!([row["file"], row["causes"]])));
        assert_eq!(told, json!([["prose.new", []], ["nul.new", []]]), "{order}");
    }
}

#[cfg(unix)]
#[test]
fn a_decoder_that_writes_some_texts_is_not_told_to_flush() {
    let rows = filtered("short", "", "sed -z '/ferry/d'", "");
    assert_eq!(
        json!([rows[0]["passed"], rows[0]["causes"], rows[1]["passed"]]),
        json!([false, [], true])
    );
}

#[test]
fn a_chosen_tie_rule_decides_what_a_decoder_is_given() {
    let recipe = packed_recipe("zip", "'--ties', 'jar'");
    let passed = |flags| {
        let rows = grade(&recipe, &[("notes", "")], flags);
        [0, 9].map(|prose| rows[prose]["passed"] == true)
    };
    assert_eq!([passed("--ties jar"), passed("--ties fifo")], [[true; 2], [false; 2]]);
}

/// The result for the text `prose` of a program whose two halves are these shell commands.
#[cfg(target_os = "linux")]
fn own_format(encode: &str, decode: &str) -> (Vec<Value>, [Value; 2]) {
    let recipe = "format = 'own'
        read = ['BIN/huff', 'BIN/puff']
        [encode]
        command = ['sh', 'encode.sh', '{text}', '{encoded}']
        [decode]
        command = ['sh', 'decode.sh', '{encoded}', '{output}']";
    let [encode, decode] = [encode, decode].map(|command| format!("({command}) <$1 >$2"));
    let mut rows = grade(recipe, &[("encode.sh", &encode), ("decode.sh", &decode)], "--seed 1");
    rows.retain(|row| row["required"] == true);
    let prose = [0, rows.len() / 2].map(|at| rows[at].clone());
    (rows, prose)
}

#[cfg(target_os = "linux")]
#[test]
fn any_format_passes_if_it_comes_back_and_is_as_small_as_a_huffman_code() {
    // The second has a header that is larger than most texts, and that grows with them.
    let padded = "cat >t; yes $(wc -c <t) | head -n 256; BIN/huff --format hzip <t";
    for (encode, decode) in [("BIN/huff", "BIN/puff"), (padded, "tail -n +257 | BIN/puff")] {
        let (rows, [prose, _]) = own_format(encode, decode);
        assert!(rows.len() == 12 && rows.iter().all(|row| row["outcome"] == "passed"), "{rows:?}");
        assert!(prose["detail"].as_str().unwrap().contains("bits for each byte"), "{prose}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_in_any_format_that_is_too_long_is_told_why() {
    for (encode, decode, causes, sentence) in [
        ("cat", "cat", json!(["text-copied"]), "takes 8.000 bits"),
        (
            "BIN/huff | basenc --base2msbf",
            "basenc -d --base2msbf | BIN/puff",
            json!(["bits-as-characters"]),
            "0 and 1",
        ),
        (
            "base64 | BIN/huff",
            "BIN/puff | base64 -d",
            json!([]),
            "longer than those of a Huffman tree",
        ),
    ] {
        let (rows, [prose, _]) = own_format(encode, decode);
        assert!(rows.iter().all(|row| row["passed"] == (row["step"] == "decode")), "{rows:?}");
        assert_eq!((&prose["verdict"], &prose["causes"]), (&json!("suboptimal"), &causes));
        assert!(prose["detail"].as_str().unwrap().contains(sentence), "{prose}");
        assert!(prose["small_case"]["input"].as_str().unwrap().len() < 40, "{prose}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_too_small_for_a_huffman_code_is_left_to_staff() {
    let (_, [encoded, decoded]) = own_format("gzip", "gzip -d");
    assert_eq!([&encoded["outcome"], &decoded["outcome"]], ["not-graded", "passed"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_size_earns_nothing_unless_that_very_file_decodes_in_a_fresh_folder() {
    let (rows, [encoded, decoded]) = own_format("tee kept | BIN/huff", "cat kept");
    assert!(rows.iter().all(|row| row["outcome"] == "failed"));
    assert_eq!(encoded["skipped_after"], decoded["file"]);

    // The encoder is to blame for the lost byte, so the decoder is given no cause.
    let (_, [_, decoded]) = own_format("head -c -1 | BIN/huff", "BIN/puff");
    assert_eq!((&decoded["passed"], &decoded["causes"]), (&json!(false), &json!([])));

    // Nor is an encoder blamed for its exit status.
    let (_, [encoded, _]) = own_format("BIN/huff; exit 1", "BIN/puff | head -c -1");
    assert_eq!(
        (&encoded["failure"], &encoded["skipped_after"]),
        (&json!(null), &json!("prose.new"))
    );

    let (_, [encoded, decoded]) = own_format("BIN/huff", "BIN/puff | head -c 5000");
    assert_eq!([&encoded["outcome"], &decoded["outcome"]], ["failed", "passed"]);
    assert!(encoded["detail"].as_str().unwrap().contains("the text was repeated"));
}

/// The staff's program is `huff` and `puff`.
#[cfg(target_os = "linux")]
fn exchanged_rows(encode: &str, decode: &str, flags: &str) -> Vec<Value> {
    let recipe = "format = 'own'
        exchange = true
        read = ['BIN/huff', 'BIN/puff']
        [encode]
        command = ['sh', 'encode.sh', '{text}']
        result = '{text}.huff'
        [decode]
        command = ['sh', 'decode.sh', '{encoded}']
        result = 'out/{stem}.txt'";
    let encode = format!("({encode}) <$1 >$1.huff");
    let decode = format!("test $1 = hamlet.txt.huff && ({decode}) <$1 >out/hamlet.txt");
    grade(
        recipe,
        &[("encode.sh", &encode), ("decode.sh", &decode)],
        &format!("--solution solution {flags}"),
    )
}

/// What each scored result of a program earns and is told, by its file.
#[cfg(target_os = "linux")]
fn exchanged(encode: &str, decode: &str) -> std::collections::BTreeMap<String, Value> {
    let rows = exchanged_rows(encode, decode, "");
    let scored = rows.iter().filter(|row| row["required"] == true);
    scored
        .map(|row| (row["file"].as_str().unwrap().into(), json!([row["score"], row["causes"]])))
        .collect()
}

#[cfg(target_os = "linux")]
#[test]
fn with_exchange_each_half_has_its_own_result_and_causes() {
    let right = json!([1, []]);
    assert!(exchanged("BIN/huff", "BIN/puff").values().eq([&right; 12]));
    let private = exchanged("echo mine; BIN/huff", "tail -n +2 | BIN/puff");
    assert!(private.values().all(|result| result[0] == 0), "{private:?}");

    let halves = exchanged("BIN/huff --format hzip", "BIN/puff; echo");
    assert_eq!(
        [&halves["prose.huf"], &halves["prose.new"]],
        [&right, &json!([0, ["newline-added"]])]
    );
    let halves = exchanged("tr -d '\\r' | BIN/huff", "BIN/puff");
    assert_eq!([&halves["lines.huf"], &halves["lines.new"]], [&json!([0, ["cr-lost"]]), &right]);

    let goes_on = exchanged("BIN/huff", "BIN/puff >t; cat t; head -c 2 t");
    assert_eq!(goes_on["ties.new"], json!([0, ["past-eof"]]));

    let linked = exchanged(
        "BIN/huff",
        "BIN/puff >kept; rm -r out; mkdir o; mv kept o/hamlet.txt; ln -s o out",
    );
    assert_eq!(linked["prose.new"][0], 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_round_trip_that_loses_each_cr_says_so() {
    let (rows, _) = own_format("tr -d '\\r' | BIN/huff", "BIN/puff");
    let lines = rows.iter().find(|row| row["file"] == "lines.new").unwrap();
    assert_eq!(lines["causes"], json!(["cr-lost"]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_staffs_decoder_that_loops_is_said_to_and_is_given_up_after_two() {
    let rows = exchanged_rows("echo endless", "BIN/puff", "--timeout 0.3 --steps encode");
    let timed_out = |row: &&Value| row["detail"] == "The staff's decoder timed out on this file.";
    assert_eq!(rows.iter().filter(timed_out).count(), 2);
    assert!(rows[2..].iter().all(|row| row["skipped_after"] == "prose.huf"), "{rows:?}");
}
