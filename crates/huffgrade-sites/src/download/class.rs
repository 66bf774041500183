//! From what the user named to its submissions, with a warning for all that is in none of them.

use std::path::Path;

use anyhow::{Context, Result, bail};
use huffman_words::shown;

use super::guess::{LayoutGuess, guess, holds_students, share_a_name};
use super::level::Level;
use super::recognise::recognise;
use crate::site::Site;
use crate::submission::archive::Budget;
use crate::submission::names::is_document;
use crate::submission::{Contents, Node, NodeKind, Student, Submission, WantedFiles};

const MAX_WRAPPERS: usize = 8;
/// A longer warning would be shortened, and lose names.
const NAMES_IN_A_WARNING: usize = 3;

/// How many submissions the user has said there are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expect {
    /// Whatever it looks like.
    Any,
    /// One, unless it plainly is a class.
    One,
    /// One, whatever it looks like.
    Single,
}

/// Everyone who has something in a download.
#[derive(Default)]
pub struct Class {
    /// In the order of their names.
    pub submissions: Vec<Submission>,
    /// About what is in no submission, and about guesses at the layout.
    pub warnings: Vec<String>,
    /// Whether something that a warning names may be the work of a student who has no row.
    pub may_lack_a_student: bool,
    /// None for plain folders.
    pub(crate) site: Option<&'static Site>,
}

struct Finder<'a> {
    name: String,
    expect: Expect,
    wanted: &'a WantedFiles<'a>,
    class: Class,
}

impl Class {
    /// Finds the submissions in a folder or an archive.
    pub fn at(path: &Path, expect: Expect, wanted: &WantedFiles<'_>) -> Result<Class> {
        let mut finder = Finder { name: shown(path), expect, wanted, class: Class::default() };
        finder.find(Node::at(path)).with_context(|| format!("{}: cannot read", shown(path)))?;
        Ok(finder.class)
    }

    /// A class of one, who has handed in just the file of this name.
    pub fn of_one_file(name: &str) -> Class {
        let submission = Submission::empty(name.into(), Student::named(name));
        Class { submissions: vec![submission], ..Class::default() }
    }

    /// The students of each submission in turn.
    pub fn students(&self) -> impl Iterator<Item = &Student> {
        self.submissions.iter().flat_map(|submission| &submission.students)
    }
}

