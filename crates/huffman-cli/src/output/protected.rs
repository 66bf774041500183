//! The inputs, which no output may be.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::paths::is_standard_stream;
use crate::platform::{self, FileId};

/// The inputs, which no output may be.
#[derive(Clone, Debug, Default)]
pub struct Protected {
    ids: HashSet<FileId>,
    paths: Vec<PathBuf>,
}

impl Protected {
    /// The regular files that these paths lead to, where `-` is standard input.
    pub fn files(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Protected {
        let identify = |path: &Path| match is_standard_stream(path) {
            true => id_of(&platform::stdin_file()?),
            false => id_at(path),
        };
        let paths = Vec::from_iter(paths.into_iter().map(Into::into));
        Protected { ids: paths.iter().filter_map(|path| identify(path)).collect(), paths }
    }

    pub(super) fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    pub(super) fn refuse(&self, id: Option<FileId>) -> Result<()> {
        ensure!(
            id.is_none_or(|id| !self.ids.contains(&id)),
            "the output is the same file as an input; name another output"
        );
        Ok(())
    }
}

/// None unless it is a regular file.
pub(super) fn id_of(file: &File) -> Option<FileId> {
    file.metadata().ok()?.is_file().then(|| platform::id_of(file))?
}

/// None unless it is a regular file.
pub(super) fn id_at(path: &Path) -> Option<FileId> {
    path.is_file().then(|| platform::id_at(path))?
}
