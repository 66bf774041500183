//! Our fault is never a student's zero, and a broken program never passes: recipes and real toolchains.
#![cfg(target_os = "linux")]

use huffman_testkit::{Scratch, read};
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::Value;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
const LEVELS: [&str; 3] = ["bubblewrap", "landlock", "landlock-1"];
/// For the text `ab`, with its line ends as C, Python and JavaScript write them.
const RIGHT: &str = r"98\n0\n97\n10\n256\n11\n";

/// `top` is the recipe's first lines, and `command` its one step's.
fn course(top: &str, command: &str) -> Scratch {
    let scratch = Scratch::with(&[]);
    scratch
        .write("recipe.toml", format!("format = 'short'\n{top}\n[makecode]\ncommand = {command}"));
    scratch.write("key/t.txt", "ab");
    scratch
}

fn script(text: &str) -> Scratch {
    let scratch = course("", "['sh', 'run.sh']");
    scratch.write("mine/run.sh", text);
    scratch
}

fn right_script() -> String {
    format!("printf '{RIGHT}' >hamlet.code")
}

fn grader(scratch: &Scratch, submissions: &str) -> assert_cmd::Command {
    scratch.command(HUFFGRADE, &[submissions, "--run", "recipe.toml", "--reference", "key"])
}

fn passes_at_every_level(command: &mut assert_cmd::Command) {
    for level in LEVELS {
        command.env("HUFFGRADE_SANDBOX", level).assert().success().stdout(contains("crash").not());
    }
}

fn c_source(answer: &str) -> String {
    format!(
        "#include <stdio.h>\nint main(void) {{ fputs(\"{answer}\", fopen(\"hamlet.code\", \"w\")); }}"
    )
}

fn path_after(folder: &std::path::Path) -> String {
    format!("{}:{}", folder.display(), std::env::var("PATH").unwrap())
}

#[test]
#[ignore = "needs bubblewrap and Node.js"]
fn toolchain_node() {
    let scratch = course("", "['node', 'main.js']");
    scratch.write("mine/main.js", format!("require('fs').writeFileSync('hamlet.code', '{RIGHT}')"));
    passes_at_every_level(&mut grader(&scratch, "mine"));
}

