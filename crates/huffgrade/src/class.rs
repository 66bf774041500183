//! What the SUBMISSION argument names: one file, one student's folder, or a class.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use huffman_cli::{Usage, is_standard_stream, terminal};

use crate::Args;
use crate::reference::Reference;
use crate::report::Format;
use crate::submission::{Submission, has_extension, is_clutter, is_named};

pub fn submissions(args: &Args, references: &[Reference]) -> Result<Vec<Submission>> {
    let path = &args.submission;
    if !path.is_dir() {
        let is_code = has_extension(path, "code") || is_standard_stream(path);
        ensure!(is_code || path.exists(), "{}: no such file or folder", terminal::shown(path));
        let named = references.iter().position(|reference| is_named(path, &reference.file_name));
        let reference = named.or((references.len() == 1).then_some(0));
        let reference = reference
            .with_context(|| format!("{}: no reference has that name", terminal::shown(path)))?;
        return Ok(vec![Submission::of_file(path, reference)]);
    }

    let entries = fs::read_dir(path)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut entries = entries.with_context(|| format!("{}: cannot read", terminal::shown(path)))?;
    entries.sort();
    let key = args.reference.as_deref().and_then(|reference| reference.canonicalize().ok());
    let is_key = |entry: &Path| {
        key.as_ref().is_some_and(|key| {
            key.file_name() == entry.file_name()
                && entry.canonicalize().is_ok_and(|entry| entry == *key)
        })
    };
    entries.retain(|entry| !is_clutter(entry) && !is_key(entry));
    let (folders, files): (Vec<_>, Vec<_>) = entries.into_iter().partition(|entry| entry.is_dir());

    let whole = || vec![Submission::of_folder(path, &path.canonicalize().unwrap_or(path.clone()))];
    let holds_files = files
        .iter()
        .any(|file| references.iter().any(|reference| is_named(file, &reference.file_name)));
    if args.single || holds_files || folders.is_empty() {
        return Ok(whole());
    }
    let class: Vec<_> = folders.iter().map(|folder| Submission::of_subfolder(folder)).collect();
    if args.format != Format::Gradescope {
        return Ok(class);
    }
    if references.iter().any(|reference| {
        class.iter().filter(|submission| submission.has(&reference.file_name)).count() > 1
    }) {
        bail!(Usage(format!(
            "--format gradescope is for one submission, but {} looks like a class; if it is one, add --single",
            terminal::shown(path)
        )));
    }
    Ok(whole())
}
