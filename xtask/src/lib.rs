//! The commands of `cargo xtask`, and the release build that they and the slow tests drive.

pub mod bench_grader;
pub mod bench_run;
pub mod bench_tools;
mod cross;
pub mod dist;
pub mod roundtrip;
pub mod site;

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

/// The README's Rust example, as a test.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

/// Every program. Each but `puff` is also a package.
pub const TOOLS: [&str; 7] =
    ["makecode", "encode", "decode", "huff", "puff", "huffgrade", "huffview"];

pub struct Tools(PathBuf);

impl Tools {
    /// The ones that `cargo test --workspace` builds. They are built here if only some of the tests
    /// were asked for.
    pub fn of_the_tests() -> &'static Tools {
        static TOOLS: LazyLock<Tools> = LazyLock::new(|| {
            let mut build = Command::new(cargo_program());
            build.args(["test", "--quiet", "--workspace", "--no-run", "--target-dir"]);
            succeed(build.arg(target_dir()).current_dir(workspace())).expect("the tools build");
            Tools(target_dir().join("debug"))
        });
        &TOOLS
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    /// Builds them for release, if they are out of date.
    pub fn build() -> Result<Tools> {
        Tools::build_only(&TOOLS)
    }

    /// Builds no more than `tools` need.
    pub fn build_only(tools: &[&str]) -> Result<Tools> {
        let packages = tools.iter().filter(|&&tool| tool != "puff").flat_map(|tool| ["-p", tool]);
        succeed(cargo("build --release", "", &target_dir()).args(packages))?;
        Ok(Tools(target_dir().join("release")))
    }

    pub fn path(&self, tool: &str) -> PathBuf {
        self.0.join(format!("{tool}{}", env::consts::EXE_SUFFIX))
    }

    /// A command line such as `huff -c f.txt`, to be run in `folder`.
    pub fn command(&self, folder: &Path, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(self.path(words.next().unwrap_or_default()));
        command.args(words).current_dir(folder).env_remove("HUFF_TIES");
        command
    }

    /// A `sh` script with the tools first on its path, to be run in `folder`.
    pub fn shell(&self, folder: &Path, script: &str) -> Command {
        let mut command = Command::new("sh");
        let script = format!("PATH=\"$0:$PATH\"; {script}");
        command.args(["-c", &script]).arg(&self.0).current_dir(folder);
        command
    }
}

/// Runs the library's benchmark, which is a workspace of its own.
pub fn bench(arguments: &[OsString]) -> Result<()> {
    let mut run = cargo("run --release", "crates/huffman-bench", &target_dir().join("bench"));
    succeed(run.arg("--").args(arguments))
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}

/// Settings that make a debug build quicker. A release build is the same with them.
fn unoptimised_config() -> PathBuf {
    workspace().join(".cargo/unoptimised.toml")
}

fn target_dir() -> PathBuf {
    let chosen =
        env::var_os("CARGO_TARGET_DIR").and_then(|folder| std::path::absolute(folder).ok());
    chosen.unwrap_or_else(|| workspace().join("target"))
}

fn cargo_program() -> OsString {
    env::var_os("CARGO").unwrap_or("cargo".into())
}

/// For the package in a `folder` of the workspace.
fn cargo(words: &str, folder: &str, target_dir: &Path) -> Command {
    let mut command = Command::new(cargo_program());
    command.args(words.split(' ')).args(["--locked", "--manifest-path"]);
    command.arg(workspace().join(folder).join("Cargo.toml")).arg("--target-dir").arg(target_dir);
    command
}

fn succeed(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status = command.status().with_context(|| format!("cannot run {program}"))?;
    ensure!(status.success(), "{program} failed ({status})");
    Ok(())
}

/// How long a command takes, from its start to its end, and whether it succeeded.
fn timed(command: &mut Command) -> Result<(Duration, bool)> {
    let start = Instant::now();
    let status =
        command.stdin(Stdio::null()).status().with_context(|| format!("cannot run {command:?}"))?;
    Ok((start.elapsed(), status.success()))
}

/// A scratch folder in a memory file system where there is one, so that no disk is timed.
fn memory_folder() -> Result<tempfile::TempDir> {
    Ok(tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir())?)
}
