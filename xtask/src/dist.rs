//! `cargo xtask dist`: an archive of the binaries, man pages, completions and docs.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::process::Command;

use anyhow::Result;

use crate::{TOOLS, Tools, succeed, target_dir, workspace};

/// What `TOOL --generate` makes, the folder for it, and its name there.
const GENERATED: [(&str, &str, &str); 5] = [
    ("man", "share/man/man1", "TOOL.1"),
    ("bash", "share/bash-completion/completions", "TOOL"),
    ("zsh", "share/zsh/site-functions", "_TOOL"),
    ("fish", "share/fish/vendor_completions.d", "TOOL.fish"),
    ("powershell", "share/powershell", "TOOL.ps1"),
];

/// Builds the archive under `target/dist` and prints its path.
pub fn run() -> Result<()> {
    let (tools, staging) = (Tools::build()?, tempfile::tempdir()?);
    let name = format!("huffman-tools-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let folder = |relative: &str| {
        let folder = staging.path().join(&name).join(relative);
        fs::create_dir_all(&folder).map(|()| folder)
    };
    for tool in TOOLS {
        fs::copy(tools.path(tool), folder("bin")?.join(format!("{tool}{EXE_SUFFIX}")))?;
        for (kind, place, file) in GENERATED {
            let file = File::create(folder(place)?.join(file.replace("TOOL", tool)))?;
            succeed(Command::new(tools.path(tool)).args(["--generate", kind]).stdout(file))?;
        }
    }
    fs::copy(workspace().join("README.md"), folder("share/doc/huffman-tools")?.join("README.md"))?;
    for page in fs::read_dir(workspace().join("docs"))? {
        let page = page?;
        fs::copy(page.path(), folder("share/doc/huffman-tools/docs")?.join(page.file_name()))?;
    }
    fs::create_dir_all(target_dir().join("dist"))?;
    let archive = target_dir().join("dist").join(format!("{name}.tar.gz"));
    succeed(
        Command::new("tar").arg("-czf").arg(&archive).arg("-C").arg(staging.path()).arg(&name),
    )?;
    println!("{}", archive.display());
    Ok(())
}
