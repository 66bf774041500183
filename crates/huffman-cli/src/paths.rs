//! What a path stands for.

use std::fs;
use std::path::{Path, PathBuf};

const MAX_LINKS: usize = 40;

/// Whether `path` is `-`.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether `path` is `-`, an open descriptor or a device, beside which no file belongs.
pub fn is_stream(path: &Path) -> bool {
    let is_device = || path.parent() == Some(Path::new("/dev")) && !path.is_file();
    is_standard_stream(path) || is_device() || descriptor(path).is_some()
}

pub(crate) enum Descriptor {
    Own(i32),
    OfAnotherProcess,
}

/// The descriptor that a path such as `/dev/fd/3` or `/dev/stderr` names.
pub(crate) fn descriptor(path: &Path) -> Option<Descriptor> {
    links_from(path).find_map(|path| {
        let number = path.file_name()?.to_str()?.parse().ok()?;
        let folder =
            folder_of(&path).canonicalize().ok().filter(|folder| folder.ends_with("fd"))?;
        let own = format!("/proc/{}", std::process::id());
        if folder == Path::new("/dev/fd") || folder.starts_with(own) {
            return Some(Descriptor::Own(number));
        }
        folder.starts_with("/proc").then_some(Descriptor::OfAnotherProcess)
    })
}

/// `path`, and then where each symbolic link leads, even if nothing is there yet.
pub(crate) fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |path: &PathBuf| Some(folder_of(path).join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.into()), follow).take(MAX_LINKS)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
