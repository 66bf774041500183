//! The entries of one folder that has no site's layout, sorted by what each could be.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use huffman_cli::terminal::printable;

use super::contents::{Assignment, Contents};
use super::names::archive_stem;
use super::node::{MAX_UNPACKED_BYTES, Node, NodeKind};
use super::submission::{Student, Submission, Upload};

const SEPARATORS: [char; 3] = ['_', '-', ' '];

/// Known clutter is in none of the lists.
#[derive(Default)]
pub struct Level {
    /// Folders and archives, each of which could be a student's.
    pub containers: Vec<Node>,
    /// Files with a student's name in front, such as `ann_hamlet.code`, by that name.
    pub named_files: BTreeMap<String, Vec<Upload>>,
    /// Work under its own name, such as `hamlet.code`.
    pub loose_work: Vec<Node>,
    pub others: Vec<Node>,
}

impl Level {
    pub fn of(entries: &[Node], assignment: &Assignment<'_>) -> Level {
        let owners = Vec::from_iter(entries.iter().filter_map(|entry| owner(entry, assignment)));
        let mut level = Level::default();
        for entry in entries {
            if let Some(folder) = unpacked_twin(entry, entries) {
                if !has_the_same_work(entry, folder, assignment) {
                    level.others.push(entry.clone());
                }
            } else if is_folder(entry)
                || assignment.is_archive(entry, original_name(entry, &owners).as_ref())
            {
                if !is_furniture(entry, assignment) {
                    level.containers.push(entry.clone());
                }
            } else if let Some((owner, upload)) = with_owner(entry, &owners) {
                level.named_files.entry(owner).or_default().push(upload);
            } else if (assignment.is_work)(entry.name.as_ref()) {
                level.loose_work.push(entry.clone());
            } else {
                level.others.push(entry.clone());
            }
        }
        level
    }

    pub fn has_work_of_its_own(&self) -> bool {
        !self.loose_work.is_empty() || !self.named_files.is_empty()
    }

    /// A submission for each container and for each name in front of files.
    pub fn submissions(&self) -> Vec<Submission> {
        let mut submissions: Vec<Submission> = Vec::new();
        for container in self.containers.iter().cloned().map(Submission::of) {
            match submissions.last_mut() {
                // A zip file can hold two entries of one name.
                Some(twin) if twin.name == container.name => twin.uploads.extend(container.uploads),
                _ => submissions.push(container),
            }
        }
        for (owner, uploads) in &self.named_files {
            let name = printable(owner.as_bytes());
            let empty = Submission::empty(name.clone(), Student { name, id: None });
            submissions.push(Submission { uploads: uploads.clone(), ..empty });
        }
        submissions
    }

    /// All but the containers.
    pub fn files(&self) -> impl Iterator<Item = Node> {
        let named = self.named_files.values().flatten().map(|upload| &upload.node);
        self.loose_work.iter().chain(named).chain(&self.others).cloned()
    }
}

fn is_folder(entry: &Node) -> bool {
    match entry.kind {
        NodeKind::Link => entry.path_on_disk().is_some_and(Path::is_dir),
        kind => kind == NodeKind::Folder,
    }
}

/// An editor's settings, or the folder that the key is kept in.
fn is_furniture(entry: &Node, assignment: &Assignment<'_>) -> bool {
    let is_hidden = entry.name.as_encoded_bytes().starts_with(b".");
    let holds = |own: &Path| entry.path_on_disk().is_some_and(|path| own.starts_with(path));
    let holds_staff_files = assignment.staff.iter().any(|own| holds(own));
    (is_hidden || holds_staff_files)
        && !Contents::within(entry, assignment).may_have_work(assignment)
}

/// The folder `a` for the archive `a.zip`.
fn unpacked_twin<'a>(entry: &Node, entries: &'a [Node]) -> Option<&'a Node> {
    let name = entry.name.to_string_lossy();
    let stem = archive_stem(&name).filter(|_| entry.is_archive())?;
    entries.iter().find(|other| other.name == stem && is_folder(other))
}

/// Whether all the work in an archive is in its unpacked folder too.
fn has_the_same_work(archive: &Node, folder: &Node, assignment: &Assignment<'_>) -> bool {
    let work = |node| {
        let contents = Contents::within(node, assignment);
        let files = contents.work(assignment);
        Vec::from_iter(files.map(|file| file.node.head(MAX_UNPACKED_BYTES).ok()))
    };
    let unpacked = work(folder);
    work(archive).iter().all(|content| unpacked.contains(content))
}

/// `ann` for `ann_hamlet.code`, where `hamlet.code` was asked for.
fn owner(entry: &Node, assignment: &Assignment<'_>) -> Option<String> {
    let name = entry.name.to_string_lossy();
    if is_folder(entry) || (assignment.is_asked_for)(Path::new(&*name)) {
        return None;
    }
    let mut splits = name.match_indices(SEPARATORS).map(|(at, _)| (&name[..at], &name[at + 1..]));
    let (owner, _) = splits.find(|(_, rest)| (assignment.is_asked_for)(rest.as_ref()))?;
    Some(owner.trim_end_matches(SEPARATORS).to_owned()).filter(|owner| !owner.is_empty())
}

/// Its name without any student's name in front.
fn original_name(entry: &Node, owners: &[String]) -> PathBuf {
    with_owner(entry, owners).map_or(entry.name.clone().into(), |(_, upload)| upload.path)
}

/// The file as an upload of the longest of `owners` that its name begins with.
fn with_owner(entry: &Node, owners: &[String]) -> Option<(String, Upload)> {
    let name = entry.name.to_string_lossy();
    let splits = owners.iter().filter_map(|owner| {
        let original = name.strip_prefix(owner.as_str())?.strip_prefix(SEPARATORS)?;
        Some((owner, original.trim_start_matches(SEPARATORS)))
    });
    let (owner, original) = splits.max_by_key(|(owner, _)| owner.len())?;
    Some((owner.clone(), Upload::named(entry.clone(), original, 1)))
}
