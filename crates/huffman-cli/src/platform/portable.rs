//! Windows, and any other system, with nothing that is particular to one.

use std::fs::{File, OpenOptions};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

pub(crate) const USUAL_MODE: u32 = 0;
pub(crate) const PRIVATE_MODE: u32 = 0;
/// Whether [`is_readable_soon`] can tell.
pub(crate) const CAN_POLL: bool = false;

/// The same for every name and link of a file. It is a handle's hash, so that no file stays open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u64);

pub(crate) fn id_of(file: &File) -> Option<FileId> {
    let handle = Handle::from_file(file.try_clone().ok()?).ok()?;
    Some(FileId(BuildHasherDefault::<DefaultHasher>::new().hash_one(handle)))
}

pub(crate) fn id_at(path: &Path) -> Option<FileId> {
    id_of(&File::open(path).ok()?)
}

pub(crate) fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub(crate) fn stdin_file() -> Option<File> {
    as_file(io::stdin())
}

pub(crate) fn stdout_file() -> Option<File> {
    as_file(io::stdout())
}

/// A console takes characters and not bytes, which only the standard streams know.
#[cfg(windows)]
fn as_file(stream: impl std::os::windows::io::AsHandle + io::IsTerminal) -> Option<File> {
    let handle = stream.as_handle().try_clone_to_owned().ok()?;
    if stream.is_terminal() { None } else { Some(handle.into()) }
}

#[cfg(not(windows))]
fn as_file(stream: impl std::os::fd::AsFd) -> Option<File> {
    stream.as_fd().try_clone_to_owned().ok().map(File::from)
}

pub(crate) fn descriptor_file(_number: i32) -> Option<File> {
    None
}

pub(crate) fn is_readable_soon(_file: &File) -> bool {
    true
}

pub(crate) fn new_file_options(_mode: u32) -> OpenOptions {
    let mut options = File::options();
    options.read(true).write(true);
    options
}

pub(crate) fn create_unnamed(_folder: &Path, _options: OpenOptions) -> Option<File> {
    None
}

pub(crate) fn give_name(_file: &File, _path: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn reserve(_file: &File, _len: u64) -> io::Result<()> {
    Ok(())
}

pub(crate) fn sync_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn mode_like(_model: &File) -> io::Result<u32> {
    Ok(USUAL_MODE)
}

pub(crate) fn narrow_to(_file: &File, _model: &File) -> io::Result<()> {
    Ok(())
}

/// Access rights and links cannot be read here, so only the old file itself is sure to have them.
pub(crate) fn make_like(_file: &File, _old: &File) -> bool {
    false
}

pub(crate) fn make_private(_folder: &Path) {}

pub(crate) fn survive_file_size_limit() {}

pub(crate) fn on_interrupt(clean_up: fn()) {
    // This leaves an ignored Ctrl-C as it is.
    let _ = ctrlc::try_set_handler(move || {
        clean_up();
        std::process::exit(130);
    });
}
