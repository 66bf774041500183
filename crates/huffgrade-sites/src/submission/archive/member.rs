//! One entry of an archive.

use std::io::{Read, Seek};

use zip::read::OwnedZipFileEntry;

pub trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeKind {
    /// A folder, or an archive that has been opened.
    Folder,
    File,
    /// A file that needs a password.
    Locked,
    Link,
    /// A pipe or a device.
    Other,
}

pub struct Member {
    pub path: Vec<String>,
    pub kind: NodeKind,
    /// As the archive declares it. Reading fails on a member that is longer.
    pub size: u64,
    pub(super) storage: Storage,
    /// Where a tar file's symbolic link leads. A zip file has that as the link's content.
    pub link: Option<String>,
}

pub(super) enum Storage {
    Zipped(Box<OwnedZipFileEntry>),
    /// As it is, from this offset on.
    Plain(u64),
}

/// The parts of a path, without those that would lead out of the archive.
pub(super) fn parts_of(name: &str) -> Vec<String> {
    let parts = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."));
    parts.map(String::from).collect()
}
