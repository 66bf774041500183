//! `--feedback`: a page for each student, and an index for staff.

mod folder;
mod index;
mod student;

use std::path::Path;

use anyhow::Result;
use huffman_cli::Protected;

use self::folder::PageFolder;
pub use self::student::page as of_student;
use super::digest::Digest;
use crate::result::results::Results;

/// Fails now if [`write()`] would later.
pub fn check(path: &Path, protected: &Protected) -> Result<()> {
    PageFolder::open(path, protected)?.try_writing()
}

pub fn write(path: &Path, results: &Results, protected: &Protected) -> Result<()> {
    let mut folder = PageFolder::open(path, protected)?;
    let (class, mut names) = (Digest::of_each(results), Vec::new());
    for digest in &class {
        let name = folder.free_name(digest.student());
        folder.write(&name, &student::page(digest, results.seed))?;
        names.push(name);
    }
    folder.write(folder::INDEX, &index::page(&class, &names, results))?;
    folder.remove_stale_pages()
}
