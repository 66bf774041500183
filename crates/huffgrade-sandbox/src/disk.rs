//! Measuring what a command has written.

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

/// Space can be reserved beyond a file's end.
#[cfg(unix)]
fn space_taken(metadata: &Metadata) -> u64 {
    metadata.len().max(512 * std::os::unix::fs::MetadataExt::blocks(metadata))
}

#[cfg(not(unix))]
fn space_taken(metadata: &Metadata) -> u64 {
    metadata.len()
}
