//! Telling a course site's download by its names, and grouping its entries by student.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter::zip;
use std::path::Path;

use huffman_words::{printable, shown};
use itertools::Itertools;

use crate::site::label::{Entry, Label, Part};
use crate::site::{SITES, Site};
use crate::submission::names::{composed, is_document};
use crate::submission::{Contents, Node, NodeKind, Student, Submission, Upload, WantedFiles};

pub struct Download<'a> {
    pub site: &'static Site,
    /// By their names.
    pub submissions: BTreeMap<String, Submission>,
    /// The entries that are not named after a student.
    pub strays: Vec<&'a Node>,
    /// The site's own file, which has not been read.
    pub roster: Option<&'a Node>,
}

/// The download that these entries of one folder are, if they have a site's layout.
pub fn recognise<'a>(entries: &'a [Node], wanted: &WantedFiles<'_>) -> Option<Download<'a>> {
    let names = Vec::from_iter(entries.iter().map(|entry| composed(&entry.name.to_string_lossy())));
    let entry = |(name, node): (_, &Node)| Entry { name, is_folder: node.kind == NodeKind::Folder };
    let named = Vec::from_iter(zip(names.iter().map(String::as_str), entries).map(entry));
    let readings = SITES.iter().map(|&site| (site, (site.read_names)(&named, wanted)));
    let (site, labels) = readings.max_by_key(|(_, labels)| labels.iter().flatten().count())?;
    if !is_a_download(&labels, entries, wanted) {
        return None;
    }

    let (labelled, mut strays): (Vec<_>, Vec<_>) = zip(labels, entries)
        .map(|(label, entry)| label.map(|label| (label, entry)).ok_or(entry))
        .partition_result();
    strays.retain(|entry: &&Node| !SITES.iter().any(|site| is_own_file(entry, site)));
    let by_submission =
        labelled.into_iter().into_group_map_by(|(label, _)| label.submission.clone());
    let submissions =
        by_submission.into_iter().map(|(name, entries)| (name, latest_work(&entries, wanted)));
    let roster = entries.iter().find(|entry| is_own_file(entry, site));
    Some(Download { site, submissions: submissions.collect(), strays, roster })
}

fn is_own_file(entry: &Node, site: &Site) -> bool {
    site.own_file.is_some_and(|name| entry.name == name)
}

/// A name or two can look like a site's by chance, in a student's own folder or a plain class.
fn is_a_download(labels: &[Option<Label<'_>>], entries: &[Node], wanted: &WantedFiles<'_>) -> bool {
    let labelled = labels.iter().flatten().count();
    let unlabelled = zip(labels, entries).filter(|(label, _)| label.is_none());
    let unlabelled = unlabelled.map(|(_, entry)| Path::new(&entry.name));
    let rivals = unlabelled.clone().filter(|name| !is_document(name)).count();
    let has_loose_work = unlabelled.into_iter().any(wanted.is_work);
    let is_a_students = |label: &Label<'_>| match label.part {
        Part::File(original) if label.sequence > 0 => !is_document(original.as_ref()),
        _ => true,
    };
    let is_most = 2 * labelled > entries.len();
    is_most || (labelled > rivals && labels.iter().flatten().any(is_a_students) && !has_loose_work)
}

/// The latest of a student's attempts that may have work, or else the latest.
fn latest_work(entries: &[(Label<'_>, &Node)], wanted: &WantedFiles<'_>) -> Submission {
    let by_time = entries.iter().into_group_map_by(|(label, _)| Reverse(label.attempt));
    let latest_first = by_time.iter().sorted_by_key(|(time, _)| *time);
    let mut attempts = Vec::from_iter(latest_first.map(|(_, entries)| submission(entries)));
    if attempts.len() == 1 {
        return attempts.remove(0);
    }
    let has_work = |attempt: &Submission| Contents::of(attempt, wanted).may_have_work(wanted);
    let later = attempts.iter().position(has_work).unwrap_or(0);
    let (all, mut chosen) = (attempts.len(), attempts.remove(later));
    chosen.notes.push(match all - later {
        _ if later == 0 => format!("The latest of {all} attempts was graded."),
        number => format!("Attempt {number} of {all} was graded, since no later one has any work."),
    });
    chosen
}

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
