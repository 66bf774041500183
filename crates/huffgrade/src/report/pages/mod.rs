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
use crate::result::Results;

/// What students see their page as, in Moodle.
pub const NAME_IN_A_ZIP: &str = "feedback.html";

/// The index until every page is written.
const UNFINISHED: &str = "<!doctype html>\n<title>Unfinished</title>\n\
    <p>The last run did not finish, so some pages here are new and some old. Grade again.</p>";

/// Fails now if [`write()`] would later.
pub fn check(path: &Path, protected: &Protected) -> Result<()> {
    PageFolder::open(path, protected)?.try_writing()
}

pub fn write(path: &Path, results: &Results, protected: &Protected) -> Result<()> {
    let mut folder = PageFolder::open(path, protected)?;
    let (class, mut names) = (Digest::of_each(results), Vec::new());
    folder.write(folder::INDEX, None, UNFINISHED)?;
    for digest in &class {
        let name = folder.free_name(digest.student());
        folder.write(&name, Some(digest.student()), &student::page(digest, results.seed))?;
        names.push(name);
    }
    let index = index::page(&class, &names, folder.earlier_pages()?, results);
    folder.write(folder::INDEX, None, &index)
}
