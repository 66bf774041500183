//! h2 has the fastest HPACK coder that we found, but keeps it private. So its source files, which
//! Cargo downloads, are compiled into the benchmark.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=Cargo.lock");
    let metadata =
        Command::new(env::var("CARGO")?).args(["metadata", "--format-version=1"]).output()?;
    let metadata: serde_json::Value = serde_json::from_slice(&metadata.stdout)?;
    let packages = metadata["packages"].as_array().ok_or("no packages")?;
    let h2 = packages.iter().find(|package| package["name"] == "h2").ok_or("no h2")?;
    let manifest = Path::new(h2["manifest_path"].as_str().ok_or("no path")?);
    let mut modules = String::new();
    for name in ["decode", "encode", "table"] {
        let source =
            fs::read_to_string(manifest.with_file_name(format!("src/hpack/huffman/{name}.rs")))?;
        let without_tests = source.split("#[cfg(test)]").next().unwrap_or_default();
        modules += &format!("pub mod {name} {{\n{without_tests}\n}}\n");
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("h2.rs"), modules)?)
}
