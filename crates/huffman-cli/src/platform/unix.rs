//! Linux, macOS and the BSDs.

use std::ffi::OsStr;
use std::fs::{File, Metadata, OpenOptions};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{io, thread};

use rustix::fs::{AtFlags, CWD};
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

/// The same for every name and link of a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u64, u64);

pub(crate) fn file_id(_path: &Path, metadata: &Metadata) -> Option<FileId> {
    Some(FileId(metadata.dev(), metadata.ino()))
}

pub(crate) fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

/// Standard input as a file, which can be measured and perhaps rewound.
pub(crate) fn stdin_file() -> Option<File> {
    io::stdin().as_fd().try_clone_to_owned().ok().map(File::from)
}

/// Standard output as a file, without the search for line ends that `Stdout` makes.
pub(crate) fn stdout_file() -> Option<File> {
    io::stdout().as_fd().try_clone_to_owned().ok().map(File::from)
}

/// Options for a new file that, under the umask, is as open to others as `model` or as usual.
pub(crate) fn new_file_options(model: Option<&Metadata>) -> OpenOptions {
    let mut options = File::options();
    options.write(true).mode(model.map_or(0o666, |model| model.mode() & 0o777 | 0o600));
    options
}

/// A file in `folder` with no name yet, of which even SIGKILL leaves nothing.
#[cfg(target_os = "linux")]
pub(crate) fn create_unnamed(folder: &Path, mut options: OpenOptions) -> Option<File> {
    let file = options.custom_flags(rustix::fs::OFlags::TMPFILE.bits() as i32).open(folder).ok()?;
    descriptor_path(&file).exists().then_some(file)
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn create_unnamed(_folder: &Path, _options: OpenOptions) -> Option<File> {
    None
}

/// Gives a file from [`create_unnamed`] a name that is still free.
pub(crate) fn give_name(file: &File, path: &Path) -> io::Result<()> {
    Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

/// Keeps the owner and group of a replaced file, as far as this user may.
pub(crate) fn keep_owner(file: &File, old: &Metadata) {
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
}

/// Turns the signal that would kill the process at the limit into an error from the write.
pub(crate) fn survive_file_size_limit() {
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

/// Runs `clean_up` and then dies of the signal, so that a shell stops its script too.
pub(crate) fn on_interrupt(clean_up: fn()) {
    let (ready, wait) = std::sync::mpsc::channel::<()>();
    // Registered on the thread, so that the signals keep their meaning if it cannot start.
    let _ = thread::Builder::new().spawn(move || {
        let signals = Signals::new([SIGINT, SIGTERM]);
        drop(ready);
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
            clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    let _ = wait.recv();
}

/// Opens a folder to its owner, and to nobody else.
pub(crate) fn make_private(folder: &Path) {
    let _ = rustix::fs::chmod(folder, rustix::fs::Mode::RWXU);
}
