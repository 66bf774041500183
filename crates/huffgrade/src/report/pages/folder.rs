//! The folder of pages, which may also hold files that are not ours.
//!
//! Each page ends with a comment that has its own file name. So a page of an earlier run can be
//! told from anything else, even from a copy of it that someone has kept. Another comment says whose it is.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use huffman_cli::terminal::shown;
use huffman_cli::{Content, Output, Protected, Target};
use itertools::Itertools;

use crate::result::Student;

pub const INDEX: &str = "index.html";
const OWNER: &str = "\n<!-- student ";
const MAX_PAGE_BYTES: u64 = 64 << 20;
/// Short enough for any file system, even where a character takes four bytes.
const MAX_NAME_CHARS: usize = 50;
/// Windows takes these for devices, whatever the extension, and `com1` and `lpt1` and so on.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

pub struct PageFolder<'a> {
    path: &'a Path,
    protected: &'a Protected,
    written: HashSet<String>,
}

impl<'a> PageFolder<'a> {
    pub fn open(path: &'a Path, protected: &'a Protected) -> Result<PageFolder<'a>> {
        fs::create_dir_all(path).with_context(|| format!("{}: cannot create", shown(path)))?;
        let folder = PageFolder { path, protected, written: HashSet::new() };
        ensure!(
            folder.is_free(INDEX, None),
            "{} is not a page of huffgrade's, so it was left alone; give --feedback another folder",
            shown(&path.join(INDEX))
        );
        Ok(folder)
    }

    /// A name of letters, digits and dashes, which cannot lead anywhere else.
    pub fn free_name(&self, student: &Student) -> String {
        let plain = |text: &str| {
            let words = text.split(|found: char| !found.is_alphanumeric());
            words.filter(|word| !word.is_empty()).join("-").to_lowercase()
        };
        let id =
            student.id.as_deref().filter(|&id| student.name.split(' ').next_back() != Some(id));
        let id: String = plain(id.unwrap_or_default()).chars().take(MAX_NAME_CHARS / 2).collect();
        let room = MAX_NAME_CHARS - id.chars().count();
        let name: String = plain(&student.name).chars().take(room).collect();
        let mut stem = plain(&format!("{name} {id}"));
        let is_a_device = DEVICES.contains(&stem.trim_end_matches(char::is_numeric));
        if stem.is_empty() || stem == "index" || is_a_device {
            stem = plain(&format!("student {stem}"));
        }
        let numbered = (2..).map(|number| format!("{stem}-{number}.html"));
        let mut names = [format!("{stem}.html")].into_iter().chain(numbered);
        names.find(|name| self.is_free(name, Some(student))).expect("the numbers do not end")
    }

    pub fn try_writing(&self) -> Result<()> {
        self.create(INDEX).map(drop)
    }

    pub fn write(&mut self, name: &str, student: Option<&Student>, page: &str) -> Result<()> {
        self.written.insert(name.into());
        let owner = student.map(owner).unwrap_or_default();
        self.create(name)?.finish_with(format!("{page}{owner}{}", mark(name)).as_bytes())
    }

    /// Our pages that this run has not written.
    pub fn earlier_pages(&self) -> Result<Vec<String>> {
        let entries = fs::read_dir(self.path)?;
        let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let is_earlier =
            |name: &String| !self.written.contains(name) && self.our_page(name).is_some();
        Ok(names.filter(is_earlier).sorted().collect())
    }

    fn create(&self, name: &str) -> Result<Output> {
        // Only a free name comes here, so the general check of the old file's kind is not needed.
        Output::create(&Target::named(self.path.join(name)), Content::Report, true, self.protected)
    }

    fn is_free(&self, name: &str, student: Option<&Student>) -> bool {
        let is_theirs = |page: String| {
            !page.contains(OWNER) || student.is_some_and(|it| page.contains(&owner(it)))
        };
        let is_absent = self.path.join(name).symlink_metadata().is_err();
        !self.written.contains(name) && (is_absent || self.our_page(name).is_some_and(is_theirs))
    }

    fn our_page(&self, name: &str) -> Option<String> {
        let path = self.path.join(name);
        let metadata = path.symlink_metadata().ok()?;
        let could_be =
            name.ends_with(".html") && metadata.is_file() && metadata.len() <= MAX_PAGE_BYTES;
        could_be.then(|| fs::read_to_string(path).ok())?.filter(|page| page.ends_with(&mark(name)))
    }
}

/// In hexadecimal, so that no name can end the comment.
fn owner(student: &Student) -> String {
    let who = student.id.as_ref().unwrap_or(&student.name);
    format!("{OWNER}{} -->", String::from_iter(who.bytes().map(|byte| format!("{byte:02x}"))))
}

fn mark(name: &str) -> String {
    format!("\n<!-- huffgrade wrote this as {name}, and may replace or remove it. -->\n")
}
