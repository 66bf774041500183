//! The Java that staff supply with `--support`: sources, class files and jars.

use std::path::Path;

use anyhow::{Context, Result};
use huffgrade_sites::names::has_extension;
use huffgrade_sites::{MAX_UNPACKED_BYTES, NodeKind, Upload};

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
            support
                .add(file)
                .with_context(|| format!("--support: {}: cannot read", file.shown()))?;
        }
        Ok(support)
    }

    pub fn classes(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter().chain(&self.compiled)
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
    let folders = file.path.parent().into_iter().flatten().map(|folder| folder.to_string_lossy());
    let name = file.path.file_stem().unwrap_or_default().to_string_lossy().into();
    Ok(Source::compiled(
        Vec::from_iter(folders).join("."),
        name,
        &file.node.head(MAX_UNPACKED_BYTES)?,
    ))
}
