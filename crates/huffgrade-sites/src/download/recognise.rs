//! Telling a course site's download by its names, and grouping its entries by student.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use huffman_words::{counted, printable, shown};

use crate::site::label::{Entry, Label, Part};
use crate::site::{SITES, Site};
use crate::submission::names::{composed, is_document};
use crate::submission::{Contents, Node, NodeKind, Student, Submission, Upload, WantedFiles};

pub struct Download {
    pub site: &'static Site,
    /// By their names.
    pub submissions: BTreeMap<String, Submission>,
    /// The entries that are not named after a student.
    pub strays: Vec<Node>,
    /// The site's own file, which has not been read.
    pub roster: Option<Node>,
}

/// The download that these entries of one folder are, if they have a site's layout.
pub fn recognise(entries: &[Node], wanted: &WantedFiles<'_>) -> Option<Download> {
    let names = Vec::from_iter(entries.iter().map(|entry| composed(&entry.name.to_string_lossy())));
    let named = names.iter().zip(entries);
    let named = Vec::from_iter(
        named.map(|(name, node)| Entry { name, is_folder: node.kind == NodeKind::Folder }),
    );
    let readings = SITES.iter().map(|&site| (site, (site.read_names)(&named, wanted)));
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
    let submissions =
        by_submission.into_iter().map(|(name, entries)| (name, latest_work(&entries, wanted)));
    let roster = entries.iter().find(|entry| is_own_file(entry, site)).cloned();
    Some(Download { site, submissions: submissions.collect(), strays, roster })
}

fn is_own_file(entry: &Node, site: &Site) -> bool {
    site.own_file.is_some_and(|name| entry.name == name)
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

/// The latest of a student's attempts that may have work, or else the latest.
fn latest_work(entries: &[(Label<'_>, &Node)], wanted: &WantedFiles<'_>) -> Submission {
    let times = BTreeSet::from_iter(entries.iter().map(|(label, _)| label.attempt));
    let mut attempts = Vec::from_iter(times.iter().rev().map(|&time| {
        submission(&Vec::from_iter(entries.iter().filter(|(label, _)| label.attempt == time)))
    }));
    if attempts.len() == 1 {
        return attempts.remove(0);
    }
    let has_work = |attempt: &Submission| Contents::of(attempt, wanted).may_have_work(wanted);
    let later = attempts.iter().position(has_work).unwrap_or(0);
    let (mut chosen, all) = (attempts.remove(later), times.len());
    chosen.notes.push(match later {
        0 => format!("The latest of {} was graded.", counted(all as u64, "attempt")),
        _ => {
            format!("Attempt {} of {all} was graded, since no later one has any work.", all - later)
        }
    });
    chosen
}

/// The submission that has these entries.
fn submission(entries: &[&(Label<'_>, &Node)]) -> Submission {
    let first = &entries[0].0;
    let id = first.id.map(|id| printable(id.as_bytes()));
    let student = Student { name: printable(first.student.as_bytes()), id, ids: first.ids.clone() };
    let mut submission = Submission::empty(printable(first.submission.as_bytes()), student);
    for &&(ref label, entry) in entries {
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
    submission
}
