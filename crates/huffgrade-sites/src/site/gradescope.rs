//! Gradescope. Its `submission_metadata.yml` says whose each folder is, by the school's ID and the
//! email address, which its own sheet and Canvas's have too.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use huffman_words::{printable, saved};
use serde::Deserialize;

use super::definition::{NO_SITE, Site};
use super::label::{Label, number};
use super::plain;
use crate::id::{Id, IdKind};
use crate::submission::{Node, Student, Submission};
use crate::table::{Grid, Importer, Layout};

const ROSTER: &str = "submission_metadata.yml";
const MAX_ROSTER_BYTES: u64 = 64 << 20;

pub const SITE: Site = Site {
    read_names: |entries, _| entries.iter().map(|entry| label(entry.name)).collect(),
    own_file: Some(ROSTER),
    read_roster,
    read_sheet: sheet,
    advice_on_joining: |_, _| "take Gradescope's grades, or Canvas's gradebook with its SIS User ID, and keep submission_metadata.yml in the download",
    feedback_name: Err(
        "Gradescope shows what an autograder writes, so use --format gradescope there",
    ),
    ..NO_SITE
};

/// A submission that has no folder still gets its row.
fn read_roster(file: &Node, class: &mut BTreeMap<String, Submission>) -> Result<(), String> {
    let groups = submitters(file).map_err(|error| {
        let why = printable(format!("{error:#}").as_bytes());
        format!("{ROSTER} cannot be read, so students are named after their folders: {why}")
    })?;
    for (name, students) in groups {
        let Some(first) = students.first().cloned() else { continue };
        class.entry(name.clone()).or_insert(Submission::empty(name, first)).students = students;
    }
    Ok(())
}

/// `submission_N`, whose students are in the roster.
fn label(name: &str) -> Option<Label<'_>> {
    number(name.strip_prefix("submission_")?)?;
    Some(Label { submission: name.into(), student: name.into(), ..Label::default() })
}

#[derive(Deserialize)]
struct Folder {
    #[serde(rename = ":submitters")]
    submitters: Option<Vec<Person>>,
}

#[derive(Deserialize)]
struct Person {
    #[serde(rename = ":name")]
    name: Option<String>,
    #[serde(rename = ":sid")]
    school_id: Option<String>,
    #[serde(rename = ":email")]
    email: Option<String>,
}

impl Person {
    fn student(self) -> Option<Student> {
        let [id, email, name] = [self.school_id, self.email, self.name].map(|text| {
            text.filter(|text| !text.is_empty()).map(|text| printable(text.as_bytes()))
        });
        let known = [(IdKind::SchoolId, &id), (IdKind::Email, &email), (IdKind::FullName, &name)];
        let ids =
            known.iter().filter_map(|(kind, text)| Some(Id::new(*kind, text.as_ref()?))).collect();
        Some(Student { name: name.or(email)?, id, ids })
    }
}

/// The submitters of each folder, from every document of the file. A folder may have none.
fn submitters(file: &Node) -> Result<BTreeMap<String, Vec<Student>>> {
    ensure!(file.size() <= MAX_ROSTER_BYTES, "it is larger than {} MiB", MAX_ROSTER_BYTES >> 20);
    let text = saved::text(&file.head(MAX_ROSTER_BYTES)?)?;
    // The reader's own limits on depth and aliases stay. Those on length would refuse a large class.
    let most = MAX_ROSTER_BYTES as usize;
    let budget = serde_saphyr::budget! { max_events: most, max_nodes: most, max_documents: most };
    let options = serde_saphyr::options! { budget: budget, with_snippet: false };
    let documents: Vec<BTreeMap<String, Option<Folder>>> =
        serde_saphyr::from_str_multiple_with_options(&text, options)?;
    ensure!(documents.iter().any(|folders| !folders.is_empty()), "it lists no submissions");
    let folders = documents.into_iter().flatten().map(|(name, folder)| {
        let people = folder.and_then(|folder| folder.submitters).unwrap_or_default();
        (printable(name.as_bytes()), people.into_iter().filter_map(Person::student).collect())
    });
    Ok(folders.collect())
}

fn sheet(grid: &Grid) -> Option<Layout> {
    let (id, email) = (grid.headed(&["sid"])?, grid.headed(&["email"])?);
    let mut layout = Layout::of(Importer::default(), grid.body.clone());
    layout.add_key(grid, IdKind::SchoolId, Some(id), str::to_owned);
    layout.add_key(grid, IdKind::Email, Some(email), str::to_owned);
    layout.add_names(grid, grid.headed(&["name"]));
    layout.columns = plain::any_column(grid);
    layout.columns.retain(|column| layout.keys.iter().all(|key| key.column != column.index));
    Some(layout)
}
