//! The check before a file is replaced. If the old file is plainly of another kind than the new
//! one, the user has mixed up the file names.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use huffman_core::format::code_file;

use super::content::Content;
use super::staged::Staged;
use crate::command_line;
use crate::kind::{Kind, could_be_source};

/// A file that the user named as the output, and that is there already.
pub(super) struct Replacing {
    pub path: PathBuf,
    pub content: Content,
    pub inputs: Vec<PathBuf>,
}

impl Replacing {
    /// Fails if the whole `new` file may not take the old one's place.
    pub fn check(&self, new: &mut Staged) -> Result<()> {
        let Some(old_kind) = Kind::of_file(&self.path) else { return Ok(()) };
        let head = new.head()?;
        let new_kind = self.kind_of_new(&head);
        // Whatever was encoded counts as a text when it is decoded.
        let is_decoded_again = self.content == Content::Decoded
            && match old_kind {
                Kind::Text => true,
                Kind::Source => new_kind == Kind::Text && could_be_source(&head),
                _ => false,
            };
        if new_kind.is_like(old_kind) || is_decoded_again || new.repeats_target() {
            return Ok(());
        }
        let way_out = if command_line::has_force_flag() { "add -f" } else { "remove it first" };
        bail!(
            "it seems to be {}, so it was not replaced by {}; you may have meant `{}`; to replace it, {way_out}",
            old_kind.words(),
            new_kind.words(),
            self.likely_command(old_kind, new_kind),
        )
    }

    fn kind_of_new(&self, head: &[u8]) -> Kind {
        match (self.content, Kind::by_content(head)) {
            (Content::Compressed, None | Some(Kind::Text | Kind::Code)) => Kind::Short,
            (_, Some(kind)) => kind,
            (Content::Report, None) if code_file::parse(head).is_ok() => Kind::Code,
            (_, None) => Kind::Text,
        }
    }

    /// Swaps the output with the input if each has the other's kind, and else names another output.
    fn likely_command(&self, old_kind: Kind, new_kind: Kind) -> String {
        let output = &*self.path;
        let input = self.inputs.first().map_or(output, PathBuf::as_path);
        // An input that is a text would itself be replaced by the swapped command.
        let is_swapped = matches!(old_kind, Kind::Text | Kind::Source)
            && new_kind != Kind::Text
            && input.is_file()
            && Kind::of_file(input).is_some_and(|kind| kind.is_like(new_kind));
        let stem = if input.is_file() { input } else { output };
        let files = Vec::from_iter(self.inputs.iter().map(PathBuf::as_path).chain([output]));
        command_line::rewritten(&files, |argument: &Path| match is_swapped {
            true if argument == input => output.into(),
            true if argument == output => input.into(),
            false if argument == output => stem.with_extension(new_kind.extension()),
            _ => argument.into(),
        })
    }
}
