//! `cargo xtask site`: the one page that students need.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::{cargo, cross, succeed, target_dir, unoptimised_config};

/// Where the page is once it is built.
pub fn path() -> PathBuf {
    target_dir().join("site").join("index.html")
}

/// Builds the page and prints its path.
pub fn run() -> Result<()> {
    let (mut build, built) = cross::build("wasm32-unknown-unknown")?;
    succeed(build.args(["--package", "huffman-web", "--lib", "--profile", "web"]))?;
    fs::create_dir_all(target_dir().join("site"))?;
    let mut assemble = cargo("run --package huffman-web --features assemble", "", &target_dir());
    assemble.arg("--config").arg(unoptimised_config());
    succeed(assemble.arg("--").arg(built.join("web/huffman_web.wasm")).arg(path()))?;
    println!("{}", path().display());
    Ok(())
}
