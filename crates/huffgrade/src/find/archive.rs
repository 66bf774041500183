//! A zip file, read in place. No name in it ever reaches the file system from here.

use std::io::{Read, Seek};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};
use zip::ZipArchive;

pub trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeKind {
    Folder,
    File,
    Link,
    Other,
}

pub struct Archive {
    zip: Mutex<ZipArchive<Box<dyn Seekable>>>,
    /// In order of their paths, so that a folder is a range of them.
    pub members: Vec<Member>,
}

pub struct Member {
    pub path: Vec<String>,
    pub kind: NodeKind,
    /// As the archive declares it. Reading fails on a member that is longer.
    pub size: u64,
    index: usize,
}

impl Archive {
    pub fn open(source: Box<dyn Seekable>) -> Result<Archive> {
        let zip = ZipArchive::new(source)?;
        let mut members = Vec::new();
        for index in 0..zip.len() {
            let entry = zip.by_index_data(index)?;
            // macOS writes UTF-8 names and does not flag them.
            let name =
                str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name())?;
            let parts = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."));
            let kind = match entry.is_symlink() {
                true => NodeKind::Link,
                false if name.ends_with(['/', '\\']) => NodeKind::Folder,
                false => NodeKind::File,
            };
            let path = parts.map(String::from).collect();
            members.push(Member { path, kind, size: entry.size(), index });
        }
        members.retain(|member| !member.path.is_empty());
        members.sort_by(|one, other| one.path.cmp(&other.path));
        Ok(Archive { zip: Mutex::new(zip), members })
    }

    /// The first `most` bytes of a member. Its checksum is verified if that is all of it.
    pub fn read(&self, member: &Member, most: u64) -> Result<Vec<u8>> {
        let mut zip = self.zip.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = Vec::new();
        let most = most.min(member.size.saturating_add(1));
        zip.by_index(member.index)?.take(most).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= member.size, "it is longer than its archive says");
        Ok(bytes)
    }
}
