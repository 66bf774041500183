//! Right work gets no zero from our copy, our sandbox or the machine, and every zero with no output
//! judged is confirmed and shown to staff.
#![cfg(target_os = "linux")]

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use fastrand::Rng;
use huffman_testkit::{Scratch, zipped};
use serde_json::Value;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
const LEVELS: [&str; 3] = ["bubblewrap", "landlock", "landlock-1"];
const UNCONFINED: &str = "";
const ANSWER: &str = r"printf '98\n0\n97\n10\n256\n11\n' >hamlet.code";
const SCRIPT: &str = "format = 'short'\n[makecode]\ncommand = ['sh', 'run.sh']";
const MAKE: &str = "format = 'short'\nbuild = ['make']\n[makecode]\ncommand = ['./m']";
/// A right program in C, with more statements in the place of `MORE`.
const C: &str = r#"#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
int main(void) { MORE; fputs("98\n0\n97\n10\n256\n11\n", fdopen(open("hamlet.code", O_CREAT | O_WRONLY, 0644), "w")); }"#;

/// `ROOT` in a file stands for the test's folder. Every text has the same code, and is too short to shrink.
fn course(recipe: &str, files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::with(&[]);
    for (name, text) in
        [("recipe.toml", recipe), ("key/t.txt", "ab"), ("key/u.txt", "ba")].iter().chain(files)
    {
        scratch.write(name, text.replace("ROOT", scratch.root().to_str().unwrap()));
    }
    scratch
}

fn command(scratch: &Scratch, level: &str, line: &str) -> assert_cmd::Command {
    let mut command = scratch.command(HUFFGRADE, &["--run", "recipe.toml", "--reference", "key"]);
    command.args(line.split(' ')).args((level == UNCONFINED).then_some("--no-sandbox"));
    command.env("HUFFGRADE_SANDBOX", level);
    command
}

fn rows(scratch: &Scratch, level: &str, line: &str) -> Vec<Value> {
    let output = command(scratch, level, &format!("{line} --format json")).output().unwrap();
    let report: Value =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    report["results"].as_array().unwrap().clone()
}

fn assert_passes_everywhere(scratch: &Scratch, line: &str) {
    for level in LEVELS.into_iter().chain([UNCONFINED]) {
        let rows = rows(scratch, level, line);
        assert!(rows.iter().all(|row| row["passed"] == true), "{level}: {}", rows[0]);
    }
}

/// A right program whose nth run does the nth of `faults` instead.
fn with_faults(faults: &[&str]) -> Scratch {
    let cases = faults.iter().zip(1..).map(|(fault, run)| format!("{run}) {fault};;\n"));
    let script = format!(
        "echo >>ROOT/runs\ncase $(wc -l <ROOT/runs) in\n{}esac\n{ANSWER}\n",
        String::from_iter(cases)
    );
    course(SCRIPT, &[("mine/run.sh", &script)])
}

#[test]
fn a_fault_of_ours_never_fails_a_right_program_unseen() {
    // A second hard link keeps us from opening the file to its owner.
    let unreadable = format!("{ANSWER}; ln hamlet.code twin; chmod 0 twin; exit");
    let kinds =
        ["kill -9 $$", "kill -9 $PPID; exit", "exit 126", "exit 0", "kill -SEGV $$", &unreadable];
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut faults = [":"; 6];
        let count = 1 + seed as usize % 4;
        (0..count).for_each(|_| {
            faults[rng.usize(..2 * count - 1).min(5)] = kinds[rng.usize(..kinds.len())]
        });
        for row in rows(&with_faults(&faults), UNCONFINED, "mine --single") {
            assert_eq!(row["outcome"] == "failed", row["needs_a_look"], "{faults:?}: {row}");
            assert!(count > 1 || row["passed"] == true, "{faults:?}: {row}");
        }
    }
}

