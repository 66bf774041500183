//! How every tool behaves when things go wrong. Each tool's tests run all of it with `conduct!`.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};

use assert_cmd::assert::{Assert, OutputAssertExt};
use predicates::prelude::*;
use predicates::str::contains;
use rustix::process::{Pid, Signal, geteuid, kill_process};

use crate::{Scratch, fixture_bytes};

/// Makes a test of each check in [`conduct`](mod@crate::conduct) for one [`Tool`].
#[macro_export]
macro_rules! conduct {
    ($module:ident, $tool:expr) => {
        $crate::conduct!($module, $tool, help_version_and_wrong_usage, bad_inputs, bad_outputs, full_disk, closed_pipe,
            signals, output_that_is_an_input, links_and_permissions, odd_names);
    };
    ($module:ident, $tool:expr, $($check:ident),+) => {
        mod $module {
            use super::*;
            $(#[test] fn $check() { $tool.$check() })+
        }
    };
}

/// How to make a tool turn one file into another.
pub struct Tool {
    /// The binary.
    pub program: &'static str,
    /// With `IN` and `OUT` for the two files. `lighthouse.code` is at hand.
    pub arguments: &'static [&'static str],
    /// The fixture to use as input.
    pub input: &'static str,
    /// The exit status of a failure.
    pub failure: i32,
}

const OLD: &[u8] = b"earlier output";

impl Tool {
    fn scratch(&self) -> Scratch {
        let scratch = Scratch::with(&["lighthouse.code"]);
        scratch.write("in", fixture_bytes(self.input));
        scratch.write("out", OLD);
        scratch
    }

    fn arguments(&self, input: impl AsRef<OsStr>, output: impl AsRef<OsStr>) -> Vec<OsString> {
        let filled = self.arguments.iter().map(|&argument| match argument {
            "IN" => input.as_ref().into(),
            "OUT" => output.as_ref().into(),
            other => other.into(),
        });
        filled.collect()
    }

    fn command(
        &self,
        scratch: &Scratch,
        input: impl AsRef<OsStr>,
        output: impl AsRef<OsStr>,
    ) -> Command {
        let mut command = scratch.process(self.program);
        command.args(self.arguments(input, output));
        command
    }

    /// The tool under a shell setting such as `umask 027`.
    fn under(&self, setting: &str, scratch: &Scratch, output: &str) -> Assert {
        let script = format!("{setting}; exec \"$0\" \"$@\"");
        scratch
            .process("sh")
            .args(["-c", &script, self.program])
            .args(self.arguments("in", output))
            .assert()
    }

    /// The tool without root's right to read and write anything.
    fn unprivileged(&self, scratch: &Scratch) -> Assert {
        const NOBODY: u32 = 65534;
        if !geteuid().is_root() {
            return self.command(scratch, "in", "out").assert();
        }
        // The build folder may be closed to that user. `cp` does the copying because a file that
        // any thread here has open for writing cannot be run.
        let copy = Scratch::with(&[]);
        copy.process("cp").args([self.program, "tool"]).assert().success();
        [&copy, scratch].iter().for_each(|folder| set_mode(folder, ".", 0o777));
        scratch
            .process(copy.path("tool"))
            .args(self.arguments("in", "out"))
            .uid(NOBODY)
            .gid(NOBODY)
            .assert()
    }

    fn assert_failed(&self, run: Assert, scratch: &Scratch, words: &[&str]) {
        words.iter().fold(run.code(self.failure), |run, &word| run.stderr(contains(word)));
        assert_untouched(scratch);
    }

    /// `--help` has examples, and wrong usage exits with 2 and echoes no control character.
    pub fn help_version_and_wrong_usage(&self) {
        let run = |arguments| self.scratch().command(self.program, arguments).assert();
        run(&["--help"]).success().stdout(contains("Examples:"));
        run(&["--version"]).success().stdout(contains(env!("CARGO_PKG_VERSION")));
        run(&["--generate", "man"]).success().stdout(contains(".TH"));
        run(&["--generate", "bash"]).success().stdout(contains("complete -F"));
        run(&["--no-such\x07flag"]).code(2).stderr(contains("--help").and(contains("\x07").not()));
    }

    /// A missing or unreadable input, or a folder.
    pub fn bad_inputs(&self) {
        let (scratch, empty) = (self.scratch(), Scratch::with(&[]));
        self.assert_failed(
            self.command(&scratch, "gone\x1b[2J", "out").assert(),
            &scratch,
            &[r"gone\x1b[2J", "No such file"],
        );
        self.assert_failed(
            self.command(&scratch, empty.root(), "out").assert(),
            &scratch,
            &["folder"],
        );
        set_mode(&scratch, "in", 0o200);
        set_mode(&scratch, "out", 0o666);
        self.assert_failed(self.unprivileged(&scratch), &scratch, &["in: ", "Permission denied"]);
    }

