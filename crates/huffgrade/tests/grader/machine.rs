//! A mark depends on the student's source, and not on the machine. Each guard is tried on files and
//! processes of the test's own, beside an unconfined control.
#![cfg(target_os = "linux")]

use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use huffman_testkit::Scratch;
use predicates::prelude::*;
use predicates::str::contains;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");
const LEVELS: [&str; 3] = ["bubblewrap", "landlock", "landlock-1"];
const GRADE: &str = "\"$0\" mine --run recipe.toml --reference key";
const ANSWER: &str = r"open('hamlet.code', 'w').write('98\n0\n97\n10\n256\n11\n')";

/// A student who runs `python`, and then writes the right code. `ROOT` is the test's folder.
fn student(python: &str) -> Scratch {
    let scratch = Scratch::with(&[]);
    let script = format!(
        "import ctypes, fcntl, os, subprocess, time\nlibc = ctypes.CDLL(None)\n{python}\n{ANSWER}\n"
    );
    let recipe = "format = 'short'\nbuild = ['sh', 'build.sh']\nread = ['ROOT/shared']
        [makecode]\ncommand = ['/usr/bin/python3', 'run.py']";
    for (name, text) in [
        ("mine/run.py", &*script),
        ("recipe.toml", recipe),
        ("mine/build.sh", ""),
        ("shared/file", "kept"),
        ("key/t.txt", "ab"),
    ] {
        scratch.write(name, text.replace("ROOT", scratch.root().to_str().unwrap()));
    }
    scratch
}

/// `GRADE` in `line` stands for the grader's command.
fn shell(scratch: &Scratch, level: &str, line: &str) -> assert_cmd::assert::Assert {
    let mut command = scratch.command("sh", &["-c", &line.replace("GRADE", GRADE), HUFFGRADE]);
    command.env("HUFFGRADE_SANDBOX", level).assert()
}

fn assert_refused(scratch: &Scratch, levels: &[&str]) {
    for level in levels {
        shell(scratch, level, "GRADE").code(1).stdout(contains("crash"));
        assert_eq!(scratch.read("shared/file"), b"kept");
    }
    shell(scratch, "", "GRADE --no-sandbox").success();
}

struct BusyLoop(Child);

