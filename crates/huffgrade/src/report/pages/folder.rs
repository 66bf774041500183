//! The folder of pages, which may also hold files that are not ours.
//!
//! Each page ends with a comment that has its own file name. So a page of an earlier run can be
//! told from anything else, even from a copy of it that someone has kept.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use huffman_cli::terminal::shown;
use huffman_cli::{Content, Output, Protected, Target};

use crate::result::row::Student;

pub const INDEX: &str = "index.html";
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
            folder.is_free(INDEX),
            "{} is not a page of huffgrade's, so it was left alone; give --feedback another folder",
            shown(&path.join(INDEX))
        );
        Ok(folder)
    }

    /// A name of letters, digits and dashes, which cannot lead anywhere else.
    pub fn free_name(&self, student: &Student) -> String {
        let plain = |text: &str| {
            let words =
                text.split(|found: char| !found.is_alphanumeric()).filter(|word| !word.is_empty());
            Vec::from_iter(words).join("-").to_lowercase()
        };
        let id = plain(
            student
                .id
                .as_deref()
                .filter(|&id| student.name.split(' ').next_back() != Some(id))
                .unwrap_or_default(),
        );
        let id = String::from_iter(id.chars().take(MAX_NAME_CHARS / 2));
        let name = String::from_iter(
            plain(&student.name).chars().take(MAX_NAME_CHARS - id.chars().count()),
        );
        let mut stem = plain(&format!("{name} {id}"));
        if stem.is_empty()
            || stem == "index"
            || DEVICES.contains(&stem.trim_end_matches(char::is_numeric))
        {
            stem = plain(&format!("student {stem}"));
        }
        let numbered = (2..).map(|number| format!("{stem}-{number}.html"));
        let mut names = [format!("{stem}.html")].into_iter().chain(numbered);
        names.find(|name| self.is_free(name)).expect("the numbers do not end")
    }

    pub fn try_writing(&self) -> Result<()> {
        let target = Target::named(self.path.join(INDEX));
        Output::create(&target, Content::Report, false, self.protected).map(drop)
    }

    pub fn write(&mut self, name: &str, page: &str) -> Result<()> {
        let target = Target::named(self.path.join(name));
        let output = Output::create(&target, Content::Report, false, self.protected)?;
        self.written.insert(name.into());
        output.finish_with(format!("{page}{}", mark(name)).as_bytes())
    }

    pub fn remove_stale_pages(&self) -> Result<()> {
        for entry in fs::read_dir(self.path)? {
            let name = entry?.file_name();
            let stale =
                name.to_str().filter(|&name| !self.written.contains(name) && self.is_ours(name));
            if let Some(path) = stale.map(|name| self.path.join(name)) {
                fs::remove_file(&path)
                    .with_context(|| format!("{}: cannot remove", shown(&path)))?;
            }
        }
        Ok(())
    }

    fn is_free(&self, name: &str) -> bool {
        let is_absent = self.path.join(name).symlink_metadata().is_err();
        !self.written.contains(name) && (is_absent || self.is_ours(name))
    }

    fn is_ours(&self, name: &str) -> bool {
        let (path, mark) = (self.path.join(name), mark(name));
        let end = || -> io::Result<Vec<u8>> {
            let (mut file, mut end) = (File::open(&path)?, Vec::new());
            file.seek(SeekFrom::End(-(mark.len() as i64)))?;
            file.read_to_end(&mut end).map(|_| end)
        };
        path.extension() == Some(OsStr::new("html"))
            && path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
            && end().is_ok_and(|end| end == mark.as_bytes())
    }
}

fn mark(name: &str) -> String {
    format!("\n<!-- huffgrade wrote this as {name}, and may replace or remove it. -->\n")
}
