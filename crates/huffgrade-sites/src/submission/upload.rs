//! Who handed in what, before any of it is opened.

use std::path::{Path, PathBuf};

use huffman_words::shown;

use super::names::archive_stem;
use super::node::{Node, NodeKind};
use crate::id::{Id, IdKind};

/// What one student or group handed in.
pub struct Submission {
    /// Safe to print, as all names here are.
    pub name: String,
    /// One, or several for a group.
    pub students: Vec<Student>,
    /// Whether the site says so.
    pub late: bool,
    /// Its entries in the download.
    pub uploads: Vec<Upload>,
    /// How it was picked out of the download, where there was a choice.
    pub notes: Vec<String>,
    /// A sentence on other work of this student's that was left out, so that no failure is certain.
    pub rival: Option<String>,
}

/// Someone who gets a grade.
#[derive(Clone)]
pub struct Student {
    /// As the download has it.
    pub name: String,
    /// What the site calls them, for reports.
    pub id: Option<String>,
    /// All that they could be found by in a sheet.
    pub(crate) ids: Vec<Id>,
}

/// A file or folder, and its place in a submission.
#[derive(Clone)]
pub struct Upload {
    pub node: Node,
    /// As the student named it. Empty for the submission's own folder.
    pub path: PathBuf,
    /// As staff see it, with whatever the site put before the name.
    pub listed_path: PathBuf,
    /// Higher for a later upload, where the site tells.
    pub sequence: u64,
}

impl Student {
    /// One who is known only by the name of a folder or a file.
    pub fn named(name: &str) -> Student {
        Student { name: name.into(), id: None, ids: vec![Id::new(IdKind::FullName, name)] }
    }

    pub(crate) fn id_of(&self, kind: IdKind) -> Option<&str> {
        self.ids.iter().find(|id| id.kind == kind).map(|id| &*id.value)
    }

    /// What to look for in a column that does not say what it holds.
    pub(crate) fn known_as(&self, is_from_a_site: bool) -> Option<&str> {
        self.id.as_deref().or((!is_from_a_site).then_some(&self.name))
    }
}

impl Submission {
    pub fn empty(name: String, student: Student) -> Submission {
        let (uploads, notes) = (Vec::new(), Vec::new());
        Submission { name, students: vec![student], late: false, uploads, notes, rival: None }
    }

    /// A folder or an archive that is named after its student.
    pub fn of(node: Node) -> Submission {
        let name = shown(Path::new(&node.name));
        let stem = archive_stem(&name).or(name.strip_suffix(".jar"));
        let stem = if node.kind == NodeKind::Folder { None } else { stem };
        let student = Student::named(stem.unwrap_or(&name));
        Submission { uploads: vec![Upload::whole(node)], ..Submission::empty(name, student) }
    }
}

impl Upload {
    /// The whole of a submission.
    pub fn whole(node: Node) -> Upload {
        Upload { node, path: PathBuf::new(), listed_path: PathBuf::new(), sequence: 0 }
    }

    /// One that its student called `original`.
    pub fn named(node: Node, original: impl Into<PathBuf>, sequence: u64) -> Upload {
        Upload { listed_path: node.name.clone().into(), node, path: original.into(), sequence }
    }

    /// Something that is directly in it.
    pub fn child(&self, node: Node) -> Upload {
        let (path, listed_path) = (self.path.join(&node.name), self.listed_path.join(&node.name));
        Upload { node, path, listed_path, sequence: self.sequence }
    }

    /// Whether it was uploaded by itself, and not in a folder or an archive.
    pub fn is_loose_upload(&self) -> bool {
        self.sequence > 0 && self.path.iter().count() == 1
    }

    /// What messages call it.
    pub fn shown(&self) -> String {
        let is_whole = self.listed_path.as_os_str().is_empty();
        shown(if is_whole { Path::new(&self.node.name) } else { &self.listed_path })
    }
}
