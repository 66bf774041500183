//! The folders in which commands run.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use super::processes;

/// Removes a folder, whatever a program has left in it.
pub type RemoveAll = fn(&Path);

/// A new folder in the scratch folder, which is removed with this value.
pub struct Folder {
    pub(crate) path: PathBuf,
    pub(crate) remove_all: RemoveAll,
}

impl Folder {
    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        (self.remove_all)(&self.path);
    }
}

/// The system's folder for temporary files, unless that would break programs and another would not.
pub fn scratch_parent() -> PathBuf {
    let usual = env::temp_dir();
    if !usual.is_dir() || suits_programs(&usual) {
        return usual;
    }
    let mut others = ["/var/tmp", "/tmp"].map(PathBuf::from).into_iter();
    others.find(|folder| suits_programs(folder)).unwrap_or(usual)
}

/// Programs must be able to run there, and its name to stand in a list such as a class path.
fn suits_programs(folder: &Path) -> bool {
    processes::can_run_programs(folder)
        && folder.canonicalize().is_ok_and(|real| env::join_paths([real]).is_ok())
}

/// What to say when the scratch folder's disk is full.
pub const NO_ROOM: &str =
    "there is no room for scratch files; free some, or set TMPDIR to another folder";

/// Writes a little, since only that shows a quota.
pub(crate) fn ensure_room(folder: &Path) -> Result<()> {
    fs::write(folder.join("room"), [0; 16 << 10]).context(NO_ROOM)
}
