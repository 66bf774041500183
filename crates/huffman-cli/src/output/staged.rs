//! A file that is written beside its target and takes the target's name when it is whole.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::{Builder, TempPath};

use crate::{interrupt, platform, terminal};

const MAX_LINKS: usize = 40;

pub(super) struct Staged {
    pub file: File,
    /// None while the file has no name at all.
    temporary: Option<TempPath>,
    target: PathBuf,
    may_replace: bool,
}

impl Staged {
    pub fn new_file(path: &Path, may_replace: bool, model: Option<&Metadata>) -> Result<Staged> {
        let target = follow_links(path);
        let folder = folder_of(&target);
        ensure!(folder.is_dir(), "cannot create: there is no folder {}", terminal::shown(folder));
        let mut options = platform::new_file_options(model);
        if let Some(file) = platform::create_unnamed(folder, options.clone()) {
            return Ok(Staged { file, temporary: None, target, may_replace });
        }
        interrupt::watch();
        let mut to_remove = interrupt::temporary_files();
        let named = temporary_names().make_in(folder, |path| options.create_new(true).open(path));
        let (file, temporary) = named.context("cannot create a file in its folder")?.into_parts();
        to_remove.push(temporary.to_path_buf());
        Ok(Staged { file, temporary: Some(temporary), target, may_replace })
    }

    pub fn replacing(path: &Path, old: &Metadata) -> Result<Staged> {
        let staged = Self::new_file(path, true, Some(old))?;
        platform::keep_owner(&staged.file, old);
        // Some file systems have no permissions to set.
        let _ = staged.file.set_permissions(old.permissions());
        Ok(staged)
    }

    pub fn finish(self) -> io::Result<()> {
        let Staged { file, temporary, target, may_replace } = self;
        let mut to_remove = interrupt::temporary_files();
        let temporary = match temporary {
            Some(temporary) => temporary,
            None => match platform::give_name(&file, &target) {
                Err(error) if may_replace && error.kind() == io::ErrorKind::AlreadyExists => {
                    temporary_names()
                        .make_in(folder_of(&target), |path| platform::give_name(&file, path))?
                        .into_temp_path()
                }
                result => return result,
            },
        };
        drop(file);
        to_remove.retain(|path| *path != *temporary);
        Ok(if may_replace {
            temporary.persist(target)
        } else {
            temporary.persist_noclobber(target)
        }?)
    }
}

fn temporary_names() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".huffman-");
    builder
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a symbolic link leads, even if nothing is there yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let Ok(link) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(link);
    }
    path
}
