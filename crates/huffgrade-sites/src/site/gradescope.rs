//! Gradescope. Its `submission_metadata.yml` says whose each folder is, by the school's ID and the
//! email address, which its own sheet and Canvas's have too.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result, ensure};
use huffman_words::printable;
use yaml_rust2::parser::Parser;
use yaml_rust2::{Event, Yaml, YamlLoader};

use super::label::{Entry, Label, number};
use super::plain;
use super::site_trait::{FeedbackNamer, Site};
use crate::id::{Id, IdKind};
use crate::saved;
use crate::submission::contents::WantedFiles;
use crate::submission::node::Node;
use crate::submission::upload::{Student, Submission};
use crate::table::grid::Grid;
use crate::table::layout::{Importer, Layout};

const ROSTER: &str = "submission_metadata.yml";
const MAX_ROSTER_BYTES: u64 = 64 << 20;
const MAX_ROSTER_DEPTH: usize = 64;
/// About what a value takes in memory, besides its text.
const VALUE_BYTES: usize = 64;

pub struct Gradescope;

impl Site for Gradescope {
    fn read_names<'a>(&self, entries: &[Entry<'a>], _: &WantedFiles<'_>) -> Vec<Option<Label<'a>>> {
        entries.iter().map(|entry| label(entry.name)).collect()
    }

    fn own_file(&self) -> Option<&'static str> {
        Some(ROSTER)
    }

    /// A submission that has no folder still gets its row.
    fn read_roster(
        &self,
        file: &Node,
        class: &mut BTreeMap<String, Submission>,
    ) -> Result<(), String> {
        let groups = submitters(file).map_err(|error| {
            let why = printable(format!("{error:#}").as_bytes());
            format!("{ROSTER} cannot be read, so students are named after their folders: {why}")
        })?;
        for (name, students) in groups {
            let Some(first) = students.first().cloned() else { continue };
            let submission =
                class.entry(name.clone()).or_insert_with(|| Submission::empty(name, first));
            submission.students = students;
        }
        Ok(())
    }

    fn read_sheet(&self, grid: &Grid) -> Option<Layout> {
        sheet(grid)
    }

    fn advice_on_joining(&self, _: Option<IdKind>, _: bool) -> &'static str {
        "take Gradescope's grades, or Canvas's gradebook with its SIS User ID, and keep submission_metadata.yml in the download"
    }

    fn feedback_namer(&self) -> Result<FeedbackNamer, &'static str> {
        Err("Gradescope shows what an autograder writes, so use --format gradescope there")
    }
}

/// `submission_N`, whose students are in the roster.
fn label(name: &str) -> Option<Label<'_>> {
    number(name.strip_prefix("submission_")?)?;
    Some(Label { submission: name.into(), student: name.into(), ..Label::default() })
}

/// The submitters of each folder. A folder may have none.
fn submitters(file: &Node) -> Result<BTreeMap<String, Vec<Student>>> {
    ensure!(file.size() <= MAX_ROSTER_BYTES, "it is larger than {} MiB", MAX_ROSTER_BYTES >> 20);
    let bytes = file.head(MAX_ROSTER_BYTES)?;
    let text = saved::text(&bytes);
    check_limits(&text)?;
    let documents = YamlLoader::load_from_str(&text)?;
    let folders = documents.first().and_then(Yaml::as_hash).context("it lists no submissions")?;
    let submitters = |details: &Yaml| {
        let list = details[":submitters"].as_vec().map_or(&[][..], Vec::as_slice);
        let student = |person: &Yaml| {
            let name = scalar(&person[":name"]).or_else(|| scalar(&person[":email"]))?;
            let known = [
                (IdKind::SchoolId, ":sid"),
                (IdKind::Email, ":email"),
                (IdKind::FullName, ":name"),
            ];
            let ids = known
                .iter()
                .filter_map(|&(kind, field)| Some(Id::new(kind, &scalar(&person[field])?)));
            Some(Student { name, id: scalar(&person[":sid"]), ids: ids.collect() })
        };
        list.iter().filter_map(student).collect()
    };
    Ok(folders
        .iter()
        .filter_map(|(name, details)| Some((scalar(name)?, submitters(details))))
        .collect())
}

/// The loader calls itself for each level, and copies all that an anchor or an alias stands for.
fn check_limits(text: &str) -> Result<()> {
    let mut parser = Parser::new_from_str(text);
    // The anchor of each open list or map with the size before it, and the size of each anchor's value.
    let (mut open, mut sizes) = (Vec::new(), HashMap::new());
    let (mut size, mut copied) = (0, 0);
    loop {
        let closed = match parser.next_token()?.0 {
            Event::StreamEnd => return Ok(()),
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((anchor, size));
                size += VALUE_BYTES;
                None
            }
            Event::SequenceEnd | Event::MappingEnd => open.pop(),
            Event::Scalar(value, _, anchor, _) => {
                let before = size;
                size += VALUE_BYTES + value.len();
                Some((anchor, before))
            }
            Event::Alias(anchor) => {
                let more = sizes.get(&anchor).copied().unwrap_or(0);
                (size, copied) = (size + more, copied + more);
                None
            }
            _ => None,
        };
        if let Some((anchor @ 1.., before)) = closed {
            sizes.insert(anchor, size - before);
            copied += size - before;
        }
        ensure!(open.len() <= MAX_ROSTER_DEPTH, "it nests more than {MAX_ROSTER_DEPTH} deep");
        ensure!(
            copied as u64 <= MAX_ROSTER_BYTES,
            "its aliases stand for more than {} MiB",
            MAX_ROSTER_BYTES >> 20
        );
    }
}

fn scalar(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) | Yaml::Real(text) if !text.is_empty() => {
            Some(printable(text.as_bytes()))
        }
        Yaml::Integer(number) => Some(number.to_string()),
        _ => None,
    }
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