impl Finder<'_> {
    fn find(&mut self, mut root: Node) -> Result<()> {
        if root.kind == NodeKind::File && !root.is_archive(self.wanted.own_signature) {
            root = root.unpacked_within(&mut Budget::of_a_download())?;
        }
        if self.expect == Expect::Single {
            self.class.submissions.push(Submission::of(root));
            return Ok(());
        }
        // The top, and each folder or archive that only wraps the next.
        let mut levels: Vec<Level> = Vec::new();
        let mut entries = self.entries(&root, Budget::of_a_download())?;
        loop {
            if let Some(mut download) = recognise(&entries, self.wanted) {
                // Only here is a roster read, so one that a student hands in never is.
                let read =
                    |file| (download.site.read_roster)(file, &mut download.submissions).err();
                self.class.warnings.extend(download.roster.and_then(read));
                self.class.site = Some(download.site);
                self.class.submissions = download.submissions.into_values().collect();
                self.leave_out(levels.iter().flat_map(Level::files).chain(download.strays));
                return Ok(());
            }
            let level = Level::of(&entries, self.wanted);
            let wrapper = if levels.len() < MAX_WRAPPERS { level.wrapper() } else { None };
            let inside =
                wrapper.and_then(|wrapper| self.entries(wrapper, Budget::of_a_download()).ok());
            levels.push(level);
            let Some(inside) = inside else { break };
            entries = inside;
        }
        self.take_plain(root, &levels);
        Ok(())
    }

    fn take_plain(&mut self, root: Node, levels: &[Level]) {
        const AS_ONE: &str = "was graded as one student's work, which --single confirms; a class \
                              has nothing at its top but a folder for each student";
        const IF_ONE: &str = "if it is one student's work, add --single";
        match guess(levels, root.kind == NodeKind::Folder, self.wanted) {
            LayoutGuess::Class { depth, is_doubtful } if self.may_be_a_class(&levels[depth]) => {
                if is_doubtful {
                    self.warn(&format!("was graded as a class; {IF_ONE}"));
                }
                return self.take_class(&levels[..=depth]);
            }
            LayoutGuess::ClassOfOne if self.expect == Expect::Any => {
                self.warn(&format!("was graded as a class of one; {IF_ONE}"));
                return self.take_class(&levels[..1]);
            }
            LayoutGuess::OneStudent { is_doubtful: true } => self.warn(AS_ONE),
            LayoutGuess::OneStudentAmongOthers { depth } => {
                self.warn(AS_ONE);
                let names = levels[depth].submissions().into_iter().map(|other| other.name);
                self.name_all("these may be other students', and have no row", names.collect());
                self.class.may_lack_a_student = true;
            }
            _ => {}
        }
        self.class.submissions.push(Submission::of(root));
    }

    fn may_be_a_class(&self, level: &Level) -> bool {
        self.expect == Expect::Any || share_a_name(&level.submissions(), self.wanted)
    }

    /// The last of `levels` has the students, and the others wrap it.
    fn take_class(&mut self, levels: &[Level]) {
        let (class, wrappers) = levels.split_last().expect("the top is a level");
        self.class.submissions = class.submissions();
        self.leave_out(wrappers.iter().flat_map(Level::files).chain(&class.others));

        let downloads = class.containers.iter().filter(|entry| self.is_a_download(entry));
        let names = Vec::from_iter(downloads.map(|entry| shown(entry.name.as_ref())));
        self.class.may_lack_a_student |= !names.is_empty();
        self.name_all("graded as one student's, but holds several; grade it by itself", names);

        for container in &class.containers {
            let Some(level) = self.students_in(container) else { continue };
            let (name, students) = (shown(container.name.as_ref()), level.submissions());
            self.class.submissions.retain(|submission| submission.name != name);
            for student in students {
                let name = format!("{name}/{}", student.name);
                self.class.submissions.push(Submission { name, ..student });
            }
            self.class.warnings.push(format!(
                "{name} holds several students' work, and each was graded; if it is one student's, leave one copy in it"
            ));
            self.leave_out(&level.others);
        }
    }

    /// The entries of a folder such as `late`, which is not one student's but holds several.
    fn students_in(&self, container: &Node) -> Option<Level> {
        let entries = self.entries(container, Budget::of_a_student()).ok()?;
        let is_a_download = || recognise(&entries, self.wanted).is_some();
        let level =
            (entries.len() > 1 && !is_a_download()).then(|| Level::of(&entries, self.wanted))?;
        // Searching it as one student's first keeps all its archives within one budget.
        let is_within_limits =
            || Contents::within(container, self.wanted).complete_search().is_ok();
        let has_several =
            level.containers.len() + level.named_files.len() > 1 && level.loose_work.is_empty();
        (has_several && is_within_limits() && holds_students(&level, self.wanted)).then_some(level)
    }

    fn is_a_download(&self, container: &Node) -> bool {
        let entries = self.entries(container, Budget::of_a_student()).unwrap_or_default();
        recognise(&entries, self.wanted).is_some_and(|found| found.submissions.len() > 1)
    }

    fn entries(&self, node: &Node, mut budget: Budget) -> Result<Vec<Node>> {
        let mut entries = match node.kind {
            NodeKind::Folder => node.children()?,
            NodeKind::File => node.unpacked_within(&mut budget)?.children()?,
            _ => bail!("it is no folder or archive"),
        };
        entries.retain(|entry| !self.wanted.belongs_to_staff(entry));
        Ok(entries)
    }

    fn leave_out<'n>(&mut self, strays: impl IntoIterator<Item = &'n Node>) {
        let strays = Vec::from_iter(strays);
        self.class.may_lack_a_student |= strays.iter().any(|stray| self.could_hold_work(stray));
        let names = strays.iter().map(|stray| shown(stray.name.as_ref())).collect();
        self.name_all("not named after a student, and so not graded", names);
    }

    fn could_hold_work(&self, entry: &Node) -> bool {
        let could_be_work = |name: &Path| (self.wanted.is_work)(name) || !is_document(name);
        if entry.kind != NodeKind::Folder {
            return could_be_work(entry.name.as_ref());
        }
        let contents = Contents::within(entry, self.wanted);
        !contents.notes.is_empty() || contents.files.iter().any(|file| could_be_work(&file.path))
    }

    fn name_all(&mut self, what: &str, names: Vec<String>) {
        let warnings = names.chunks(NAMES_IN_A_WARNING).map(|names| names.join(", "));
        self.class.warnings.extend(warnings.map(|names| format!("{what}: {names}")));
    }

    fn warn(&mut self, what: &str) {
        self.class.warnings.push(format!("{} {what}", self.name));
    }
}
