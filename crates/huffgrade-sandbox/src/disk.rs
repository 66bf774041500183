//! Measuring what a command has written, and keeping it readable.

use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::io::ErrorKind;
use std::path::PathBuf;

use super::protocol::{Ending, MAX_FOLDER_BYTES, MAX_FOLDER_DEPTH, MAX_FOLDER_ENTRIES};

pub struct DiskWatch {
    roots: Vec<PathBuf>,
    file_bytes: u64,
    /// The files that were past the limit at the start, having been handed in, with their lengths.
    large_from_the_start: HashMap<PathBuf, u64>,
}

impl DiskWatch {
    /// Call it before the command starts.
    pub fn new(roots: Vec<PathBuf>, file_bytes: u64) -> DiskWatch {
        let files = files_in(&roots).unwrap_or_default().into_iter();
        let lengths = files.map(|(path, metadata)| (path, metadata.len()));
        let large_from_the_start = lengths.filter(|&(_, length)| length >= file_bytes).collect();
        DiskWatch { roots, file_bytes, large_from_the_start }
    }

    pub fn limit_passed(&self) -> Option<Ending> {
        let files = match files_in(&self.roots) {
            Ok(files) => files,
            Err(ending) => return Some(ending),
        };
        let has_grown_too_long = |(path, metadata): &(PathBuf, Metadata)| {
            let length = metadata.len();
            length >= self.file_bytes && self.large_from_the_start.get(path) != Some(&length)
        };
        let total: u64 = files.iter().map(|(_, metadata)| space_taken(metadata)).sum();
        (total > MAX_FOLDER_BYTES || files.iter().any(has_grown_too_long))
            .then_some(Ending::Flooded)
    }
}

/// The error says why they cannot all be listed.
fn files_in(roots: &[PathBuf]) -> Result<Vec<(PathBuf, Metadata)>, Ending> {
    let mut waiting = Vec::from_iter(roots.iter().map(|root| (root.clone(), 0)));
    let mut found = Vec::new();
    while let Some((path, depth)) = waiting.pop() {
        let listed = path.symlink_metadata().and_then(|metadata| {
            #[cfg(unix)]
            open_to_owner(&path, &metadata, roots);
            let entries = metadata.is_dir().then(|| fs::read_dir(&path)).transpose()?;
            waiting.extend(
                entries.into_iter().flatten().flatten().map(|entry| (entry.path(), depth + 1)),
            );
            found.push((path, metadata));
            Ok(())
        });
        // A running program may remove or replace what has just been listed.
        let is_hidden = listed.is_err_and(|error| {
            cfg!(unix)
                && matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::InvalidFilename)
        });
        if is_hidden || depth > MAX_FOLDER_DEPTH {
            return Err(Ending::HidItsFiles);
        }
        if found.len() + waiting.len() > MAX_FOLDER_ENTRIES {
            return Err(Ending::Flooded);
        }
    }
    Ok(found)
}

/// Gives the owner back the rights that a program's mode or umask took away. A running program may
/// swap the file for a link, so on Linux the file is opened first, and changed only if it is in `roots`.
#[cfg(unix)]
fn open_to_owner(path: &std::path::Path, metadata: &Metadata, roots: &[PathBuf]) {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    let rights = if metadata.is_dir() { 0o700 } else { 0o600 };
    if metadata.mode() & rights == rights || metadata.is_symlink() {
        return;
    }
    #[cfg(target_os = "linux")]
    let Ok(file) = rustix::fs::open(path, rustix::fs::OFlags::PATH, rustix::fs::Mode::empty())
    else {
        return;
    };
    #[cfg(target_os = "linux")]
    let path = &PathBuf::from(format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&file)));
    let is_inside =
        path.canonicalize().is_ok_and(|real| roots.iter().any(|root| real.starts_with(root)));
    // A second hard link may lie outside.
    if let Ok(metadata) = path.metadata()
        && is_inside
        && (metadata.is_dir() || metadata.nlink() == 1)
    {
        let _ =
            fs::set_permissions(path, PermissionsExt::from_mode(metadata.mode() & 0o777 | rights));
    }
}

/// Space can be reserved beyond a file's end.
#[cfg(unix)]
fn space_taken(metadata: &Metadata) -> u64 {
    metadata.len().max(512 * std::os::unix::fs::MetadataExt::blocks(metadata))
}

#[cfg(not(unix))]
fn space_taken(metadata: &Metadata) -> u64 {
    metadata.len()
}
