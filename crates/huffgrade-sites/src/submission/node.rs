//! A file or folder, on disk or in an archive.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::archive::{self, Archive, Budget, Seekable};
pub use super::archive::{MAX_UNPACKED_BYTES, NodeKind};
use super::names::{archive_stem, has_extension, is_clutter, is_document};

const MAX_LINK_BYTES: u64 = 4096;

/// A file or folder, on disk or in an archive.
#[derive(Clone)]
pub struct Node {
    /// The last part of its path.
    pub name: OsString,
    pub kind: NodeKind,
    place: Place,
}

#[derive(Clone)]
enum Place {
    Disk(PathBuf),
    /// The members whose paths share their first `depth` parts.
    Packed {
        archive: Arc<Archive>,
        members: Range<usize>,
        depth: usize,
    },
}

impl Node {
    /// What the user named, through any links.
    pub fn at(path: &Path) -> Node {
        let kind = if path.is_dir() { NodeKind::Folder } else { NodeKind::File };
        let real = if is_standard_stream(path) { None } else { path.canonicalize().ok() };
        let real = real.unwrap_or_else(|| path.into());
        let named = if kind == NodeKind::Folder { &real } else { path };
        let name = named.file_name().unwrap_or(named.as_os_str()).into();
        Node { name, kind, place: Place::Disk(real) }
    }

    /// None if it is in an archive.
    pub fn path_on_disk(&self) -> Option<&Path> {
        if let Place::Disk(path) = &self.place { Some(path) } else { None }
    }

    /// The bytes that it takes, or that all in it takes if it is packed.
    pub fn size(&self) -> u64 {
        match &self.place {
            Place::Disk(path) => path.metadata().map_or(0, |metadata| metadata.len()),
            Place::Packed { archive, members, .. } => archive.members[members.clone()]
                .iter()
                .fold(0, |sum: u64, member| sum.saturating_add(member.size)),
        }
    }

    /// The number of archive entries at or below it.
    pub fn packed_entries(&self) -> usize {
        if let Place::Packed { members, .. } = &self.place { members.len() } else { 0 }
    }

    /// What a folder holds, in order of name and without clutter.
    pub fn children(&self) -> Result<Vec<Node>> {
        let mut children = match &self.place {
            Place::Disk(path) => children_on_disk(path)?,
            Place::Packed { archive, members, depth } => children_in(archive, members, *depth),
        };
        children.retain(|child| !is_clutter(&child.name));
        Ok(children)
    }

    pub fn open(&self) -> Result<Box<dyn Read + Send>> {
        Ok(match &self.place {
            Place::Disk(path) if is_standard_stream(path) => Box::new(io::stdin()),
            _ => self.source()?,
        })
    }

