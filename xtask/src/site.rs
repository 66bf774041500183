//! `cargo xtask site`: the one page that students need.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use anyhow::Result;

use crate::{cross, succeed, target_dir, unoptimised_config, workspace};

/// Where the page is once it is built.
pub fn path() -> PathBuf {
    target_dir().join("site").join("index.html")
}

/// Builds the page and prints its path.
pub fn run() -> Result<()> {
    let (mut build, built) = cross::build("wasm32-unknown-unknown")?;
    succeed(build.args(["--package", "huffman-web", "--lib", "--profile", "web"]))?;
    fs::create_dir_all(target_dir().join("site"))?;
    let mut assemble = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    assemble.arg("run").arg("--config").arg(unoptimised_config());
    assemble.args([
        "--locked",
        "--package",
        "huffman-web",
        "--features",
        "assemble",
        "--manifest-path",
    ]);
    succeed(
        assemble
            .arg(workspace().join("Cargo.toml"))
            .arg("--")
            .arg(built.join("web/huffman_web.wasm"))
            .arg(path()),
    )?;
    println!("{}", path().display());
    Ok(())
}
