//! Each output replaces only a file of its own kind, so a wrong name loses nothing.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use huffgrade_sites::{FeedbackZip, Sheet};
use huffman_cli::terminal::shown;
use huffman_cli::{Content, Output, Protected, Target};

use crate::report::{is_a_report, pages};

#[derive(Clone, Copy)]
pub enum OutputKind<'a> {
    Report,
    Sheet(&'a Sheet),
    FeedbackZip,
}

pub fn create(target: &Target, kind: OutputKind<'_>, protected: &Protected) -> Result<Output> {
    let content =
        if matches!(kind, OutputKind::FeedbackZip) { Content::Compressed } else { Content::Report };
    let old = target.path().filter(|path| path.is_file() && !huffman_cli::is_stream(path));
    // Our own check takes the place of the general one.
    let output = Output::create(target, content, old.is_some(), protected)?;
    if let Some(path) = old {
        let (is_same_kind, what) =
            check(kind, path).with_context(|| format!("{}: cannot read", shown(path)))?;
        ensure!(
            is_same_kind,
            "{}: it is not {what}, so it was not replaced; name another file, or remove it first",
            shown(path)
        );
    }
    Ok(output)
}

/// Whether the file is empty or of this kind, and the kind in words.
fn check(kind: OutputKind<'_>, path: &Path) -> io::Result<(bool, &'static str)> {
    let (file, mut old) = (File::open(path)?, Vec::new());
    (&file).take(Sheet::MAX_BYTES).read_to_end(&mut old)?;
    Ok(match kind {
        _ if old.is_empty() => (true, ""),
        OutputKind::Report => {
            (is_a_report(&old), "a report of huffgrade's (a sheet goes after --fill)")
        }
        OutputKind::Sheet(sheet) => {
            (sheet.could_have_written(&old), "such a sheet as is to be written")
        }
        OutputKind::FeedbackZip => {
            (FeedbackZip::could_have_written(file, pages::NAME_IN_A_ZIP), "a zip of feedback pages")
        }
    })
}
