//! The check before a file is replaced. Unless the old file is of the kind that is being written,
//! the user has mixed up the file names.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use huffman_core::format::Format;

use super::content::Content;
use super::staged::Staged;
use crate::command_line;
use crate::kind::{Kind, could_be_source, head_of, is_named};

/// A file that the user named as the output, and that is there already.
pub(super) struct Replacing {
    pub path: PathBuf,
    pub content: Content,
    pub inputs: Vec<PathBuf>,
}

impl Replacing {
    /// Fails if the whole `new` file may not take the old one's place.
    pub fn check(&self, new: &mut Staged) -> Result<()> {
        let way_out = if command_line::has_force_flag() { "add -f" } else { "remove it first" };
        let old_head = File::open(&self.path).and_then(head_of);
        let old_head = old_head
            .with_context(|| format!("its kind cannot be read; to replace it, {way_out}"))?;
        let new_head = new.head()?;
        let (old_kind, new_kind) =
            (Kind::of(&old_head, &self.path), Kind::of(&new_head, Path::new("")));
        let is_same_kind = match (self.content, old_kind) {
            (_, Kind::Empty) | (Content::Code, Kind::Code) => true,
            (Content::Code, _) => false,
            (Content::Encoded, _) => is_encoded(&self.path, old_kind),
            (_, Kind::Compressed(_)) => matches!(new_kind, Kind::Compressed(_)),
            // Whatever was encoded counts as a text when it is decoded.
            (Content::Decoded, Kind::Text) => true,
            (Content::Decoded, Kind::Source) => {
                new_kind == Kind::Text && could_be_source(&new_head)
            }
            (Content::Report, Kind::Text) => is_markup(&old_head) == is_markup(&new_head),
            _ => old_kind == new_kind,
        };
        if is_same_kind || new.repeats_target() {
            return Ok(());
        }
        let (new_words, extension) = match (self.content, new_kind) {
            (Content::Code, _) => (Kind::Code.words(), "code"),
            (Content::Encoded, _) => ("a .short file".into(), "short"),
            (Content::Report, _) if is_markup(&new_head) => ("a page".into(), "html"),
            (_, Kind::Compressed(Format::Zip)) => (new_kind.words(), "zip"),
            (_, Kind::Compressed(Format::Hzip)) => (new_kind.words(), "hzip"),
            (_, Kind::Compressed(_)) => (new_kind.words(), "gz"),
            _ => (new_kind.words(), "new"),
        };
        bail!(
            "it seems to be {}, so it was not replaced by {new_words}; you may have meant `{}`; to replace it, {way_out}",
            old_kind.words(),
            self.likely_command(old_kind, extension),
        )
    }

    /// Swaps the output with the input if each has the other's kind, and else names another output.
    fn likely_command(&self, old_kind: Kind, extension: &str) -> String {
        let output = &*self.path;
        let input = self.inputs.first().map_or(output, PathBuf::as_path);
        let is_what_we_write = |kind| match self.content {
            Content::Code => kind == Kind::Code,
            Content::Encoded => is_encoded(input, kind),
            Content::Compressed => matches!(kind, Kind::Compressed(_)),
            Content::Decoded | Content::Report => false,
        };
        let is_swapped = matches!(old_kind, Kind::Text | Kind::Source)
            && input.is_file()
            && Kind::of_file(input).is_ok_and(is_what_we_write);
        let stem = if input.is_file() { input } else { output };
        let files = Vec::from_iter(self.inputs.iter().map(PathBuf::as_path).chain([output]));
        command_line::rewritten(&files, |argument: &Path| match is_swapped {
            true if argument == input => output.into(),
            true if argument == output => input.into(),
            false if argument == output => stem.with_extension(extension),
            _ => argument.into(),
        })
    }
}

fn is_encoded(path: &Path, kind: Kind) -> bool {
    kind == Kind::Unknown || is_named(path, "short")
}

/// Whether it is a page or a drawing.
fn is_markup(head: &[u8]) -> bool {
    head.trim_ascii_start().starts_with(b"<")
}
