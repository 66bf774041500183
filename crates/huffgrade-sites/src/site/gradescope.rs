//! Gradescope's `submission_metadata.yml`: whose each folder is.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use huffman_words::printable;
use yaml_rust2::{Yaml, YamlLoader};

use super::label::{Label, number};
use crate::download::node::Node;
use crate::download::submission::Student;
use crate::saved;

pub const FILE_NAME: &str = "submission_metadata.yml";

/// `submission_N`, whose students are in the roster.
pub fn gradescope(name: &str) -> Option<Label<'_>> {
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
            Some(Student { name, id: scalar(&person[":sid"]) })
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
