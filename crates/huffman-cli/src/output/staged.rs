//! A file that is written out of sight, and becomes its target when it is whole.
//!
//! It takes the target's name if it can be like the old file in all but content. Otherwise it is
//! copied over the old file, which so keeps its other links, its owner and its access rights.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use tempfile::{Builder, TempPath};

use super::compared::Compared;
use super::in_place;
use crate::paths::{folder_of, links_from};
use crate::{interrupt, platform, terminal};

pub(super) struct Staged {
    pub file: File,
    /// None while the file has no name at all.
    temporary: Option<TempPath>,
    target: PathBuf,
    may_replace: bool,
    /// The file that is there now, open for writing.
    old: Option<File>,
    can_rename: bool,
}

/// What is done to a file once it is whole.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Finish {
    pub modified: Option<SystemTime>,
    /// Whether to wait until it is on the disk.
    pub sync: bool,
}

impl Staged {
    /// A file that is no more open to others than `model`, if there is one.
    pub fn new_file(path: &Path, may_replace: bool, model: Option<&File>) -> Result<Staged> {
        let mode = model.map_or(Ok(platform::USUAL_MODE), platform::mode_like)?;
        let staged = Self::beside(path, may_replace, mode)?;
        model.map(|model| platform::narrow_to(&staged.file, model)).transpose()?;
        Ok(staged)
    }

    pub fn replacing(path: &Path, old: File) -> Result<Staged> {
        if let Ok(staged) = Self::beside(path, true, platform::PRIVATE_MODE) {
            let can_rename = platform::make_like(&staged.file, &old);
            return Ok(Staged { old: Some(old), can_rename, ..staged });
        }
        let file =
            tempfile::tempfile().context("cannot create a file in its folder, or in TMPDIR")?;
        let (target, old) = (path.into(), Some(old));
        Ok(Staged { file, temporary: None, target, may_replace: true, old, can_rename: false })
    }

    fn beside(path: &Path, may_replace: bool, mode: u32) -> Result<Staged> {
        let target = links_from(path).last().unwrap_or_else(|| path.into());
        let folder = folder_of(&target);
        ensure!(folder.is_dir(), "cannot create: there is no folder {}", terminal::shown(folder));
        let options = platform::new_file_options(mode);
        let (file, temporary) = match platform::create_unnamed(folder, options.clone()) {
            Some(file) => (file, None),
            None => create_named(folder, options).map(|(file, name)| (file, Some(name)))?,
        };
        Ok(Staged { file, temporary, target, may_replace, old: None, can_rename: true })
    }

    /// The start of what was written.
    pub fn head(&mut self) -> io::Result<Vec<u8>> {
        self.file.rewind().and_then(|()| crate::kind::head_of(&self.file))
    }

    /// Whether the target has this very content already.
    pub fn repeats_target(&mut self) -> bool {
        let mut compare = || {
            let mut old = Compared::open(&self.target)?;
            self.file.rewind()?;
            io::copy(&mut self.file, &mut old)?;
            old.finish()
        };
        compare().is_ok()
    }

    pub fn finish(mut self, finish: Finish) -> io::Result<()> {
        if self.can_rename {
            let _no_interrupt = defer_interrupt(self.temporary.as_deref());
            finish.apply(&self.file)?;
            match self.rename() {
                Ok(()) if finish.sync => return platform::sync_folder(folder_of(&self.target)),
                // A file that is mounted on its name cannot be renamed over.
                Err(_) if self.old.is_some() => {}
                renamed => return renamed,
            }
        }
        let old = self.old.as_mut().expect("only a file that is there can resist a rename");
        interrupt::watch();
        in_place::lock(old)?;
        let _no_interrupt = defer_interrupt(self.temporary.as_deref());
        in_place::copy_over(&mut self.file, old).and_then(|()| finish.apply(old))
    }

    fn rename(&mut self) -> io::Result<()> {
        let (file, target) = (&self.file, &self.target);
        let temporary = match self.temporary.take() {
            Some(temporary) => temporary,
            None => match platform::give_name(file, target) {
                Err(error) if self.may_replace && error.kind() == io::ErrorKind::AlreadyExists => {
                    temporary_names()
                        .make_in(folder_of(target), |path| platform::give_name(file, path))?
                        .into_temp_path()
                }
                result => return result,
            },
        };
        let persist =
            if self.may_replace { TempPath::persist } else { TempPath::persist_noclobber };
        Ok(persist(temporary, target)?)
    }
}

impl Finish {
    fn apply(self, file: &File) -> io::Result<()> {
        // Only its owner may set a file's time.
        let _ = self.modified.map(|time| file.set_modified(time));
        if self.sync { file.sync_all() } else { Ok(()) }
    }
}

/// Ctrl-C waits while the result is held, so that the target is never left half changed. From
/// here on, removing `temporary` is the caller's job.
fn defer_interrupt(temporary: Option<&Path>) -> impl Sized + use<> {
    let mut to_remove = interrupt::temporary_files();
    to_remove.retain(|path| Some(&**path) != temporary);
    to_remove
}

fn create_named(folder: &Path, mut options: fs::OpenOptions) -> Result<(File, TempPath)> {
    interrupt::watch();
    let mut to_remove = interrupt::temporary_files();
    let named = temporary_names().make_in(folder, |path| options.create_new(true).open(path));
    let (file, temporary) = named.context("cannot create a file in its folder")?.into_parts();
    to_remove.push(temporary.to_path_buf());
    Ok((file, temporary))
}

fn temporary_names() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".huffman-");
    builder
}

#[cfg(all(test, target_os = "linux", not(huffman_portable)))]
mod tests {
    use std::os::unix::process::ExitStatusExt;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    use super::*;

    /// A file system without unnamed files cannot be had in a test, so the test runs itself.
    #[test]
    fn no_signal_leaves_a_named_temporary_file() {
        if let Ok(signal) = std::env::var("RAISE") {
            let _file = create_named(Path::new("."), platform::new_file_options(0o600)).unwrap();
            signal_hook::low_level::raise(signal.parse().unwrap()).unwrap();
            return std::thread::sleep(std::time::Duration::from_secs(30));
        }
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
            let folder = tempfile::tempdir().unwrap();
            let mut command = std::process::Command::new("env");
            command.args([
                "--default-signal",
                "sh",
                "-c",
                "ulimit -c 0; exec \"$0\" no_signal_leaves",
            ]);
            command.arg(std::env::current_exe().unwrap()).env("RAISE", signal.to_string());
            assert_eq!(
                command.current_dir(&folder).output().unwrap().status.signal(),
                Some(signal)
            );
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 0, "signal {signal}");
        }
    }
}
