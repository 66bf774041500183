//! `cargo xtask dist`: an archive of the binaries, man pages, completions and docs.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::{TOOLS, Tools, cross, site, succeed, target_dir, unoptimised_config, workspace};

/// What `TOOL --generate` makes, the folder for it, and its name there.
const GENERATED: [(&str, &str, &str); 5] = [
    ("man", "share/man/man1", "TOOL.1"),
    ("bash", "share/bash-completion/completions", "TOOL"),
    ("zsh", "share/zsh/site-functions", "_TOOL"),
    ("fish", "share/fish/vendor_completions.d", "TOOL.fish"),
    ("powershell", "share/powershell", "TOOL.ps1"),
];

/// Builds the archive for `target`, or else for this machine, under `target/dist`, and prints its path.
/// Without `is_optimised` it is good only for trying the packing.
pub fn run(target: Option<&str>, is_optimised: bool) -> Result<()> {
    let target = target.map_or_else(cross::host, |target| Ok(target.into()))?;
    let system = ["windows", "linux", "darwin"].into_iter().find(|system| target.contains(system));
    let system = system.unwrap_or(&target).replace("darwin", "macos");
    let processor = target.split('-').next().unwrap_or_default();
    let name = format!("huffman-tools-{}-{processor}-{system}", env!("CARGO_PKG_VERSION"));

    let staging = tempfile::tempdir()?;
    let root = staging.path().join(&name);
    let binaries = build(&target, &system, is_optimised)?;
    for tool in TOOLS {
        let file = if system == "windows" { format!("{tool}.exe") } else { tool.into() };
        fs::copy(binaries.join(&file), folder(&root, "bin")?.join(file))?;
    }
    add_manuals(&root)?;
    if site::path().exists() {
        fs::copy(site::path(), root.join("huffman.html"))?;
    }
    println!("{}", pack(staging.path(), &name, &system)?.display());
    Ok(())
}

/// Returns the folder of the binaries.
fn build(target: &str, system: &str, is_optimised: bool) -> Result<PathBuf> {
    let (mut build, built) = cross::build(target)?;
    // Then the binaries need no C library, and so run in any autograder's container.
    if system == "linux" || target.ends_with("msvc") {
        build
            .arg("--config")
            .arg(format!("target.{target}.rustflags = ['-Ctarget-feature=+crt-static']"));
        build.arg("--config").arg(unoptimised_config());
    }
    // With the whole workspace's features, this shares most of its work with a build of the tests.
    build.args(["--workspace", "--exclude", "xtask", "--bins"]);
    succeed(build.args(is_optimised.then_some("--release")))?;
    Ok(built.join(if is_optimised { "release" } else { "debug" }))
}

/// This machine's tools write them, since the target's may not run here.
fn add_manuals(root: &Path) -> Result<()> {
    let tools = Tools::build()?;
    for tool in TOOLS {
        for (kind, place, file) in GENERATED {
            let file = File::create(folder(root, place)?.join(file.replace("TOOL", tool)))?;
            succeed(Command::new(tools.path(tool)).args(["--generate", kind]).stdout(file))?;
        }
    }
    let docs = folder(root, "share/doc/huffman-tools/docs")?;
    fs::copy(workspace().join("README.md"), docs.with_file_name("README.md"))?;
    for page in fs::read_dir(workspace().join("docs"))? {
        let page = page?;
        fs::copy(page.path(), docs.join(page.file_name()))?;
    }
    Ok(())
}

fn pack(staging: &Path, name: &str, system: &str) -> Result<PathBuf> {
    let (extension, program, flags) = match system {
        // Windows has a tar that writes zip files, and no zip.
        "windows" if cfg!(windows) => ("zip", "tar", "-acf"),
        "windows" => ("zip", "zip", "-qr"),
        _ => ("tar.gz", "tar", "-czf"),
    };
    let archive = folder(&target_dir(), "dist")?.join(format!("{name}.{extension}"));
    // zip would add to an old one.
    let _ = fs::remove_file(&archive);
    succeed(Command::new(program).arg(flags).arg(&archive).arg(name).current_dir(staging))?;
    Ok(archive)
}

fn folder(root: &Path, relative: &str) -> Result<PathBuf> {
    let folder = root.join(relative);
    fs::create_dir_all(&folder)?;
    Ok(folder)
}
