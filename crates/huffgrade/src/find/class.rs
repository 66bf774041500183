//! What a folder or zip file is: a site's download, a class of subfolders, or one student's work.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, bail};
use huffman_cli::Usage;
use huffman_cli::terminal::shown;

use super::contents::{Assignment, Contents};
use super::names::folded;
use super::node::{MAX_DOWNLOAD_BYTES, Node, NodeKind};
use super::sites;
use super::submission::Submission;

const MAX_WRAPPERS: usize = 8;
/// Folders that are part of a project, and not a student's name.
const PROJECT_FOLDERS: [&str; 14] = [
    "src", "source", "main", "test", "tests", "bin", "out", "output", "build", "target", "lib",
    "data", "old", "backup",
];

/// How many submissions the user has said there are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expect {
    Any,
    /// One, unless it plainly is a class, which is refused.
    One,
    /// One, whatever it looks like.
    Single,
}

pub struct Class {
    pub submissions: Vec<Submission>,
    pub warnings: Vec<String>,
}

struct Finder<'a> {
    name: String,
    assignment: &'a Assignment<'a>,
    warnings: Vec<String>,
}

impl Class {
    pub fn at(path: &Path, expect: Expect, assignment: &Assignment<'_>) -> Result<Class> {
        let mut search = Finder { name: shown(path), assignment, warnings: Vec::new() };
        let mut root = Node::at(path);
        if root.kind == NodeKind::File && !root.is_archive() {
            root = root
                .unpacked(MAX_DOWNLOAD_BYTES)
                .with_context(|| format!("{}: cannot read", search.name))?;
        }
        let class = if expect == Expect::Single { None } else { search.class(&root, expect)? };
        if expect == Expect::One && class.as_ref().is_some_and(|class| class.len() > 1) {
            bail!(Usage(format!(
                "--format gradescope is for one submission, but {} looks like a class; if it is one, add --single",
                search.name
            )));
        }
        let submissions = class.unwrap_or_else(|| vec![Submission::of(root)]);
        Ok(Class { submissions, warnings: search.warnings })
    }
}

impl Finder<'_> {
    /// None if `root` is one student's.
    fn class(&mut self, root: &Node, expect: Expect) -> Result<Option<Vec<Submission>>> {
        let top = self.entries(root).with_context(|| format!("{}: cannot read", self.name))?;
        // The entries of `root`, and of each folder or zip file that only wraps the next.
        let mut levels = vec![top];
        while let Some(entries) = levels.last().filter(|_| levels.len() <= MAX_WRAPPERS) {
            let site = sites::recognise(entries, self.assignment.is_work, &mut self.warnings);
            if site.is_some() {
                return Ok(site);
            }
            let [wrapper] = self.containers(entries)[..] else { break };
            let Ok(inside) = self.entries(wrapper) else { break };
            levels.push(inside);
        }
        let class = self.plain_class(&levels, root.kind == NodeKind::Folder);
        Ok(class.filter(|class| expect == Expect::Any || self.share_a_file(class)))
    }

    /// A submission for each subfolder or zip file, unless the whole looks like one student's.
    fn plain_class(&mut self, levels: &[Vec<Node>], is_folder: bool) -> Option<Vec<Submission>> {
        let is_work = |entry: &Node| (self.assignment.is_work)(Path::new(&entry.name));
        let holds_work = |entries: &[Node]| {
            entries.iter().any(|entry| entry.kind != NodeKind::Folder && is_work(entry))
        };
        let level =
            levels.iter().position(|entries| holds_work(entries)).unwrap_or(levels.len() - 1);
        let containers = self.containers(&levels[level]);
        let (parts, people): (Vec<_>, Vec<_>) = containers
            .iter()
            .copied()
            .partition(|entry| PROJECT_FOLDERS.contains(&&*folded(entry.name.as_ref())));
        let busy =
            |entries: &[&Node]| entries.iter().filter(|entry| self.has_work(entry)).take(2).count();
        let (busy_parts, busy_people) = (busy(&parts), busy(&people));

        let is_class = !holds_work(&levels[level])
            && (busy_people > 1 || (level == 0 && busy_people >= busy_parts && !people.is_empty()));
        if is_class {
            if level > 0 && is_folder || busy_people == 1 || busy_parts > 0 || people.len() == 1 {
                self.warn("was graded as a class; if it is one student's work, add --single");
            }
            return Some(containers.into_iter().cloned().map(Submission::of).collect());
        }
        let only = match self.containers(&levels[0])[..] {
            [only] if level > 0 && is_folder && only.kind == NodeKind::Folder => Some(only),
            _ => None,
        };
        match only.filter(|only| !PROJECT_FOLDERS.contains(&&*folded(only.name.as_ref()))) {
            Some(only) => {
                self.warn(
                    "was graded as a class of one; if it is one student's work, add --single",
                );
                Some(vec![Submission::of(only.clone())])
            }
            None => {
                if busy_people + busy_parts > 0 || (level > 0 && is_folder) {
                    self.warn(
                        "was graded as one student's work, which --single confirms; a class has \
                         nothing at its top but a folder for each student",
                    );
                }
                None
            }
        }
    }

    fn entries(&self, node: &Node) -> Result<Vec<Node>> {
        let mut entries = if node.kind == NodeKind::Folder {
            node.children()
        } else {
            node.unpacked(MAX_DOWNLOAD_BYTES)?.children()
        }?;
        entries.retain(|entry| !self.assignment.belongs_to_staff(entry));
        Ok(entries)
    }

    /// The entries that could each be a student's.
    fn containers<'n>(&self, entries: &'n [Node]) -> Vec<&'n Node> {
        let is_folder = |entry: &&Node| match entry.kind {
            NodeKind::Link => entry.path_on_disk().is_some_and(Path::is_dir),
            kind => kind == NodeKind::Folder,
        };
        let folders: HashSet<_> =
            entries.iter().filter(is_folder).map(|entry| &*entry.name).collect();
        let is_unzipped = |entry: &Node| {
            Path::new(&entry.name).file_stem().is_some_and(|stem| folders.contains(stem))
        };
        // An editor's settings, or the folder that the key is kept in.
        let is_furniture = |entry: &Node| {
            let holds = |own: &Path| entry.path_on_disk().is_some_and(|path| own.starts_with(path));
            let is_hidden = entry.name.as_encoded_bytes().starts_with(b".");
            (is_hidden || self.assignment.staff.iter().any(|own| holds(own)))
                && !self.has_work(entry)
        };
        let containers = entries
            .iter()
            .filter(|entry| is_folder(entry) || (entry.is_archive() && !is_unzipped(entry)));
        containers.filter(|entry| !is_furniture(entry)).collect()
    }

    fn has_work(&self, entry: &Node) -> bool {
        Contents::of(&Submission::of(entry.clone()), self.assignment).has_work(self.assignment)
    }

    /// Whether two submissions have work of the same name, as the folders of one student do not.
    fn share_a_file(&self, class: &[Submission]) -> bool {
        let mut seen = HashSet::new();
        class.iter().any(|submission| {
            let files = Contents::of(submission, self.assignment).files.into_iter();
            let work = files.filter(|file| (self.assignment.is_work)(&file.path));
            let names: HashSet<_> = work.map(|file| folded(&file.path)).collect();
            names.into_iter().any(|name| !seen.insert(name))
        })
    }

    fn warn(&mut self, what: &str) {
        self.warnings.push(format!("{} {what}", self.name));
    }
}