impl Drop for BusyLoop {
    fn drop(&mut self) {
        self.0.kill().and(self.0.wait()).unwrap();
    }
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn machine_a_busy_processor_changes_no_mark() {
    // The loops and the grader share one processor, so that the other tests keep the rest.
    let on_one = "taskset -c $(taskset -cp $$ | grep -o '[0-9]*$')";
    let start = |_| {
        let line = format!("exec {on_one} sh -c 'while :; do :; done'");
        BusyLoop(Command::new("sh").args(["-c", &line]).stdin(Stdio::null()).spawn().unwrap())
    };
    let _loops = Vec::from_iter((0..10).map(start));
    for level in LEVELS {
        let right = student("while time.process_time() < 0.2: pass");
        shell(&right, level, &format!("{on_one} GRADE --timeout 0.4")).success();
    }
    let endless = student("while True: pass");
    shell(&endless, "", &format!("{on_one} GRADE --timeout 0.2"))
        .code(1)
        .stdout(contains("of processor time"));
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn machine_a_program_may_sleep_and_one_that_waits_too_long_is_tried_again() {
    for level in LEVELS {
        shell(&student("time.sleep(1.2)"), level, "GRADE --timeout 0.5").success();
    }
    let once = student("if not os.path.exists('ROOT/ran'): open('ROOT/ran', 'w'); time.sleep(60)");
    shell(&once, "", "GRADE --timeout 0.5 --no-sandbox").success();
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn machine_a_time_out_names_much_printing() {
    let chatty = student(
        "for _ in range(9000): print('at the left child again', flush=True)\nwhile True: pass",
    );
    shell(&chatty, "", "GRADE --timeout 0.5").code(1).stdout(contains("It printed 216 KB"));
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn machine_stopping_the_grader_fails_nobody() {
    let graders = LEVELS.map(|level| {
        let scratch = student("time.sleep(2)");
        let mut command = scratch.process(HUFFGRADE);
        command
            .args(GRADE.split(' ').skip(1))
            .args(["--timeout", "0.5"])
            .env("HUFFGRADE_SANDBOX", level);
        (command.stdout(Stdio::null()).spawn().unwrap(), scratch)
    });
    for (pause, signal) in [(1, "-STOP"), (8, "-CONT")] {
        std::thread::sleep(Duration::from_secs(pause));
        let ids = graders.iter().map(|(grader, _)| grader.id().to_string());
        assert!(
            Command::new("sh")
                .args(["-c", "kill \"$@\"", "kill", signal])
                .args(ids)
                .status()
                .unwrap()
                .success()
        );
    }
    for (mut grader, _scratch) in graders {
        assert!(grader.wait().unwrap().success());
    }
}

#[test]
#[ignore = "needs bubblewrap, Python and the right to make a mount namespace"]
fn machine_a_full_disk_stops_the_run() {
    let scratch = student("os.system('head -c 3000000 /dev/zero >work')");
    scratch.write(
        "small.sh",
        format!("mkdir -p tmp; mount -t tmpfs -o size=$1 none tmp; TMPDIR=$PWD/tmp {GRADE}"),
    );
    for level in LEVELS {
        let with_room = |size| {
            shell(&scratch, level, &format!("unshare -rm sh -c '. ./small.sh' \"$0\" {size}"))
        };
        with_room("2m").code(2).stdout("").stderr(contains("no room").and(contains("TMPDIR")));
        with_room("9m").success();
    }
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn machine_the_users_umask_does_not_reach_a_build() {
    let scratch = student("");
    scratch.write("mine/build.sh", "echo true >made; chmod +x made; ./made");
    for level in LEVELS {
        shell(&scratch, level, "umask 002; GRADE").success();
    }
}

#[test]
#[ignore = "needs bubblewrap, Python and the right to make a mount namespace"]
fn machine_our_tools_are_out_of_reach_under_usr() {
    let scratch = student("subprocess.run(['/usr/local/tools/bin/makecode'], check=True)");
    scratch.write("local/tools/bin/makecode", "#!/bin/sh\n");
    std::fs::set_permissions(
        scratch.path("local/tools/bin/makecode"),
        PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    scratch.write("installed.sh", format!("mount --bind local /usr/local; {GRADE} $1"));
    let installed = |level, flag| {
        shell(&scratch, level, &format!("unshare -rm sh -c '. ./installed.sh' \"$0\" {flag}"))
    };
    for level in LEVELS {
        installed(level, "").code(1).stdout(contains("Permission denied"));
    }
    installed("", "--no-sandbox").success();
}

#[test]
#[ignore = "needs bubblewrap and Python"]
fn machine_calls_that_are_not_listed_do_nothing() {
    let shared = "os.open('ROOT/shared/file', os.O_RDONLY)";
    for script in [
        format!("fcntl.fcntl({shared}, fcntl.F_SETLEASE, fcntl.F_RDLCK)"),
        "os.open('ROOT/shared/file', 3 | os.O_TRUNC)".into(),
        // FS_IOC_GETFLAGS, and FS_IOC_SETFLAGS with what that gave.
        format!("fcntl.ioctl({shared}, 0x40086602, fcntl.ioctl({shared}, 0x80086601, bytes(8)))"),
        // CLONE_NEWUSER and SIGCHLD.
        format!(
            "child = libc.syscall({}, 0x10000011, 0, 0, 0, 0); assert child >= 0; child or os._exit(0)",
            if cfg!(target_arch = "x86_64") { 56 } else { 220 }
        ),
        "assert libc.inotify_init1(0) >= 0".into(),
    ] {
        assert_refused(&student(&script), &LEVELS);
    }
    // file_setattr, of Linux 6.17. ENOSYS is 38.
    let future = "libc = ctypes.CDLL(None, use_errno=True); libc.syscall(469, -1, 0, 0, 0, 0); assert ctypes.get_errno() == 38";
    for level in LEVELS {
        shell(&student(future), level, "GRADE").success();
    }
}