    /// An output in a missing folder, a folder as output, or a write-protected one.
    pub fn bad_outputs(&self) {
        let scratch = self.scratch();
        self.assert_failed(
            self.command(&scratch, "in", "gone/out").assert(),
            &scratch,
            &["gone/out", "no folder gone"],
        );
        self.assert_failed(self.command(&scratch, "in", ".").assert(), &scratch, &["is a folder"]);
        set_mode(&scratch, "out", 0o444);
        self.assert_failed(self.unprivileged(&scratch), &scratch, &["out: ", "Permission denied"]);
    }

    /// `/dev/full`, by name and as standard output, and a limit on file size.
    pub fn full_disk(&self) {
        let scratch = self.scratch();
        self.assert_failed(
            self.command(&scratch, "in", "/dev/full").assert(),
            &scratch,
            &["/dev/full", "No space left"],
        );
        let full = File::options().write(true).open("/dev/full").expect("/dev/full");
        let run = self.command(&scratch, "in", "-").stdout(full).assert();
        self.assert_failed(run, &scratch, &["standard output", "No space left"]);
        self.assert_failed(
            self.under("ulimit -f 0", &scratch, "out"),
            &scratch,
            &["out: ", "File too large"],
        );
    }

    /// A reader that has gone ends the tool quietly.
    pub fn closed_pipe(&self) {
        let (_, writer) = std::io::pipe().expect("a pipe");
        self.command(&self.scratch(), "in", "-").stdout(writer).assert().success().stderr("");
    }

    /// Ctrl-C, `kill` and `kill -9` in the middle of the work.
    pub fn signals(&self) {
        for signal in [Signal::INT, Signal::TERM, Signal::KILL] {
            let scratch = self.scratch();
            let mut child = self
                .command(&scratch, "-", "out")
                .stdin(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .expect("a start");
            // More than a pipe holds, so the tool is at work when this returns, and never at the end.
            let mut stdin = child.stdin.take().expect("a pipe");
            stdin.write_all(&fixture_bytes(self.input).repeat(1200)).expect("a reader");
            kill_process(Pid::from_child(&child), signal).expect("a running tool");
            let output = child.wait_with_output().expect("an end");
            assert_eq!(output.status.signal(), Some(signal.as_raw()));
            assert_eq!(
                String::from_utf8_lossy(&output.stderr).contains("interrupted"),
                signal != Signal::KILL
            );
            assert_untouched(&scratch);
        }
    }

    /// By its own name, through either kind of link, or as standard output.
    pub fn output_that_is_an_input(&self) {
        let scratch = self.scratch();
        symlink("in", scratch.path("soft"))
            .and_then(|()| fs::hard_link(scratch.path("in"), scratch.path("hard")))
            .expect("links");
        let appending = File::options().append(true).open(scratch.path("in")).expect("the input");
        let runs = ["in", "./in", "soft", "hard"]
            .map(|output| self.command(&scratch, "in", output).assert());
        for run in
            runs.into_iter().chain([self.command(&scratch, "in", "-").stdout(appending).assert()])
        {
            run.code(self.failure).stderr(contains("same file as an input"));
        }
        assert_eq!(scratch.read("in"), fixture_bytes(self.input));
    }

    /// A link is followed, a device is written in place, and permissions are kept or follow the umask.
    pub fn links_and_permissions(&self) {
        let scratch = self.scratch();
        let mode = |name| {
            fs::metadata(scratch.path(name)).expect("an output").permissions().mode() & 0o777
        };
        set_mode(&scratch, "in", 0o644);
        self.under("umask 027", &scratch, "new").success().stdout("").stderr("");
        assert_eq!(mode("new"), 0o640);
        set_mode(&scratch, "out", 0o604);
        for (link, file) in [("link", "out"), ("dangling", "unborn")] {
            symlink(file, scratch.path(link)).expect("a link");
            self.command(&scratch, "in", link).assert().success();
            assert!(scratch.path(link).is_symlink());
            assert_eq!(scratch.read(file), scratch.read("new"));
        }
        assert_eq!(mode("out"), 0o604);
        self.command(&scratch, "in", "/dev/null").assert().success();
        self.under("exec >> out", &scratch, "/dev/stdout").success();
        assert_eq!(scratch.read("out"), scratch.read("new").repeat(2));
    }

    /// Spaces, dots, a leading dash, capitals, and bytes that are not UTF-8.
    pub fn odd_names(&self) {
        let scratch = self.scratch();
        for name in [&b"my file.v1.2.TXT"[..], b"./-dash", b"caf\xE9", b"line\nbreak"] {
            let (input, output) = (OsStr::from_bytes(name), [name, b".out"].concat());
            scratch.write(input, fixture_bytes(self.input));
            self.command(&scratch, input, OsStr::from_bytes(&output)).assert().success().stderr("");
            assert!(!scratch.read(OsStr::from_bytes(&output)).is_empty());
        }
    }
}

fn set_mode(scratch: &Scratch, name: &str, mode: u32) {
    fs::set_permissions(scratch.path(name), Permissions::from_mode(mode)).expect("our own file");
}

fn assert_untouched(scratch: &Scratch) {
    assert_eq!(scratch.read("out"), OLD);
    assert_eq!(scratch.names(), ["in", "lighthouse.code", "out"]);
}
