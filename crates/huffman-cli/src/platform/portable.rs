//! Windows, and any other system, with the standard library alone.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

/// The same for every name of a file but its hard links, which a rename leaves alone anyway.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(PathBuf);

pub(crate) fn file_id(path: &Path, _metadata: &Metadata) -> Option<FileId> {
    path.canonicalize().ok().map(FileId)
}

pub(crate) fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub(crate) fn stdin_file() -> Option<File> {
    None
}

pub(crate) fn stdout_file() -> Option<File> {
    None
}

pub(crate) fn new_file_options(_model: Option<&Metadata>) -> OpenOptions {
    let mut options = File::options();
    options.write(true);
    options
}

pub(crate) fn create_unnamed(_folder: &Path, _options: OpenOptions) -> Option<File> {
    None
}

pub(crate) fn give_name(_file: &File, _path: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn keep_owner(_file: &File, _old: &Metadata) {}

pub(crate) fn survive_file_size_limit() {}

pub(crate) fn on_interrupt(clean_up: fn()) {
    let _ = ctrlc::set_handler(move || {
        clean_up();
        std::process::exit(130);
    });
}

pub(crate) fn make_private(_folder: &Path) {}
