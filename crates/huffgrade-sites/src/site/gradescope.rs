//! Gradescope. Its `submission_metadata.yml` says whose each folder is, by the school's ID and the
//! email address, which its own sheet and Canvas's have too.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use huffman_words::printable;
use yaml_rust2::{Yaml, YamlLoader};

use super::label::{Label, Site, number};
use super::plain;
use crate::id::{Id, IdKind};
use crate::saved;
use crate::submission::node::Node;
use crate::submission::upload::Student;
use crate::table::grid::Grid;
use crate::table::layout::Layout;

pub const FILE_NAME: &str = "submission_metadata.yml";

/// `submission_N`, whose students are in the roster.
pub fn label(name: &str) -> Option<Label<'_>> {
    number(name.strip_prefix("submission_")?)?;
    Some(Label { submission: name.into(), student: name.into(), ..Label::default() })
}

/// The submitters of each folder. A folder may have none.
pub fn read(file: &Node) -> Result<BTreeMap<String, Vec<Student>>> {
    let documents = YamlLoader::load_from_str(&saved::text(&file.head(u64::MAX)?))?;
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

fn scalar(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) | Yaml::Real(text) if !text.is_empty() => {
            Some(printable(text.as_bytes()))
        }
        Yaml::Integer(number) => Some(number.to_string()),
        _ => None,
    }
}

pub fn sheet(grid: &Grid) -> Option<Layout> {
    let (id, email) = (grid.headed(&["sid"])?, grid.headed(&["email"])?);
    let mut layout = Layout::of(Site::Gradescope, grid.body.clone());
    layout.add_key(grid, IdKind::SchoolId, Some(id), str::to_owned);
    layout.add_key(grid, IdKind::Email, Some(email), str::to_owned);
    layout.add_names(grid, grid.headed(&["name"]));
    layout.columns = plain::any_column(grid);
    layout.columns.retain(|column| layout.keys.iter().all(|key| key.column != column.index));
    Some(layout)
}
