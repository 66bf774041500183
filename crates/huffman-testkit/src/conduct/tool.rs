//! A tool under test, and the folder that it runs in.

use std::ffi::{OsStr, OsString};
use std::process::Command;

use assert_cmd::assert::{Assert, OutputAssertExt};
use predicates::str::contains;

use crate::{Scratch, fixture_bytes};

/// How to make a tool turn one file into another.
pub struct Tool {
    /// The binary.
    pub program: &'static str,
    /// With `IN` and `OUT` for the two files. `lighthouse.code` is at hand.
    pub arguments: &'static [&'static str],
    /// The fixture to use as input.
    pub input: &'static str,
    /// What an earlier run may have written: a file of the tool's own kind.
    pub old_output: &'static [u8],
    /// The exit status of a failure.
    pub failure: i32,
}

impl Tool {
    pub(super) fn scratch(&self) -> Scratch {
        let scratch = Scratch::with(&["lighthouse.code"]);
        scratch.write("in", fixture_bytes(self.input));
        scratch.write("out", self.old_output);
        scratch
    }

    pub(super) fn arguments(
        &self,
        input: impl AsRef<OsStr>,
        output: impl AsRef<OsStr>,
    ) -> Vec<OsString> {
        let filled = self.arguments.iter().map(|&argument| match argument {
            "IN" => input.as_ref().into(),
            "OUT" => output.as_ref().into(),
            other => other.into(),
        });
        filled.collect()
    }

    pub(super) fn command(
        &self,
        scratch: &Scratch,
        input: impl AsRef<OsStr>,
        output: impl AsRef<OsStr>,
    ) -> Command {
        let mut command = scratch.process(self.program);
        command.args(self.arguments(input, output));
        command
    }

    /// What the tool writes when nothing is in its way.
    pub(super) fn right_output(&self) -> Vec<u8> {
        let scratch = self.scratch();
        self.command(&scratch, "in", "new").assert().success();
        scratch.read("new")
    }

    pub(super) fn assert_failed(&self, run: Assert, scratch: &Scratch, words: &[&str]) {
        words.iter().fold(run.code(self.failure), |run, &word| run.stderr(contains(word)));
        self.assert_untouched(scratch);
    }

    pub(super) fn assert_untouched(&self, scratch: &Scratch) {
        assert_eq!(scratch.read("out"), self.old_output);
        assert_eq!(scratch.names(), ["in", "lighthouse.code", "out"]);
    }
}
