//! What to say of a file that is missing, or is not what a tool takes.

use std::path::{Path, PathBuf};

use huffman_core::format::Format;

use crate::command_line::as_argument;
use crate::kind::{Kind, is_named};
use crate::paths::folder_of;

/// What to do about there being no file at `path`, if a slip explains that.
pub(crate) fn for_missing(path: &Path) -> Option<String> {
    let longer_names = files_with_stem(path, path.file_name()?);
    if !longer_names.is_empty() {
        let names = Vec::from_iter(longer_names.iter().map(|file| as_argument(file)));
        return Some(format!("you may have meant {}", names.join(" or ")));
    }
    let makers = [("code", "makecode"), ("short", "encode")];
    let (_, tool) = makers.into_iter().find(|(extension, _)| is_named(path, extension))?;
    let text = text_beside(path).unwrap_or(path.with_extension("txt"));
    Some(format!("make it with `{tool} {}`", as_argument(&text)))
}

/// The text that the file at `path` is named after: its `.txt`, or else another text of its stem.
pub fn text_beside(path: &Path) -> Option<PathBuf> {
    let usual = path.with_extension("txt");
    if usual != path && usual.is_file() {
        return Some(usual);
    }
    // A `.new` file is what decode wrote.
    let is_original = |file: &PathBuf| {
        file != path
            && !["new", "code", "short"].iter().any(|extension| is_named(file, extension))
            && matches!(Kind::of_file(file), Ok(Kind::Text | Kind::Source))
    };
    files_with_stem(path, path.file_stem()?).into_iter().find(is_original)
}

/// The files beside `path` that have this stem.
fn files_with_stem(path: &Path, stem: &std::ffi::OsStr) -> Vec<PathBuf> {
    let entries = folder_of(path).read_dir().into_iter().flatten().flatten();
    let files = entries.map(|entry| path.with_file_name(entry.file_name()));
    let mut files =
        Vec::from_iter(files.filter(|file| file.file_stem() == Some(stem) && file.is_file()));
    files.sort();
    files
}

/// What a file that begins with `head` is, and which tool reads it.
pub fn looks_like(head: &[u8], path: &Path) -> String {
    let kind = Kind::of(head, path);
    let reader = match kind {
        Kind::Empty => return "it is empty".into(),
        Kind::Unknown if is_zlib(head) && !is_named(path, "short") => {
            return "it looks like a zlib stream, which `pigz -dz` reads".into();
        }
        Kind::Unknown => {
            return "it may be a .short file, which decode reads with its .code file".into();
        }
        Kind::Text | Kind::Source => "huff or encode can compress",
        Kind::Code => "encode and decode take as their second argument",
        Kind::Compressed(Format::Gzip) => "puff or gunzip reads",
        Kind::Compressed(_) => "puff reads",
        Kind::Foreign("zip") => "unzip reads",
        Kind::Foreign(_) => "these tools do not read",
    };
    format!("it looks like {}, which {reader}", kind.words())
}

/// RFC 1950: the method is 8, the window at most 32 KiB, and the first two bytes divide by 31.
fn is_zlib(head: &[u8]) -> bool {
    let &[method, flags, ..] = head else { return false };
    method & 0x8F == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31)
}
