//! What a student's program can and cannot do, tried on files and listeners that each test sets up.
#![cfg(target_os = "linux")]

use std::net::{TcpListener, UdpSocket};
use std::os::unix::fs::PermissionsExt;
use std::time::{Duration, Instant};

use huffman_testkit::{Scratch, fixture_bytes};
use predicates::str::contains;
use serde_json::Value;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
const ARGUMENTS: [&str; 7] =
    ["mine", "--single", "--run", "recipe.toml", "--format", "json", "--timeout"];
const ONE_TEXT: [&str; 2] = ["--reference", "key"];

/// A student whose `makecode` is this script, in which `ROOT` is the test's folder.
fn student(script: &str) -> Scratch {
    let scratch = Scratch::with(&[]);
    let recipe = "format = 'short'\n[makecode]\ncommand = ['bash', 'run.sh', '{text}', '{code}']\n";
    scratch.write("recipe.toml", recipe);
    scratch.write("mine/run.sh", script.replace("ROOT", scratch.root().to_str().unwrap()));
    // Too short to shrink, so that each script runs once.
    scratch.write("key/t.txt", "ab");
    scratch.write("key/t.code", "98\n0\n97\n10\n256\n11\n");
    std::fs::create_dir(scratch.path("tmp")).unwrap();
    scratch
}

fn rows(scratch: &Scratch, timeout: &str, flags: &[&str]) -> Vec<Value> {
    let mut command = scratch.command(HUFFGRADE, &ARGUMENTS);
    command.arg(timeout).args(flags).env("TMPDIR", scratch.path("tmp")).env("SECRET", "hush");
    let output = command.assert().stderr("").get_output().stdout.clone();
    assert_eq!(std::fs::read_dir(scratch.path("tmp")).unwrap().count(), 0);
    serde_json::from_slice::<Value>(&output).unwrap()["results"].as_array().unwrap().clone()
}

fn row(scratch: &Scratch, flags: &[&str]) -> Value {
    rows(scratch, "20", &[&ONE_TEXT, flags].concat()).remove(0)
}

/// Whether some process has this in its command line.
fn is_running(mark: &str) -> bool {
    let lines = std::fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .flat_map(|entry| std::fs::read(entry.path().join("cmdline")));
    lines.map(|line| String::from_utf8_lossy(&line).into_owned()).any(|line| line.contains(mark))
}

fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(30), "it never came to pass");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn it_reads_neither_the_key_nor_anyone_elses_files() {
    for source in ["key/t.code", "other/t.code"] {
        let scratch = student(&format!("cp ROOT/{source} $2"));
        scratch.write("other/t.code", scratch.read("key/t.code"));
        assert_eq!(row(&scratch, &["--no-sandbox"])["passed"], true);
        assert_eq!(row(&scratch, &[])["passed"], false);
        // In namespaces the file is not even there, which `sandbox.rs` tests.
        let mut command = scratch.command(HUFFGRADE, &ARGUMENTS);
        command.arg("20").args(ONE_TEXT).env("HUFFGRADE_SANDBOX", "landlock");
        let report: Value =
            serde_json::from_slice(&command.assert().stderr("").get_output().stdout).unwrap();
        let confined = &report["results"][0];
        assert!(
            confined["failure"]["lines"].to_string().contains("Permission denied"),
            "{confined}"
        );
    }
    // Nor is the grader made to read them, or to take a file that was handed in for the result.
    for script in ["ln -s ROOT/key/t.code $2", "ln ROOT/key/t.code $2", "mkfifo $2", "true"] {
        let scratch = student(script);
        scratch.write("mine/hamlet.code", scratch.read("key/t.code"));
        assert_eq!(row(&scratch, &[])["passed"], false, "{script}");
    }
    let seen = row(&student("echo \"[$SECRET]\"; exit 1"), &[]);
    assert_eq!(seen["failure"]["lines"][0], "[]");
}

#[test]
fn it_changes_nothing_outside_its_folder() {
    let scratch =
        student("cd ROOT; echo x >new; echo x >old; chmod 600 old; rm old; echo x >mine/run.sh");
    scratch.write("old", "old");
    std::fs::set_permissions(scratch.path("old"), PermissionsExt::from_mode(0o644)).unwrap();
    row(&scratch, &[]);
    assert_eq!(scratch.names(), ["key", "mine", "old", "recipe.toml", "tmp"]);
    assert_eq!(scratch.read("old"), b"old");
    assert_eq!(scratch.path("old").metadata().unwrap().permissions().mode() & 0o777, 0o644);
    row(&scratch, &["--no-sandbox"]);
    assert_eq!(scratch.names(), ["key", "mine", "new", "recipe.toml", "tmp"]);
}