    pub fn head(&self, most: u64) -> Result<Vec<u8>> {
        if let Place::Packed { archive, members, .. } = &self.place {
            return archive.read(&archive.members[members.start], most);
        }
        let mut bytes = Vec::new();
        self.open()?.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Whether it is named like an archive, and does not begin with another format's `signature`.
    pub fn is_archive(&self, signature: &[u8]) -> bool {
        self.kind == NodeKind::File
            && archive_stem(&self.name.to_string_lossy()).is_some()
            && (signature.is_empty()
                || !self.head(signature.len() as u64).is_ok_and(|head| head == signature))
    }

    /// Whether it is an archive by its content, whatever its name. An office document is none.
    pub(crate) fn has_archive_content(&self) -> bool {
        self.kind == NodeKind::File
            && !is_document(self.name.as_ref())
            && self.head(archive::HEAD_BYTES).is_ok_and(|head| archive::has_signature(&head))
    }

    /// What a symbolic link says that it leads to.
    pub fn read_link(&self) -> Option<PathBuf> {
        match &self.place {
            _ if self.kind != NodeKind::Link => None,
            Place::Disk(path) => path.read_link().ok(),
            Place::Packed { archive, members, .. } => {
                let content = || String::from_utf8(self.head(MAX_LINK_BYTES).ok()?).ok();
                archive.members[members.start].link.clone().or_else(content).map(Into::into)
            }
        }
    }

    /// The regular file that a link leads to, if that is in the same archive, or on disk below `roots`.
    pub(crate) fn link_target(&self, roots: &[&Path]) -> Option<Node> {
        let Place::Packed { archive, members, .. } = &self.place else {
            let target = self.path_on_disk()?.canonicalize().ok()?;
            let is_inside = roots.iter().any(|root| target.starts_with(root));
            return (is_inside && target.is_file()).then(|| Node::at(&target));
        };
        let mut path = archive.members[members.start].path.split_last()?.1.to_vec();
        for part in self.read_link()?.components() {
            match part {
                Component::Normal(name) => path.push(name.to_str()?.into()),
                Component::ParentDir => _ = path.pop()?,
                Component::CurDir => {}
                _ => return None,
            }
        }
        let index = archive.members.binary_search_by(|member| member.path.cmp(&path)).ok()?;
        let (kind, archive) = (archive.members[index].kind, Arc::clone(archive));
        let place = Place::Packed { archive, members: index..index + 1, depth: path.len() };
        (kind == NodeKind::File).then(|| Node { name: self.name.clone(), kind, place })
    }

    /// Whether it is a `.zip` file and no archive.
    pub fn is_zip_in_name_only(&self) -> bool {
        let is_zip = self.kind == NodeKind::File && has_extension(Path::new(&self.name), "zip");
        is_zip && self.head(2).is_ok_and(|head| head != b"PK")
    }

    /// An archive as the folder of its content.
    pub fn unpacked(&self) -> Result<Node> {
        self.unpacked_within(&mut Budget::of_a_student())
    }

    pub(crate) fn unpacked_within(&self, budget: &mut Budget) -> Result<Node> {
        let archive = Arc::new(Archive::open(self.source()?, budget)?);
        let place = Place::Packed { members: 0..archive.members.len(), archive, depth: 0 };
        Ok(Node { name: self.name.clone(), kind: NodeKind::Folder, place })
    }

    fn source(&self) -> Result<Box<dyn Seekable>> {
        if let Place::Disk(path) = &self.place {
            return Ok(Box::new(File::open(path)?));
        }
        ensure!(self.size() <= MAX_UNPACKED_BYTES, "it is too large to unpack");
        Ok(Box::new(Cursor::new(self.head(u64::MAX)?)))
    }
}

fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn children_on_disk(folder: &Path) -> Result<Vec<Node>> {
    let mut children = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let kind = match entry.file_type()? {
            found if found.is_dir() => NodeKind::Folder,
            found if found.is_file() => NodeKind::File,
            found if found.is_symlink() => NodeKind::Link,
            _ => NodeKind::Other,
        };
        children.push(Node { name: entry.file_name(), kind, place: Place::Disk(entry.path()) });
    }
    children.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(children)
}

fn children_in(archive: &Arc<Archive>, members: &Range<usize>, depth: usize) -> Vec<Node> {
    let mut children: Vec<Node> = Vec::new();
    for index in members.clone() {
        let member = &archive.members[index];
        let Some(name) = member.path.get(depth) else { continue };
        let kind = if member.path.len() > depth + 1 { NodeKind::Folder } else { member.kind };
        if let Some(last) = children.last_mut()
            && let Place::Packed { members, .. } = &mut last.place
            && [kind, last.kind] == [NodeKind::Folder; 2]
            && last.name == name.as_str()
        {
            members.end = index + 1;
        } else {
            let (archive, members) = (Arc::clone(archive), index..index + 1);
            let place = Place::Packed { archive, members, depth: depth + 1 };
            children.push(Node { name: name.into(), kind, place });
        }
    }
    children
}
