//! A temporary folder that Ctrl-C removes too.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::interrupt;
use crate::remove::remove_all;

/// A folder that only this user can enter, and that is gone when the tool is.
#[derive(Debug)]
pub struct ScratchFolder(PathBuf);

impl ScratchFolder {
    pub fn new_in(parent: &Path) -> Result<ScratchFolder> {
        interrupt::watch();
        let mut to_remove = interrupt::temporary_files();
        let folder = tempfile::Builder::new().prefix("huffman-").tempdir_in(parent);
        let path = folder.context("cannot create a temporary folder; set TMPDIR")?.keep();
        crate::platform::make_private(&path);
        // Windows would give the path a prefix that other programs refuse.
        let path = if cfg!(unix) { path.canonicalize()? } else { path };
        to_remove.push(path.clone());
        Ok(ScratchFolder(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for ScratchFolder {
    fn drop(&mut self) {
        let mut to_remove = interrupt::temporary_files();
        remove_all(&self.0);
        to_remove.retain(|path| *path != self.0);
    }
}
