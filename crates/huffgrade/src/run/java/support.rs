//! The Java that staff supply with `--support`: sources, class files and jars.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Context, Result};
use huffgrade_sites::names::has_extension;
use huffgrade_sites::{MAX_UNPACKED_BYTES, NodeKind, Upload};
use itertools::Itertools;

use super::source::{Source, is_source};

#[derive(Default)]
pub struct Support {
    pub sources: Vec<Source>,
    /// The classes of the class files and jars.
    pub compiled: Vec<Source>,
    /// All files that are not sources.
    pub extras: Vec<Upload>,
}

impl Support {
    pub fn read(files: &[Upload]) -> Result<Support> {
        let mut support = Support::default();
        for file in files {
            let name = file.shown();
            support.add(file).with_context(|| format!("--support: {name}: cannot read"))?;
        }
        Ok(support)
    }

    pub fn has(&self, class: &str) -> bool {
        self.sources.iter().chain(&self.compiled).any(|source| source.declares(class))
    }

    pub fn jars(&self) -> impl Iterator<Item = &Path> {
        self.extras.iter().map(|file| &*file.path).filter(|path| has_extension(path, "jar"))
    }

    fn add(&mut self, file: &Upload) -> Result<()> {
        if is_source(&file.path) {
            self.sources.push(Source::read(file)?);
            return Ok(());
        }
        self.extras.push(file.clone());
        let is_jar = has_extension(&file.path, "jar");
        let mut waiting =
            vec![if is_jar { Upload::whole(file.node.unpacked()?) } else { file.clone() }];
        while let Some(entry) = waiting.pop() {
            if entry.node.kind == NodeKind::Folder {
                waiting.extend(entry.node.children()?.into_iter().map(|child| entry.child(child)));
            } else if has_extension(&entry.path, "class") {
                self.compiled.push(class_of(&entry)?);
            }
        }
        Ok(())
    }
}

fn class_of(file: &Upload) -> Result<Source> {
    let package = file.path.parent().into_iter().flatten().map(OsStr::display).join(".");
    let name = file.path.file_stem().unwrap_or_default().to_string_lossy().into();
    Ok(Source::compiled(package, name, &file.node.head(MAX_UNPACKED_BYTES)?))
}