#[test]
fn a_failure_is_confirmed_once_and_two_that_disagree_are_not_graded() {
    let scratch = with_faults(&["exit 3"; 9]);
    let both = rows(&scratch, UNCONFINED, "mine --single");
    assert!(both.iter().all(|row| row["outcome"] == "failed" && row["needs_a_look"] == true));
    assert_eq!(scratch.read("runs").len(), 3);
    assert_eq!(
        rows(&with_faults(&["exit 3", "exit 0"]), UNCONFINED, "mine --single")[0]["outcome"],
        "not-graded"
    );
    let wrong =
        rows(&with_faults(&["exit 3", "echo 1 >hamlet.code; exit"]), UNCONFINED, "mine --single");
    assert!(wrong[0]["outcome"] == "failed" && wrong[0]["needs_a_look"] == false, "{}", wrong[0]);
}

#[test]
fn one_confirmed_crash_does_not_vouch_for_another() {
    let in_python = |line| format!(r#"printf '  File "m.py", line {line}\nKeyError' >&2; exit 1"#);
    for [own, ours] in [["exit 3".into(), "kill -SEGV $$".into()], [1, 2].map(in_python)] {
        let rows = rows(&with_faults(&[&own, &own, &ours]), UNCONFINED, "mine --single");
        assert_eq!([&rows[0]["outcome"], &rows[1]["outcome"]], ["failed", "passed"], "{ours}");
    }
}

#[test]
fn a_build_that_fails_once_costs_nothing() {
    let recipe = SCRIPT.replace("[make", "build = ['sh', 'build.sh']\n[make");
    let build = "test -e ROOT/tried || { touch ROOT/tried; exit 1; }";
    let scratch = course(&recipe, &[("mine/run.sh", ANSWER), ("mine/build.sh", build)]);
    assert_eq!(rows(&scratch, UNCONFINED, "mine --single")[0]["passed"], true);
}

#[test]
fn only_a_missing_program_is_the_students_fault_if_it_cannot_start() {
    let recipe = SCRIPT.replace("'sh', 'run.sh'", "'./run'");
    let scratch =
        course(&recipe, &[("class/ann/m.c", ""), ("class/bob/run", "#!/no/such/shell\n")]);
    let rows = rows(&scratch, UNCONFINED, "class");
    assert!(
        rows[0]["outcome"] == "failed" && rows[0]["detail"].to_string().contains("no file ./run"),
        "{}",
        rows[0]
    );
    assert_eq!(rows[2]["outcome"], "not-graded");
}

#[test]
fn staff_see_each_such_zero_and_can_try_it_by_hand() {
    let scripts = [
        ("class/ann/run.sh", "echo no table >&2; exit 1"),
        ("class/bob/run.sh", "echo a bad path >&2; exit 1"),
        ("class/cy/run.sh", "echo no table >&2; exit 1"),
        ("class/di/run.sh", "echo 1 >hamlet.code"),
        ("sheet.csv", "id,hw\nann,\nbob,\ncy,\ndi,\n"),
    ];
    let scratch = course(SCRIPT, &scripts);
    let line = "class --format summary --feedback pages --fill sheet.csv --column hw -o out.csv --keep kept";
    let output = command(&scratch, UNCONFINED, line).output().unwrap();
    let [summary, said] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(
        summary.contains("Needs a look\n  bob: a bad path\n  ann: no table\n  cy: no table\n"),
        "{summary}"
    );
    assert!(
        String::from_utf8(scratch.read("pages/index.html"))
            .unwrap()
            .contains("<li><a href=\"bob.html\">bob</a>: a bad path</li>")
    );
    assert!(said.contains("3 students lost points with no output judged"), "{said}");
    let by_hand = said.lines().find(|line| line.contains("kept/bob")).unwrap();
    scratch.command("sh", &["-c", by_hand]).assert().code(1).stderr("a bad path\n");
    command(&scratch, UNCONFINED, "class --keep kept").assert().code(2);
}

#[test]
fn staff_see_the_line_that_names_the_error_wherever_a_language_prints_it() {
    let frames = r#"for n in 1 2 3 4 5 6 7; do echo "  in frame $n: raise Error"; done"#;
    let after = format!("(echo Traceback:; {frames}; echo KeyError: 7) >&2; exit 1");
    let before = format!("(echo TypeError: no tree; {frames}; echo Node.js v20) >&2; exit 1");
    let scratch = course(SCRIPT, &[("class/ann/run.sh", &after), ("class/bob/run.sh", &before)]);
    command(&scratch, UNCONFINED, "class --format summary").assert().stdout(
        predicates::str::contains("Needs a look\n  ann: KeyError: 7\n  bob: TypeError: no tree\n"),
    );
}

#[test]
#[ignore = "needs bubblewrap"]
fn zeros_a_kill_that_we_did_not_send_is_no_evidence() {
    for level in LEVELS {
        let scratch = course(SCRIPT, &[("mine/run.sh", "kill -9 $$")]);
        assert_eq!(rows(&scratch, level, "mine --single")[0]["outcome"], "not-graded", "{level}");
    }
}

#[test]
#[ignore = "needs bubblewrap, make and a C compiler"]
fn zeros_what_builds_by_hand_builds_here() {
    let right = &C.replace("MORE", "");
    let makefile = "m: m.c\n\tcc -c m.c -o build/m.o && cc build/m.o -o m\n";
    let scratch = course(MAKE, &[("mine/m.c", right), ("mine/Makefile", makefile)]);
    fs::create_dir(scratch.path("mine/build")).unwrap();
    scratch.write("mine/backup.zip", zipped(&[("m.c", "broken")]));
    assert_passes_everywhere(&scratch, "mine --single");

    let uploads = [
        ("class/ann_1_11_lab-9.c", &**right),
        ("class/ann_1_12_Makefile", "m:\n\tcc lab-9.c -o m\n"),
        ("class/bob_2_21_m-1.c", right),
        ("class/bob_2_22_Makefile-1", "m:\n\tcc m.c -o m\n"),
        ("class/cy_3_31_m-1.c", right),
        ("class/cy_3_32_Makefile", "m:\n\tcc *.c -o m\n"),
    ];
    assert_passes_everywhere(&course(MAKE, &uploads), "class");
}

#[test]
#[ignore = "needs bubblewrap, make and a C compiler"]
fn zeros_any_mode_in_its_own_folder_can_be_read() {
    let more = r#"fchmod(open("made", O_CREAT, 0), 0600); mkdir("closed", 0); umask(0777)"#;
    let makefile = "m:\n\tcc m.c -o m && umask 777 && touch unreadable\n";
    let scratch =
        course(MAKE, &[("mine/m.c", &C.replace("MORE", more)), ("mine/Makefile", makefile)]);
    assert_passes_everywhere(&scratch, "mine --single");

    let scratch = course(
        SCRIPT,
        &[("mine/run.sh", "ln -s ROOT/closed link; ln ROOT/closed twin"), ("closed", "")],
    );
    fs::set_permissions(scratch.path("closed"), PermissionsExt::from_mode(0o000)).unwrap();
    rows(&scratch, UNCONFINED, "mine --single");
    assert_eq!(scratch.path("closed").metadata().unwrap().permissions().mode() & 0o777, 0);
}

#[test]
#[ignore = "needs bubblewrap, make and a C compiler"]
fn zeros_tmpfile_works_or_is_not_graded() {
    let source = C.replace("MORE", "if (!tmpfile()) return 1");
    let scratch = course(MAKE, &[("mine/m.c", &source), ("mine/Makefile", "m: m.c\n")]);
    assert_eq!(rows(&scratch, "bubblewrap", "mine --single")[0]["passed"], true);
    for level in &LEVELS[1..] {
        let row = rows(&scratch, level, "mine --single").remove(0);
        assert!(
            row["outcome"] == "not-graded" && row["detail"].to_string().contains("/tmp"),
            "{row}"
        );
    }
    // No other run sees what one leaves there.
    let script = format!("test ! -e /tmp/left-by-a-test && touch /tmp/left-by-a-test && {ANSWER}");
    let rows = rows(&course(SCRIPT, &[("mine/run.sh", &script)]), "bubblewrap", "mine --single");
    assert!(
        rows.iter().all(|row| row["passed"] == true) && !Path::new("/tmp/left-by-a-test").exists()
    );
}

#[test]
#[ignore = "needs bubblewrap and a JDK"]
fn zeros_a_recipes_jvm_has_our_heap_unless_the_recipe_says_otherwise() {
    let source = r#"public class M { public static void main(String[] limits) throws Exception {
        long heap = Runtime.getRuntime().maxMemory() >> 20;
        if (heap < Long.parseLong(limits[0]) || heap > Long.parseLong(limits[1])) throw new Error("heap " + heap);
        java.nio.file.Files.write(java.nio.file.Paths.get("hamlet.code"), "98\n0\n97\n10\n256\n11\n".getBytes());
    } }"#;
    for words in ["'M', '450', '512'", "'-Xms600m', '-Xmx700m', '-XX:+UseG1GC', 'M', '600', '700'"]
    {
        let recipe = format!(
            "format = 'short'\nbuild = ['javac', 'M.java']\n[makecode]\ncommand = ['java', {words}]"
        );
        assert_passes_everywhere(&course(&recipe, &[("mine/M.java", source)]), "mine --single");
    }
}

