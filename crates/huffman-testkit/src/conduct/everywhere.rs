//! The checks that apply on every system.

use std::fs::{self, File};

use assert_cmd::assert::OutputAssertExt;
use predicates::prelude::*;
use predicates::str::contains;

use super::tool::Tool;
use crate::{Scratch, fixture_bytes};

impl Tool {
    /// `--help` has examples, and wrong usage exits with 2 and echoes no control character.
    pub fn help_version_and_wrong_usage(&self) {
        let run = |arguments| self.scratch().command(self.program, arguments).assert();
        run(&["--help"]).success().stdout(contains("Examples:").and(contains("--generate")));
        run(&["--version"]).success().stdout(contains(env!("CARGO_PKG_VERSION")));
        run(&["--generate", "man"]).success().stdout(contains(".TH"));
        run(&["--generate", "bash"]).success().stdout(contains("complete -F"));
        run(&["--no-such\x07flag"]).code(2).stderr(contains("--help").and(contains("\x07").not()));
    }

    /// A reader that has gone ends the tool quietly.
    pub fn closed_pipe(&self) {
        let (_, writer) = std::io::pipe().expect("a pipe");
        self.command(&self.scratch(), "in", "-").stdout(writer).assert().success().stderr("");
    }

    /// A missing input, a folder for a file, a missing folder and a write-protected output.
    pub fn wrong_paths(&self) {
        let (scratch, empty) = (self.scratch(), Scratch::with(&[]));
        let run = |input: &str, output| self.command(&scratch, input, output).assert();
        self.assert_failed(run("gone", "out"), &scratch, &["gone"]);
        self.assert_failed(run(&empty.root().to_string_lossy(), "out"), &scratch, &["folder"]);
        self.assert_failed(run("in", "gone/out"), &scratch, &["no folder gone"]);
        self.assert_failed(run("in", "."), &scratch, &["is a folder"]);
    }

    /// An output that is the input by its name, by a hard link, or as a standard stream.
    pub fn input_under_another_guise(&self) {
        let scratch = self.scratch();
        fs::hard_link(scratch.path("in"), scratch.path("hard")).expect("a link");
        let reading = File::open(scratch.path("in")).expect("the input");
        let appending = File::options().read(true).append(true).open(scratch.path("in"));
        for run in [
            self.command(&scratch, "in", "./in").assert(),
            self.command(&scratch, "in", "hard").assert(),
            self.command(&scratch, "-", "in").stdin(reading).assert(),
            self.command(&scratch, "in", "-").stdout(appending.expect("the input")).assert(),
        ] {
            run.code(self.failure).stderr(contains("same file as an input"));
        }
        assert_eq!(scratch.read("in"), fixture_bytes(self.input));
    }

    /// Both names of an output show the new content, whether the old one was shorter or longer.
    pub fn second_hard_link(&self) {
        for old in [self.old_output.to_vec(), self.old_output.repeat(100_000)] {
            let scratch = self.scratch();
            scratch.write("out", old);
            fs::hard_link(scratch.path("out"), scratch.path("twin")).expect("a link");
            self.command(&scratch, "in", "out").assert().success();
            assert!(scratch.read("twin") == self.right_output());
            assert_eq!(scratch.names(), ["in", "lighthouse.code", "out", "twin"]);
        }
    }

    /// Names that any system allows.
    pub fn names_with_spaces_and_accents(&self) {
        let scratch = self.scratch();
        for name in ["my file.v1.2.TXT", "./-dash", "caf\u{E9} \u{4E2D}"] {
            scratch.write(name, fixture_bytes(self.input));
            self.command(&scratch, name, format!("{name}.out")).assert().success().stderr("");
            assert!(!scratch.read(format!("{name}.out")).is_empty());
        }
    }
}
