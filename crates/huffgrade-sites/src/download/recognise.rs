//! Telling a course site's download by its names, and grouping its entries by student.

use std::collections::BTreeMap;
use std::path::Path;

use huffman_words::{counted, printable, shown};

use crate::site::label::{Entry, Label, Part};
use crate::site::{SITES, Site};
use crate::submission::contents::WantedFiles;
use crate::submission::names::{composed, is_document};
use crate::submission::node::{Node, NodeKind};
use crate::submission::upload::{Student, Submission, Upload};

pub struct Download {
    pub site: &'static dyn Site,
    pub submissions: Vec<Submission>,
    /// The entries that are not named after a student.
    pub strays: Vec<Node>,
    pub warnings: Vec<String>,
}

/// The download that these entries of one folder are, if they have a site's layout.
pub fn recognise(entries: &[Node], wanted: &WantedFiles<'_>) -> Option<Download> {
    let names = Vec::from_iter(entries.iter().map(|entry| composed(&entry.name.to_string_lossy())));
    let named = names.iter().zip(entries);
    let named = Vec::from_iter(
        named.map(|(name, node)| Entry { name, is_folder: node.kind == NodeKind::Folder }),
    );
    let readings = SITES.iter().map(|&site| (site, site.read_names(&named, wanted)));
    let (site, labels) = readings.max_by_key(|(_, labels)| labels.iter().flatten().count())?;
    if !is_a_download(&labels, entries, wanted) {
        return None;
    }

    let (mut by_submission, mut strays) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for (label, entry) in labels.into_iter().zip(entries) {
        match label {
            Some(label) => {
                by_submission.entry(label.submission.clone()).or_default().push((label, entry))
            }
            None if SITES.iter().any(|&site| is_own_file(entry, site)) => {}
            None => strays.push(entry.clone()),
        }
    }
    let mut class: BTreeMap<_, _> =
        by_submission.into_iter().map(|(name, entries)| (name, submission(entries))).collect();
    let roster = entries.iter().find(|entry| is_own_file(entry, site));
    let warnings =
        Vec::from_iter(roster.and_then(|roster| site.read_roster(roster, &mut class).err()));
    Some(Download { site, submissions: class.into_values().collect(), strays, warnings })
}

fn is_own_file(entry: &Node, site: &dyn Site) -> bool {
    site.own_file().is_some_and(|name| entry.name == name)
}

/// A name or two can look like a site's by chance, in a student's own folder or a plain class.
fn is_a_download(labels: &[Option<Label<'_>>], entries: &[Node], wanted: &WantedFiles<'_>) -> bool {
    let labelled = labels.iter().flatten().count();
    let unlabelled = labels.iter().zip(entries).filter(|(label, _)| label.is_none());
    let rivals = unlabelled.filter(|(_, entry)| !is_document(entry.name.as_ref())).count();
    let is_a_students = |label: &Label<'_>| match label.part {
        Part::File(original) if label.sequence > 0 => !is_document(original.as_ref()),
        _ => true,
    };
    let has_loose_work = (labels.iter().zip(entries))
        .any(|(label, entry)| label.is_none() && (wanted.is_work)(entry.name.as_ref()));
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
