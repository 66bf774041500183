//! What the search through a download has to know of Huffman's files.

use std::path::{Path, PathBuf};

use huffgrade_sites::{Node, WantedFiles};

pub fn wanted_files<'a>(
    is_asked_for: &'a (dyn Fn(&Path) -> bool + Sync),
    is_work: &'a (dyn Fn(&Path) -> bool + Sync),
    staff: Vec<PathBuf>,
) -> WantedFiles<'a> {
    WantedFiles {
        is_asked_for,
        is_work,
        staff,
        own_signature: &huffman_core::format::zip::SIGNATURE,
        own_extensions: &["code", "short"],
    }
}

pub fn is_archive(path: &Path) -> bool {
    Node::at(path).is_archive(&huffman_core::format::zip::SIGNATURE)
}