/// Each path below `root`, through links, with the content of each file.
fn listing(root: &Path, inside: &Path, found: &mut BTreeMap<PathBuf, Option<Vec<u8>>>) {
    for entry in fs::read_dir(root.join(inside)).unwrap() {
        let path = inside.join(entry.unwrap().file_name());
        found.insert(path.clone(), fs::read(root.join(&path)).ok());
        if root.join(&path).is_dir() {
            listing(root, &path, found);
        }
    }
}

#[test]
#[ignore = "needs zip and tar"]
fn zeros_our_copy_of_any_project_is_what_unpacking_gives() {
    const NAMES: [&str; 10] =
        ["a", "b c", "-x", "é", "lab-9.c", "m (1).c", "old.zip", ".hidden", "build", "x.tar.gz"];
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let scratch = course(SCRIPT, &[("mine/run.sh", ANSWER), ("mine/m.c", "new")]);
        let (root, mut folders, mut made) =
            (scratch.path("mine"), vec![PathBuf::new()], Vec::<PathBuf>::new());
        for number in 0..14 {
            let folder = rng.choice(&folders).unwrap().clone();
            let path = folder.join(rng.choice(NAMES).unwrap());
            let (place, up) =
                (root.join(&path), PathBuf::from("../".repeat(folder.iter().count())));
            if place.symlink_metadata().is_ok() {
                continue;
            }
            // A link leads to something with nothing in it, so that there is no circle.
            match rng.u8(..6) {
                0 | 1 => folders.push(fs::create_dir(place).map(|()| path).unwrap()),
                2 => made.push(fs::create_dir(place).map(|()| path).unwrap()),
                3 => symlink(
                    up.join(rng.choice(&made).map_or("not-built-yet".as_ref(), |path| &**path)),
                    place,
                )
                .unwrap(),
                _ if path.to_str().unwrap().ends_with("zip") => {
                    fs::write(place, zipped(&[("m.c", "old")])).unwrap()
                }
                _ => made.push(fs::write(place, format!("{number}")).map(|()| path).unwrap()),
            }
        }
        scratch
            .command("sh", &["-c", "zip -qry a.zip mine && tar czf a.tgz -C mine ."])
            .assert()
            .success();
        let mut expected = BTreeMap::from([("hamlet.txt".into(), Some(b"ab".into()))]);
        listing(&root, "".as_ref(), &mut expected);
        for source in ["mine", "a.zip", "a.tgz"] {
            rows(&scratch, UNCONFINED, &format!("{source} --single --keep kept-{source}"));
            let student = fs::read_dir(scratch.path(format!("kept-{source}")))
                .unwrap()
                .next()
                .unwrap()
                .unwrap();
            let mut copy = BTreeMap::new();
            listing(&student.path().join("makecode"), "".as_ref(), &mut copy);
            assert_eq!(copy, expected, "seed {seed}, {source}");
        }
    }
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn a_program_may_trim_move_and_mark_its_own_files_and_no_others() {
    let script = r#"import ctypes, os, tempfile
assert os.path.realpath(tempfile.gettempdir()) != os.getcwd()
assert ctypes.CDLL(None).prctl(0x41555856, ctypes.create_string_buffer(64), 64, 0, 0) > 0 or os.uname().release < '6.4'
for attempt in [lambda: os.truncate('ROOT/private', 0), lambda: os.truncate('link', 0), lambda: os.rename('ROOT/private', 'mine')]:
    try: attempt()
    except OSError: pass
with tempfile.NamedTemporaryFile('w', delete=False) as draft: draft.write('98\n0\n97\n10\n256\n11\nmore')
os.truncate(draft.name, 18)
os.mkdir('d')
os.rename(draft.name, 'd/e')
os.rename('d/e', 'hamlet.code')"#;
    let recipe = "format = 'short'\nbuild = ['sh', 'build.sh']\n[makecode]\ncommand = ['./made']";
    let build =
        "printf '#!/bin/sh\\nln -sf ROOT/private link; python3 run.py' >made; chmod 755 made
        ln -s ROOT/private link; chmod 755 ROOT/private link; true";
    let scratch =
        course(recipe, &[("mine/run.py", script), ("mine/build.sh", build), ("private", "secret")]);
    let mode = || scratch.path("private").metadata().unwrap().permissions().mode() & 0o777;
    fs::set_permissions(scratch.path("private"), PermissionsExt::from_mode(0o600)).unwrap();
    for level in LEVELS {
        let rows = rows(&scratch, level, "mine --single");
        assert!(rows.iter().all(|row| row["passed"] == true), "{level}: {}", rows[0]);
        assert_eq!((mode(), scratch.read("private")), (0o600, b"secret".to_vec()), "{level}");
    }
    rows(&scratch, UNCONFINED, "mine --single");
    assert!(!scratch.path("private").exists());
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn shared_memory_is_given_or_else_the_work_is_not_graded() {
    let script = format!(
        "import multiprocessing, os\nmultiprocessing.get_context('fork').Lock()\nos.system({ANSWER:?})"
    );
    let scratch = course(SCRIPT, &[("mine/run.sh", "python3 run.py"), ("mine/run.py", &script)]);
    let outcomes = LEVELS.map(|level| rows(&scratch, level, "mine --single")[0]["outcome"].take());
    assert_eq!(outcomes, ["passed", "not-graded", "not-graded"]);
}

#[test]
fn a_blank_line_fails_a_program_and_not_a_file() {
    let scratch = course(SCRIPT, &[("mine/run.sh", &format!("{ANSWER}; echo >>hamlet.code"))]);
    let row = &rows(&scratch, UNCONFINED, "mine --single")[0];
    assert!(row["passed"] == false && row["causes"][0] == "whitespace", "{row}");
    for (allowed, score) in [("whitespace", 1.0), ("whitespace=0.5", 0.5)] {
        assert_eq!(
            rows(&scratch, UNCONFINED, &format!("mine --single --allow {allowed}"))[0]["score"],
            score
        );
    }
    scratch.write("t.code", "98\n0\n97\n10\n256\n11\n\n");
    scratch.command(HUFFGRADE, &["t.code", "--text", "key/t.txt"]).assert().success();
}

#[test]
fn a_program_earns_the_bonus_and_progress_is_printed() {
    let scratch = course(SCRIPT, &[("class/ann/run.sh", ANSWER), ("class/bo/run.sh", ANSWER)]);
    for extension in ["code", "short"] {
        let file = huffman_testkit::fixture_bytes(&format!("lighthouse.{extension}"));
        scratch.write(format!("class/bo/secretmessage.{extension}"), file);
    }
    let scores = rows(&scratch, UNCONFINED, "class --bonus 3")
        .into_iter()
        .map(|mut row| row["score"].take());
    assert_eq!(Vec::from_iter(scores), [1, 1, 0, 1, 1, 3]);
    command(&scratch, UNCONFINED, "class -v -j 1")
        .assert()
        .stderr(predicates::str::contains("2 of 2 done: bo"));
}

#[test]
fn a_loop_on_a_text_that_is_not_scored_gets_little_time() {
    let recipe = "format = 'short'\n[makecode]\ncommand = ['sh', 'run.sh']";
    let scratch = course(
        recipe,
        &[("mine/run.sh", "while ! [ -s hamlet.txt ]; do :; done; echo 1 >hamlet.code")],
    );
    let arguments =
        ["mine", "--single", "--run", "recipe.toml", "--no-sandbox", "--timeout", "600"];
    let output = scratch.command(HUFFGRADE, &arguments).output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(report.contains("of processor time") && !report.contains("600s"), "{report}");
}
