//! Building for another system.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{cargo_program, target_dir, workspace};

/// Names a program that stands in for `cargo` and brings the standard library for any target.
const OTHER_CARGO: &str = "CROSS_CARGO";

/// `cargo build` for `target`, and the folder that will hold a folder for each of its profiles.
pub fn build(target: &str) -> Result<(Command, PathBuf)> {
    let (cargo, folder) = match env::var_os(OTHER_CARGO) {
        // Two compilers that shared a folder would each build everything again.
        Some(cargo) => (cargo, target_dir().join("cross")),
        None => {
            let libraries = rustc_prints(&["target-libdir", "--target", target]);
            let is_installed = libraries.is_some_and(|folder| PathBuf::from(folder).is_dir());
            ensure!(
                is_installed,
                "Rust lacks the target {target}; add it with: rustup target add {target}"
            );
            (cargo_program(), target_dir())
        }
    };
    let mut command = Command::new(cargo);
    command.args(["build", "--locked", "--target", target, "--manifest-path"]);
    command.arg(workspace().join("Cargo.toml")).arg("--target-dir").arg(&folder);
    Ok((command, folder.join(target)))
}

pub fn host() -> Result<String> {
    rustc_prints(&["host-tuple"]).context("cannot ask rustc for its target")
}

fn rustc_prints(question: &[&str]) -> Option<String> {
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    let output = rustc.arg("--print").args(question).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
}
