//! The members of a zip file.

use anyhow::Result;
use zip::read::Config;
use zip::unstable::read::ZipIterable;

use super::budget::Budget;
use super::member::{Member, NodeKind, Seekable, Storage, parts_of};

/// Two entries of one name are both listed.
pub fn members(file: &mut Box<dyn Seekable>, budget: &mut Budget) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    for entry in ZipIterable::try_new(file, Config::default())?.files()? {
        let entry = entry?;
        budget.list(entry.name_raw())?;
        // macOS writes UTF-8 names and does not flag them.
        let name = str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name())?;
        let kind = if name.ends_with(['/', '\\']) {
            NodeKind::Folder
        } else if entry.is_symlink() {
            NodeKind::Link
        } else if entry.encrypted() {
            NodeKind::Locked
        } else {
            NodeKind::File
        };
        let (path, size) = (parts_of(&name), entry.size());
        let storage = Storage::Zipped(Box::new(entry.into()));
        members.push(Member { path, kind, size, link: None, storage });
    }
    Ok(members)
}
