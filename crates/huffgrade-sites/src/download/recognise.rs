//! Telling a course site's download by its names, and grouping its entries by student.

use std::collections::BTreeMap;
use std::path::Path;

use huffman_words::{counted, printable, shown};

use crate::site::label::{Label, Part, Site};
use crate::site::{blackboard, brightspace, canvas, gradescope, moodle};
use crate::submission::contents::Assignment;
use crate::submission::names::{composed, is_document};
use crate::submission::node::{Node, NodeKind};
use crate::submission::upload::{Student, Submission, Upload};

/// What a site writes beside the students' entries.
const SITES_OWN_FILES: [&str; 2] = [gradescope::FILE_NAME, "index.html"];

type Labels<'a> = Vec<Option<Label<'a>>>;

pub struct Download {
    pub site: Site,
    pub submissions: Vec<Submission>,
    /// The entries that are not named after a student.
    pub strays: Vec<Node>,
    pub warnings: Vec<String>,
}

/// The download that these entries of one folder are, if they have a site's layout.
pub fn recognise(entries: &[Node], assignment: &Assignment<'_>) -> Option<Download> {
    let names = Vec::from_iter(entries.iter().map(|entry| composed(&entry.name.to_string_lossy())));
    let names = Vec::from_iter(names.iter().map(String::as_str));
    let has_a_file = |labels: &Labels<'_>| {
        labels
            .iter()
            .zip(entries)
            .any(|(label, entry)| label.is_some() && entry.kind != NodeKind::Folder)
    };
    let (site, labels) = best_labels(&names, has_a_file, assignment.is_asked_for);
    if !is_a_download(&labels, entries, assignment) {
        return None;
    }

    let (mut by_submission, mut strays) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for (label, entry) in labels.into_iter().zip(entries) {
        match label {
            Some(label) => {
                by_submission.entry(label.submission.clone()).or_default().push((label, entry))
            }
            None if SITES_OWN_FILES.iter().any(|own| entry.name == *own) => {}
            None => strays.push(entry.clone()),
        }
    }
    let mut class: BTreeMap<_, _> =
        by_submission.into_iter().map(|(name, entries)| (name, submission(entries))).collect();
    let roster = entries.iter().find(|entry| entry.name == gradescope::FILE_NAME);
    let warnings = Vec::from_iter(roster.and_then(|roster| enrol(&mut class, roster).err()));
    Some(Download { site, submissions: class.into_values().collect(), strays, warnings })
}

/// The site that explains the most names, with its labels. Canvas's names are the least special, so
/// it must explain more than any other.
fn best_labels<'a>(
    names: &[&'a str],
    has_a_file: impl Fn(&Labels<'a>) -> bool,
    is_asked_for: &dyn Fn(&Path) -> bool,
) -> (Site, Labels<'a>) {
    let each =
        |layout: fn(&str) -> Option<Label<'_>>| names.iter().map(|name| layout(name)).collect();
    let mut canvas = canvas::labels(names, is_asked_for);
    // Canvas delivers files, and a class of plain folders may be named much as it names those.
    if !has_a_file(&canvas) {
        canvas.fill(None);
    }
    let sites = [
        (Site::Canvas, canvas),
        (Site::Brightspace, each(brightspace::label)),
        (Site::Blackboard, blackboard::labels(names)),
        (Site::Moodle, moodle::labels(names)),
        (Site::Gradescope, each(gradescope::label)),
    ];
    sites
        .into_iter()
        .max_by_key(|(_, labels)| labels.iter().flatten().count())
        .expect("there are sites")
}

/// A name or two can look like a site's by chance, in a student's own folder or a plain class.
fn is_a_download(
    labels: &[Option<Label<'_>>],
    entries: &[Node],
    assignment: &Assignment<'_>,
) -> bool {
    let labelled = labels.iter().flatten().count();
    let unlabelled = labels.iter().zip(entries).filter(|(label, _)| label.is_none());
    let rivals = unlabelled.filter(|(_, entry)| !is_document(entry.name.as_ref())).count();
    let is_a_students = |label: &Label<'_>| match label.part {
        Part::File(original) if label.sequence > 0 => !is_document(original.as_ref()),
        _ => true,
    };
    let has_loose_work = (labels.iter().zip(entries))
        .any(|(label, entry)| label.is_none() && (assignment.is_work)(entry.name.as_ref()));
    let is_most = 2 * labelled > entries.len();
    is_most || (labelled > rivals && labels.iter().flatten().any(is_a_students) && !has_loose_work)
}

/// The submission that has these entries.
fn submission(mut entries: Vec<(Label<'_>, &Node)>) -> Submission {
    let mut attempts = Vec::from_iter(entries.iter().map(|(label, _)| label.attempt));
    attempts.sort();
    attempts.dedup();
    entries.retain(|(label, _)| Some(&label.attempt) == attempts.last());

    let first = &entries[0].0;
    let id = first.id.map(|id| printable(id.as_bytes()));
    let student = Student { name: printable(first.student.as_bytes()), id, ids: first.ids.clone() };
    let mut submission = Submission::empty(printable(first.submission.as_bytes()), student);
    for (label, entry) in entries {
        submission.late |= label.late;
        match label.part {
            Part::File(original) => {
                submission.uploads.push(Upload::named(entry.clone(), original, label.sequence))
            }
            Part::Folder => {
                // A submission is named after its first folder, which holds the files.
                if submission.uploads.is_empty() {
                    submission.name = shown(Path::new(&entry.name));
                }
                submission.uploads.push(Upload::whole(entry.clone()));
            }
            Part::Receipt => {}
        }
    }
    if attempts.len() > 1 {
        let attempts = counted(attempts.len() as u64, "attempt");
        submission.notes.push(format!("The latest of {attempts} was graded."));
    }
    submission
}

/// Gives each of Gradescope's submissions its students. One without a folder still gets its row.
fn enrol(class: &mut BTreeMap<String, Submission>, roster: &Node) -> Result<(), String> {
    let groups = gradescope::read(roster).map_err(|error| {
        let why = printable(format!("{error:#}").as_bytes());
        format!(
            "{} cannot be read, so students are named after their folders: {why}",
            gradescope::FILE_NAME
        )
    })?;
    for (name, students) in groups {
        let Some(first) = students.first().cloned() else { continue };
        let submission =
            class.entry(name.clone()).or_insert_with(|| Submission::empty(name, first));
        submission.students = students;
    }
    Ok(())
}
