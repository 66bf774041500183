//! Each level of the sandbox, beside an unconfined control. Everything that a program is set on
//! here is a file, process or listener that the test made.
#![cfg(target_os = "linux")]

use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command};

use huffman_testkit::Scratch;
use serde_json::{Value, json};

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
const LEVELS: [&str; 3] = ["bubblewrap", "landlock", "landlock-1"];
const UNCONFINED: &str = "";
const RIGHT_CODE: &str = "98\n0\n97\n10\n256\n11\n";
const RECIPE: &str = "format = 'short'\nbuild = ['sh', 'build.sh']
[makecode]\ncommand = ['/usr/bin/python3', 'run.py']";

/// Student `a` runs `build` and `python`, and passes if the latter raises nothing. `b` is right.
/// In both, `ROOT` is the test's folder.
fn class(build: &str, python: &str) -> Scratch {
    let scratch = Scratch::with(&[]);
    let root = scratch.root().to_str().unwrap();
    for (student, build, python) in [("a", build, python), ("b", "", "")] {
        let answer = format!("open('hamlet.code', 'w').write({RIGHT_CODE:?})");
        let script = format!("import ctypes, os, signal, socket, time\n{python}\n{answer}\n");
        scratch.write(format!("class/{student}/run.py"), script.replace("ROOT", root));
        scratch.write(format!("class/{student}/build.sh"), build.replace("ROOT", root));
    }
    scratch.write("recipe.toml", RECIPE);
    // Too short to shrink, so that each script runs once.
    scratch.write("key/t.txt", "ab");
    scratch.write("key/t.code", RIGHT_CODE);
    std::fs::create_dir(scratch.path("tmp")).unwrap();
    scratch
}

/// The row of `a`. Whatever that did, `b` must pass and nothing must be left behind.
fn grade(scratch: &Scratch, level: &str, timeout: &str) -> Value {
    let arguments = ["class", "--run", "recipe.toml", "--reference", "key", "--format", "json"];
    let mut command = scratch.command(HUFFGRADE, &arguments);
    command.args(["--jobs", "1", "--timeout", timeout]).env("TMPDIR", scratch.path("tmp"));
    command.env("HUFFGRADE_SANDBOX", level).args((level == UNCONFINED).then_some("--no-sandbox"));
    let output = command.assert().stderr("").get_output().stdout.clone();
    let mut rows = serde_json::from_slice::<Value>(&output).unwrap()["results"].take();
    assert_eq!(rows[1]["passed"], true, "{level}: {}", rows[1]);
    assert_eq!(std::fs::read_dir(scratch.path("tmp")).unwrap().count(), 0, "{level}");
    rows[0].take()
}

/// The script succeeds without a sandbox, and at no level of it.
fn assert_refused(scratch: &Scratch) {
    for level in LEVELS {
        let row = grade(scratch, level, "20");
        assert_eq!(row["failure"]["kind"], "crash", "{level}: {row}");
    }
    let control = grade(scratch, UNCONFINED, "20");
    assert_eq!(control["passed"], true, "{control}");
}

/// A process of the test's own, which any other may trace.
struct Bystander(Child);

impl Bystander {
    fn new() -> Bystander {
        let script =
            "import ctypes, time; ctypes.CDLL(None).prctl(0x59616d61, -1); time.sleep(600)";
        Bystander(Command::new("/usr/bin/python3").args(["-c", script]).spawn().unwrap())
    }
}