#[test]
#[ignore = "needs bubblewrap and gcc"]
fn toolchain_address_sanitizer() {
    let scratch = course("build = ['gcc', '-fsanitize=address', 'main.c']", "['./a.out']");
    scratch.write("mine/main.c", c_source(RIGHT));
    passes_at_every_level(&mut grader(&scratch, "mine"));
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn toolchain_activated_virtual_environment() {
    let scratch = course("", "['python3', 'main.py']");
    scratch.command("python3", &["-m", "venv", "--without-pip", "venv"]).assert().success();
    let version =
        std::fs::read_dir(scratch.path("venv/lib")).unwrap().next().unwrap().unwrap().path();
    scratch.write(version.join("site-packages/course.py"), format!("CODE = '{RIGHT}'"));
    scratch.write("mine/main.py", "import course; open('hamlet.code', 'w').write(course.CODE)");
    passes_at_every_level(
        grader(&scratch, "mine").env("PATH", path_after(&scratch.path("venv/bin"))),
    );
}

#[test]
#[ignore = "needs bubblewrap, gcc and make"]
fn toolchain_make_counts_only_what_it_makes_from_the_source() {
    let makefile = "prog: main.o\n\tcc -o prog main.o\n";
    let scratch = course("build = ['make']", "['./prog']");
    for (folder, old, new) in
        [("right", c_source("old"), c_source(RIGHT)), ("broken", c_source(RIGHT), "int".into())]
    {
        scratch.write(format!("{folder}/Makefile"), makefile);
        scratch.write(format!("{folder}/main.c"), old);
        scratch.command("make", &["-C", folder]).assert().success();
        scratch.write(format!("{folder}/main.c"), new);
    }
    passes_at_every_level(&mut grader(&scratch, "right"));
    grader(&scratch, "broken")
        .assert()
        .code(1)
        .stdout(contains("compile-error").and(contains("left out")));
    scratch.write("broken/Makefile", "prog: main.c\n\tcc -o prog main.c\n");
    scratch.write("broken/prog", format!("#!/bin/sh\n{}", right_script()));
    grader(&scratch, "broken").assert().code(1).stdout(contains("compile-error"));
}

#[test]
#[ignore = "needs the right to make a mount namespace"]
fn toolchain_noexec_temporary_folder() {
    let scratch = course("", "['./run.sh']");
    scratch.write("mine/run.sh", format!("#!/bin/sh\n{}", right_script()));
    let line = "mkdir tmp && mount -t tmpfs -o noexec none tmp &&
        TMPDIR=$PWD/tmp \"$0\" mine --run recipe.toml --reference key";
    scratch.command("unshare", &["-rm", "sh", "-c", line, HUFFGRADE]).assert().success();
}

#[test]
fn a_wrapper_that_the_sandbox_breaks_stops_the_run_until_read_and_env_mend_it() {
    let scratch = course("", "['wrapper', 'run.sh']");
    let root = scratch.root().display();
    scratch.write("mine/run.sh", "printf $ANSWER >hamlet.code");
    scratch.write("real/shell", "[ $1 = --version ] || . ./$1");
    scratch.write("script", format!("#!/bin/sh\nexec sh {root}/real/shell \"$@\""));
    scratch.command("install", &["-D", "script", "shims/wrapper"]).assert().success();
    let grade =
        || grader(&scratch, "mine").env("PATH", path_after(&scratch.path("shims"))).assert();
    grade().code(2).stderr(contains("cannot run in the sandbox").and(contains("read")));
    let recipe = String::from_utf8(scratch.read("recipe.toml")).unwrap();
    scratch.write(
        "recipe.toml",
        format!("read = ['{root}/real']\nenv = {{ ANSWER = '{RIGHT}' }}\n{recipe}"),
    );
    grade().success();
}

#[test]
fn a_large_file_that_was_handed_in_is_no_flood() {
    let scratch = script(&right_script());
    scratch.write("mine/data", vec![0; 17 << 20]);
    grader(&scratch, "mine").assert().success();
}

#[test]
fn an_exit_status_alone_is_not_called_a_crash() {
    for (ending, brief) in [("exit 1", "exits with an error status"), ("kill -ABRT $$", "crashes")]
    {
        grader(&script(ending), "mine")
            .args(["--format", "summary"])
            .assert()
            .stdout(contains(format!("t.code: makecode {brief}\n")));
    }
}

#[test]
fn a_program_that_writes_nothing_has_its_message_shown_without_our_folders() {
    let scratch = script("echo \"cannot open $PWD/input.txt\"");
    grader(&scratch, "mine").assert().code(1).stdout(contains("| cannot open input.txt"));
}

#[test]
fn a_solution_must_get_full_marks_and_without_one_a_shared_failure_is_warned_of() {
    let scratch = script(&right_script());
    ["a", "b"]
        .iter()
        .for_each(|name| scratch.write(format!("class/{name}/run.sh"), "echo oh >&2; exit 3"));
    grader(&scratch, "class")
        .assert()
        .code(1)
        .stderr(contains("all 2 submissions fail makecode in one way (crash)"));
    grader(&scratch, "class").args(["--solution", "mine"]).assert().code(1).stderr("");
    let failing = grader(&scratch, "mine").args(["--solution", "class/a"]).assert();
    failing.code(2).stdout("").stderr(contains("does not get full marks").and(contains("oh")));
}

/// The report on a script that copies the answer that was recorded for a text's checksum.
fn replayed(scratch: &Scratch, flags: &[&str]) -> Value {
    let mut command =
        scratch.command(HUFFGRADE, &["mine", "--run", "recipe.toml", "--format", "json"]);
    serde_json::from_slice(&command.args(flags).output().unwrap().stdout).unwrap()
}

#[test]
fn recorded_answers_pass_only_under_their_own_seed() {
    let name = "$(cksum <hamlet.txt | tr -dc 0-9)";
    let scratch = script("");
    scratch.write(
        "mine/run.sh",
        format!("cp hamlet.txt {}/mine/{name}.txt", scratch.root().display()),
    );
    let seed = replayed(&scratch, &["--no-sandbox"])["seed"].to_string();
    for text in huffman_testkit::files_in(&scratch.path("mine"), "txt") {
        use huffman_core::format::{code_file, short};
        let code = short::make_code(&huffman_core::Counts::of(&read(&text)), true);
        scratch.write(
            text.with_extension("answer"),
            code_file::to_string(&code, code_file::LineEnding::Lf),
        );
    }
    scratch.write("mine/run.sh", format!("cp {name}.answer hamlet.code"));
    let score = |flags: &[&str]| {
        let report = replayed(&scratch, flags);
        report["results"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["score"].as_u64().unwrap())
            .sum::<u64>()
    };
    assert_eq!([score(&["--seed", &seed]), score(&[])], [5, 1]);
}
