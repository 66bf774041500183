//! The entries of one folder that has no site's layout, sorted by what each could be.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use huffman_words::printable;

use crate::submission::names::archive_stem;
use crate::submission::{
    Contents, MAX_UNPACKED_BYTES, Node, NodeKind, Student, Submission, Upload, WantedFiles,
};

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
    /// The archive `a.zip` beside the folder `a`, by the folder's name.
    beside: Vec<(OsString, Node, Relation)>,
}

/// What an archive is to the folder of its name, unless all its work is in that too.
#[derive(Clone, Copy, PartialEq)]
enum Relation {
    /// The folder has no work, or the archive cannot be wholly opened. Both are the submission.
    Part,
    /// Each has work, and it differs.
    Rival,
}

impl Level {
    pub fn of(entries: &[Node], wanted: &WantedFiles<'_>) -> Level {
        let owners = Vec::from_iter(entries.iter().filter_map(|entry| owner(entry, wanted)));
        let mut level = Level::default();
        for entry in entries {
            if let Some(folder) = unpacked_folder(entry, entries, wanted.own_signature) {
                let Some(relation) = relation(entry, folder, wanted) else { continue };
                level.beside.push((folder.name.clone(), entry.clone(), relation));
                level.others.extend((relation == Relation::Rival).then(|| entry.clone()));
            } else if is_folder(entry)
                || wanted.is_archive(entry, original_name(entry, &owners).as_ref())
                || is_renamed_archive(entry, wanted)
            {
                if !is_ignored_folder(entry, wanted) {
                    level.containers.push(entry.clone());
                }
            } else if let Some((owner, upload)) = with_owner(entry, &owners) {
                level.named_files.entry(owner).or_default().push(upload);
            } else if (wanted.is_work)(entry.name.as_ref()) {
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
        for container in self.containers.iter().map(|container| self.submission_of(container)) {
            match submissions.last_mut() {
                // A zip file can hold two entries of one name.
                Some(twin) if twin.name == container.name => twin.uploads.extend(container.uploads),
                _ => submissions.push(container),
            }
        }
        for (owner, uploads) in &self.named_files {
            let name = printable(owner.as_bytes());
            let empty = Submission::empty(name.clone(), Student::named(&name));
            submissions.push(Submission { uploads: uploads.clone(), ..empty });
        }
        submissions
    }

    fn submission_of(&self, container: &Node) -> Submission {
        let mut submission = Submission::of(container.clone());
        for (_, archive, relation) in self.beside.iter().filter(|(of, ..)| *of == container.name) {
            let upload = Upload::named(archive.clone(), &archive.name, 0);
            let rival = format!("{} has other work than the folder beside it.", upload.shown());
            match relation {
                Relation::Part => submission.uploads.push(upload),
                Relation::Rival => submission.rival = Some(rival),
            }
        }
        submission
    }

    /// What the folder or archive holds, with any archive of its name.
    pub fn contents_of(&self, container: &Node, wanted: &WantedFiles<'_>) -> Contents {
        Contents::of(&self.submission_of(container), wanted)
    }

    /// Whether its one container is all that there is to look into.
    pub fn wrapper(&self) -> Option<&Node> {
        let has_a_part = self.beside.iter().any(|(.., relation)| *relation == Relation::Part);
        if self.containers.len() == 1 && !has_a_part { self.containers.first() } else { None }
    }

    /// All but the containers.
    pub fn files(&self) -> impl Iterator<Item = &Node> {
        let named = self.named_files.values().flatten().map(|upload| &upload.node);
        self.loose_work.iter().chain(named).chain(&self.others)
    }
}

fn is_folder(entry: &Node) -> bool {
    match entry.kind {
        NodeKind::Link => entry.path_on_disk().is_some_and(Path::is_dir),
        kind => kind == NodeKind::Folder,
    }
}

fn is_renamed_archive(entry: &Node, wanted: &WantedFiles<'_>) -> bool {
    !(wanted.is_work)(entry.name.as_ref())
        && entry.has_archive_content()
        && Contents::within(entry, wanted).work(wanted).next().is_some()
}

/// An editor's settings, or the folder that the key is kept in.
fn is_ignored_folder(entry: &Node, wanted: &WantedFiles<'_>) -> bool {
    let is_hidden = entry.name.as_encoded_bytes().starts_with(b".");
    let holds = |own: &Path| entry.path_on_disk().is_some_and(|path| own.starts_with(path));
    let holds_staff_files = wanted.staff.iter().any(|own| holds(own));
    (is_hidden || holds_staff_files) && !Contents::within(entry, wanted).may_have_work(wanted)
}

/// The folder `a` for the archive `a.zip`.
fn unpacked_folder<'a>(entry: &Node, all: &'a [Node], signature: &[u8]) -> Option<&'a Node> {
    let name = entry.name.to_string_lossy();
    let stem = if entry.is_archive(signature) { archive_stem(&name) } else { None }?;
    all.iter().find(|other| other.name == stem && is_folder(other))
}

/// None if all the work in the archive is in its unpacked folder too.
fn relation(archive: &Node, folder: &Node, wanted: &WantedFiles<'_>) -> Option<Relation> {
    let [packed, unpacked] = [archive, folder].map(|node| Contents::within(node, wanted));
    let work = |contents: &Contents| {
        let files = contents.work(wanted);
        Vec::from_iter(files.map(|file| file.node.head(MAX_UNPACKED_BYTES).ok()))
    };
    let (packed_work, unpacked_work) = (work(&packed), work(&unpacked));
    if packed.complete_search().is_err() || unpacked_work.is_empty() {
        return Some(Relation::Part);
    }
    let is_unpacked = packed_work.iter().all(|content| unpacked_work.contains(content));
    (!is_unpacked).then_some(Relation::Rival)
}

/// `ann` for `ann_hamlet.code`, where `hamlet.code` was asked for.
fn owner(entry: &Node, wanted: &WantedFiles<'_>) -> Option<String> {
    let name = entry.name.to_string_lossy();
    if is_folder(entry) || (wanted.is_asked_for)(Path::new(&*name)) {
        return None;
    }
    let mut splits = name.match_indices(SEPARATORS).map(|(at, _)| (&name[..at], &name[at + 1..]));
    let (owner, _) = splits.find(|(_, rest)| (wanted.is_asked_for)(rest.as_ref()))?;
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