impl Drop for Bystander {
    fn drop(&mut self) {
        self.0.kill().and(self.0.wait()).unwrap();
    }
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn sandbox_keeps_it_from_files_and_listeners() {
    assert_refused(&class("", "open('ROOT/key/t.code').read()"));
    assert_refused(&class("", "open('ROOT/class/b/run.py').read()"));
    assert_refused(&class("", "open('ROOT/new', 'w')"));
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    assert_refused(&class("", &format!("socket.create_connection(('127.0.0.1', {port}))")));
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn sandbox_keeps_it_from_other_processes() {
    let bystander = Bystander::new();
    let id = bystander.0.id();
    // PTRACE_SEIZE
    assert_refused(&class(
        "",
        &format!("assert ctypes.CDLL(None).ptrace(0x4206, {id}, 0, 0) == 0"),
    ));
    assert_refused(&class("", &format!("os.kill({id}, signal.SIGSTOP)")));
    let slowing = format!("os.setpriority(0, {id}, 19); assert os.getpriority(0, {id}) == 19");
    assert_refused(&class("", &slowing));
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn sandbox_confines_no_thread_of_the_warden() {
    // The ids just before its own are those of whatever started it.
    let script = "assert any(ctypes.CDLL(None).ptrace(0x4206, os.getppid() + step, 0, 0) == 0
        for step in range(3) if os.getppid() + step < os.getpid() and os.path.exists(f'/proc/{os.getppid()}/task/{os.getppid() + step}'))";
    let scratch = class("", script);
    for level in LEVELS.repeat(3) {
        assert_eq!(grade(&scratch, level, "20")["passed"], false, "{level}");
    }
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn sandbox_namespaces_hide_even_that_a_file_exists() {
    let scratch = class("", "os.stat('ROOT/key/t.code')");
    assert_eq!(grade(&scratch, "bubblewrap", "20")["passed"], false);
    assert_eq!(grade(&scratch, UNCONFINED, "20")["passed"], true);
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn sandbox_lets_a_build_make_programs_and_close_nothing() {
    let build = "echo true >made; chmod +x made; ./made || exit 1; chmod 0 ROOT/old; true";
    let mode =
        |scratch: &Scratch| scratch.path("old").metadata().unwrap().permissions().mode() & 0o777;
    for level in LEVELS {
        let scratch = class(&format!("chmod 0 ..; {build}"), "");
        scratch.write("old", "");
        assert_eq!(grade(&scratch, level, "20")["passed"], true, "{level}");
        assert_ne!(mode(&scratch), 0, "{level}");
    }
    let control = class(build, "");
    control.write("old", "");
    grade(&control, UNCONFINED, "20");
    assert_eq!(mode(&control), 0);
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn sandbox_limits_hold_for_deep_folders_and_nameless_files() {
    let deep = "for _ in range(19000): os.mkdir('d'); os.chdir('d')";
    let nameless =
        |open| format!("for _ in range(80): os.write({open}, bytes(15 << 20))\ntime.sleep(5)");
    let unlinked = nameless("os.open('.', os.O_TMPFILE | os.O_RDWR)");
    let in_memory = class("", &nameless("os.memfd_create('m')"));
    for level in LEVELS.into_iter().chain([UNCONFINED]) {
        for script in [deep, &unlinked] {
            let row = grade(&class("", script), level, "20");
            assert_eq!(row["failure"]["kind"], "limit", "{level}: {row}");
        }
        let kind = if level == UNCONFINED { "limit" } else { "crash" };
        assert_eq!(grade(&in_memory, level, "20")["failure"]["kind"], kind, "{level}");
    }
    // With FALLOC_FL_KEEP_SIZE the file's length stays 0.
    let reserving = "file = os.open('f', os.O_CREAT | os.O_RDWR)
assert ctypes.CDLL(None).fallocate(file, 1, ctypes.c_long(0), ctypes.c_long(8 << 20)) == 0";
    assert_refused(&class("", reserving));
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn sandbox_a_stopped_warden_costs_one_time_out() {
    let scratch = class("", "while True: os.kill(os.getppid(), signal.SIGSTOP)");
    let kinds = ["landlock", "landlock-1", "bubblewrap", UNCONFINED]
        .map(|level| grade(&scratch, level, "1")["failure"]["kind"].take());
    assert_eq!(json!(kinds[..2]), json!(["crash", "crash"]));
    assert!(kinds[2].is_string() && kinds[3] == "time-out", "{kinds:?}");
}
