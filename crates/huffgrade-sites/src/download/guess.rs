//! Whether a folder that has no site's layout is a class, or one student's work.

use std::collections::HashSet;

use itertools::Itertools;

use super::level::Level;
use crate::submission::names::{copy_number, folded};
use crate::submission::{Contents, Node, NodeKind, Submission, WantedFiles};

/// Folders that are part of a project, and not a student's name.
const PROJECT_FOLDERS: [&str; 14] = [
    "src", "source", "main", "test", "tests", "bin", "out", "output", "build", "target", "lib",
    "data", "old", "backup",
];

/// Words by which one student tells copies of their work apart.
const COPY_WORDS: [&str; 14] = [
    "v",
    "ver",
    "version",
    "part",
    "attempt",
    "try",
    "hw",
    "old",
    "new",
    "final",
    "copy",
    "backup",
    "draft",
    "submission",
];

pub enum LayoutGuess {
    /// The level at this depth has a submission for each student.
    Class { depth: usize, is_doubtful: bool },
    /// The top has just one folder, which is named like a student.
    ClassOfOne,
    /// All of it is one submission.
    OneStudent { is_doubtful: bool },
    /// Work lies at this depth, and beside it are folders that look like several students'.
    OneStudentAmongOthers { depth: usize },
}

/// `levels` are the top and each folder or archive that only wraps the next. `is_on_disk` says that
/// the user named a folder, which may be a class of one; an archive is more often just wrapped.
pub fn guess(levels: &[Level], is_on_disk: bool, wanted: &WantedFiles<'_>) -> LayoutGuess {
    let depth = levels.iter().position(Level::has_work_of_its_own).unwrap_or(levels.len() - 1);
    let level = &levels[depth];
    let is_wrapped_on_disk = depth > 0 && is_on_disk;

    let (parts, people): (Vec<_>, Vec<_>) =
        level.containers.iter().partition(|entry| is_part(entry));
    // Counting to two is enough, and opens few archives.
    let count_with_work = |containers: &[&Node]| {
        let has_work = |entry: &&&Node| level.contents_of(entry, wanted).may_have_work(wanted);
        containers.iter().filter(has_work).take(2).count()
    };
    let (parts_with_work, containers_with_work) =
        (count_with_work(&parts), count_with_work(&people));
    let people_with_work = containers_with_work + level.named_files.len();

    let has_several_students = people_with_work > 1;
    let is_folder_of_people =
        depth == 0 && !people.is_empty() && people_with_work >= parts_with_work;
    if level.loose_work.is_empty() && (has_several_students || is_folder_of_people) {
        let has_just_one = people_with_work == 1 || people.len() + level.named_files.len() == 1;
        let is_doubtful =
            has_just_one || people.is_empty() || parts_with_work > 0 || is_wrapped_on_disk;
        return LayoutGuess::Class { depth, is_doubtful };
    }
    if has_several_students && share_a_name(&level.submissions(), wanted) {
        return LayoutGuess::OneStudentAmongOthers { depth };
    }
    let is_a_person = |only: &Node| only.kind == NodeKind::Folder && !is_part(only);
    if is_wrapped_on_disk && is_a_person(&levels[0].containers[0]) {
        return LayoutGuess::ClassOfOne;
    }
    let is_doubtful = containers_with_work + parts_with_work > 0 || is_wrapped_on_disk;
    LayoutGuess::OneStudent { is_doubtful }
}

/// Whether a folder in a class has the same work under several names that could be people's.
pub fn holds_students(level: &Level, wanted: &WantedFiles<'_>) -> bool {
    let mut people = level.submissions();
    let names = Vec::from_iter(people.iter().map(|person| person.students[0].name.to_lowercase()));
    people.retain(|person| {
        let name = person.students[0].name.to_lowercase();
        let mut words = name.split(|found: char| !found.is_alphabetic());
        let is_a_copy = words.any(|word| COPY_WORDS.contains(&word))
            || names.iter().any(|other| copy_number(&name, other).is_some_and(|number| number > 0));
        !is_a_copy && !PROJECT_FOLDERS.contains(&&*name)
    });
    share_a_name(&people, wanted)
}

fn is_part(entry: &Node) -> bool {
    PROJECT_FOLDERS.contains(&&*folded(entry.name.as_ref()))
}

/// Whether two submissions have work of the same name, as the folders of one student seldom do.
pub fn share_a_name(class: &[Submission], wanted: &WantedFiles<'_>) -> bool {
    let names = class.iter().flat_map(|submission| {
        let contents = Contents::of(submission, wanted);
        HashSet::<_>::from_iter(contents.work(wanted).map(|file| folded(&file.path)))
    });
    names.duplicates().next().is_some()
}