#[test]
fn it_connects_nowhere() {
    let (tcp, udp) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    tcp.set_nonblocking(true).and(udp.set_nonblocking(true)).unwrap();
    let ports = [tcp.local_addr(), udp.local_addr()].map(|address| address.unwrap().port());
    let scratch = student(&format!(
        "echo >/dev/tcp/127.0.0.1/{}; echo >/dev/udp/127.0.0.1/{}",
        ports[0], ports[1]
    ));
    for (flags, connects) in [(&[][..], false), (&["--no-sandbox"], true)] {
        row(&scratch, flags);
        assert_eq!([tcp.accept().is_ok(), udp.recv(&mut [0]).is_ok()], [connects; 2]);
    }
}

#[test]
fn each_limit_stops_it() {
    for (script, kind) in [
        ("yes", "flood"),
        ("yes >$2", "flood"),
        ("for i in $(seq 300); do sleep 30 & done; wait", "limit"),
        ("head -c 1500M /dev/zero | { tail -n 1 | sleep 30; }", "limit"),
    ] {
        assert_eq!(row(&student(script), &[])["failure"]["kind"], kind, "{script}");
    }
}

#[test]
fn a_program_that_hangs_costs_a_few_time_outs() {
    let scratch = student("echo >>ROOT/runs; sleep 60");
    let rows = rows(&scratch, "0.1", &["--no-sandbox"]);
    assert!(rows.len() == 9 && rows.iter().all(|row| row["failure"]["kind"] == "time-out"));
    // Each of three is tried once more, since it only slept.
    assert_eq!(scratch.read("runs").len(), 6);
}

#[test]
fn nothing_outlives_its_run() {
    for (flags, number) in [(&[][..], 1), (&["--no-sandbox"], 2)] {
        let mark = format!("600.{}{number}", std::process::id());
        row(&student(&format!("(setsid sleep {mark} &); sleep 0.2")), flags);
        assert!(!is_running(&mark));
    }
}

#[test]
fn nothing_outlives_the_grader() {
    for (signal, number) in [("INT", 3), ("KILL", 4)] {
        let mark = format!("600.{}{number}", std::process::id());
        let scratch = student(&format!("setsid sleep {mark} & sleep 600"));
        let mut command = scratch.interruptible(HUFFGRADE);
        command.args(ARGUMENTS).arg("600").env("TMPDIR", scratch.path("tmp"));
        let mut grader = command.stderr(std::process::Stdio::null()).spawn().unwrap();
        wait_until(|| is_running(&mark));
        scratch
            .command("bash", &["-c", &format!("kill -{signal} {}", grader.id())])
            .assert()
            .success();
        assert!(!grader.wait().unwrap().success());
        wait_until(|| {
            !is_running(&mark) && std::fs::read_dir(scratch.path("tmp")).unwrap().count() == 0
        });
    }
}

#[test]
fn without_run_nothing_is_executed() {
    let scratch = student("touch ROOT/ran");
    scratch.write("mine/t.code", fixture_bytes("utf8.code"));
    scratch.command(HUFFGRADE, &["mine", "--reference", "key"]).assert().code(1);
    assert!(!scratch.path("ran").exists());
}

#[test]
fn a_mistake_in_a_recipe_is_refused_with_its_line() {
    let scratch = student("");
    for (recipe, complaint) in [
        ("format = 'tar'", "line 1: unknown variant"),
        ("format = 'zip'\n\n[decode]\ncomand = ['./a']", "line 4: unknown field"),
        ("format = 'zip'\n[decode]\ncommand = './a b'", "line 3: invalid type"),
        ("format = 'zip'\n[decode]\ncommand = []", "line 3: the command is empty"),
        ("format = 'zip'\n[decode]\ncommand = ['no such tool']", "line 3: there is no program"),
        ("format = 'zip'\n[decode]\ncommand = ['./a']\nstdin = '{txet}'", "line 4: {txet} is no"),
        ("format = 'zip'\n[decode]\ncommand = [\n'./a',\n'{code}']", "line 5: {code} does not"),
        ("format = 'zip'\n[makecode]\ncommand = ['./a']", "line 3: this format has no code"),
        ("format = 'zip'", "there is no [makecode]"),
    ] {
        scratch.write("recipe.toml", recipe);
        scratch.command(HUFFGRADE, &ARGUMENTS[..4]).assert().code(2).stderr(contains(complaint));
    }
}
