//! What the search through a download has to know of Huffman's files.

use std::path::{Path, PathBuf};

use huffgrade_sites::{Node, WantedFiles};

/// A 0x0BC0 file has the extension of an archive.
const ZIP_SIGNATURE: &[u8] = &[0x0B, 0xC0];

pub fn wanted_files<'a>(
    is_asked_for: &'a (dyn Fn(&Path) -> bool + Sync),
    is_work: &'a (dyn Fn(&Path) -> bool + Sync),
    staff: Vec<PathBuf>,
) -> WantedFiles<'a> {
    WantedFiles {
        is_asked_for,
        is_work,
        staff,
        own_signature: ZIP_SIGNATURE,
        own_extensions: &["code", "short"],
    }
}

pub fn is_archive(path: &Path) -> bool {
    Node::at(path).is_archive(ZIP_SIGNATURE)
}
