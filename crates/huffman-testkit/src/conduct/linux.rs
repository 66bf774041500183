//! The checks that need signals, users, devices or a shell.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Stdio;

use assert_cmd::assert::{Assert, OutputAssertExt};
use predicates::str::contains;
use rustix::process::{Pid, Signal, geteuid, kill_process};

use super::tool::Tool;
use crate::{Scratch, fixture_bytes};

impl Tool {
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
        self.unprivileged_in(scratch, 0o777)
    }

    fn unprivileged_in(&self, scratch: &Scratch, folder_mode: u32) -> Assert {
        const NOBODY: u32 = 65534;
        set_mode(scratch, ".", folder_mode);
        if !geteuid().is_root() {
            return self.command(scratch, "in", "out").assert();
        }
        // The build folder may be closed to that user. `cp` does the copying because a file that
        // any thread here has open for writing cannot be run.
        let copy = Scratch::with(&[]);
        copy.process("cp").args([self.program, "tool"]).assert().success();
        set_mode(&copy, ".", 0o777);
        scratch
            .process(copy.path("tool"))
            .args(self.arguments("in", "out"))
            .uid(NOBODY)
            .gid(NOBODY)
            .assert()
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

    /// Ctrl-C, `kill` and `kill -9` in the middle of the work.
    pub fn signals(&self) {
        for signal in [Signal::INT, Signal::TERM, Signal::KILL] {
            let scratch = self.scratch();
            let mut child = scratch
                .interruptible(self.program)
                .args(self.arguments("-", "out"))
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
            self.assert_untouched(&scratch);
        }
    }

    /// Signals that were ignored at the start, as under `nohup` or in a background job, stay so.
    pub fn ignored_signals(&self) {
        let scratch = self.scratch();
        let mut command = scratch.process("sh");
        command.args(["-c", "trap '' INT HUP; exec \"$0\" \"$@\"", self.program]);
        command.args(self.arguments("-", "out")).stdin(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().expect("a start");
        let (mut stdin, input) = (child.stdin.take().expect("a pipe"), fixture_bytes(self.input));
        for signal in [Signal::INT, Signal::HUP] {
            stdin.write_all(&input.repeat(400)).expect("a reader");
            kill_process(Pid::from_child(&child), signal).expect("a running tool");
        }
        // Time for a handler, if there were one.
        std::thread::sleep(std::time::Duration::from_millis(100));
        drop(stdin);
        assert_eq!(child.wait_with_output().expect("an end").status.signal(), None);
    }

    /// A path that names an open descriptor is written through it.
    pub fn open_descriptors(&self) {
        for path in ["/dev/fd/3", "/proc/self/fd/3", "/dev/stderr"] {
            let scratch = self.scratch();
            self.under("exec 3>> out 2>> out", &scratch, path).success();
            assert!(
                scratch.read("out") == [self.old_output, &self.right_output()].concat(),
                "{path}"
            );
        }
        self.assert_failed(
            self.under(":", &self.scratch(), "/dev/fd/77"),
            &self.scratch(),
            &["77"],
        );
    }

    /// Only standard output may lose its reader in silence.
    pub fn closed_pipe_with_a_name(&self) {
        let (scratch, (_, writer)) = (self.scratch(), std::io::pipe().expect("a pipe"));
        let mut command = scratch.process("sh");
        command.args(["-c", "exec \"$0\" \"$@\" 3>&1 > /dev/null", self.program]);
        let run = command.args(self.arguments("in", "/dev/fd/3")).stdout(writer).assert();
        self.assert_failed(run, &scratch, &["/dev/fd/3", "Broken pipe"]);
    }

    /// A replaced file keeps its ACL, so its mask does not turn into rights of its group.
    pub fn access_lists(&self) {
        const NAME: &str = "system.posix_acl_access";
        // Tag, rights and id: the owner, one more user, the group, the mask and the others.
        let entries: [(u16, u16, u32); 5] =
            [(1, 6, !0), (2, 6, 4242), (4, 0, !0), (0x10, 6, !0), (0x20, 0, !0)];
        let mut acl = 2u32.to_le_bytes().to_vec();
        for (tag, rights, id) in entries {
            acl.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
        }
        let scratch = self.scratch();
        let flags = rustix::fs::XattrFlags::empty();
        if rustix::fs::setxattr(scratch.path("out"), NAME, &acl, flags).is_err() {
            return eprintln!("skipped: this file system has no ACLs");
        }
        self.command(&scratch, "in", "out").assert().success();
        let mut kept = vec![0; acl.len()];
        rustix::fs::getxattr(scratch.path("out"), NAME, &mut kept[..]).expect("an ACL");
        assert_eq!(kept, acl);
        assert!(scratch.read("out") == self.right_output());
    }

    /// A writable file in a closed folder, or someone else's in a sticky one, is written in place.
    pub fn files_that_cannot_be_renamed_over(&self) {
        for folder_mode in [0o555, 0o1777] {
            let scratch = self.scratch();
            let owner = || fs::metadata(scratch.path("out")).expect("an output").uid();
            let before = owner();
            set_mode(&scratch, "out", 0o666);
            self.unprivileged_in(&scratch, folder_mode).success();
            set_mode(&scratch, ".", 0o700);
            assert!(scratch.read("out") == self.right_output());
            assert_eq!((owner(), scratch.names().len()), (before, 3));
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
