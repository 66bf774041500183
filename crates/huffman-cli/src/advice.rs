//! The usual slips, and what to say to each.

use std::fmt;
use std::path::{Path, PathBuf};

use huffman_core::format::{Format, sniff};

use crate::command_line::{as_argument, tool_name};
use crate::kind::Kind;
use crate::paths::folder_of;

/// What was given in place of what was meant. It displays as the advice.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Slip {
    /// A `.code` or `.short` file that has not been made yet.
    NotMadeYet {
        /// The tool that makes it.
        tool: &'static str,
        /// The text that it is made from.
        text: PathBuf,
    },
    /// A name that lacks the extension of one of these files.
    NoExtension(Vec<PathBuf>),
    /// A file of `huff`, given to `decode`.
    CompressedToDecode(PathBuf),
    /// A plain text, given to `decode`.
    TextToDecode(PathBuf),
    /// Another file in the place of the code.
    NotTheCode,
    /// An output's name as a second input of `huff` or `puff`.
    OutputAsInput {
        /// The first file.
        input: PathBuf,
        /// The second.
        output: PathBuf,
    },
    /// A code file in the place of the text.
    CodeAsText(PathBuf),
}

impl fmt::Display for Slip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let advice = match self {
            Slip::NotMadeYet { tool, text } => {
                format!("make it with `{tool} {}`", as_argument(text))
            }
            Slip::NoExtension(files) => {
                let names = Vec::from_iter(files.iter().map(|file| as_argument(file)));
                format!("you may have meant {}", names.join(" or "))
            }
            Slip::CompressedToDecode(file) => {
                format!("`puff {}` reads it, and needs no code file", as_argument(file))
            }
            Slip::TextToDecode(text) => {
                format!("`encode {}` comes first, and writes the file to decode", as_argument(text))
            }
            Slip::NotTheCode => "give the .code file that makecode wrote in its place".into(),
            Slip::OutputAsInput { input, output } => format!(
                "every file is an input; the output is named with -o, as in `{} {} -o {}`",
                tool_name(),
                as_argument(input),
                as_argument(output)
            ),
            Slip::CodeAsText(code) => format!(
                "it looks like a code file, but its digits were taken as the text; you probably meant --code {}",
                as_argument(code)
            ),
        };
        f.write_str(&advice)
    }
}

impl Slip {
    /// Why there may be no file at `path`.
    pub(crate) fn of_missing(path: &Path) -> Option<Slip> {
        let longer_names = path.file_name().map(|name| files_with_stem(path, name))?;
        if !longer_names.is_empty() {
            return Some(Slip::NoExtension(longer_names));
        }
        let tool = match Kind::by_name(path)? {
            Kind::Code => "makecode",
            Kind::Short => "encode",
            _ => return None,
        };
        // A `.new` file is what decode wrote.
        let is_original = |file: &PathBuf| {
            matches!(Kind::of_file(file), Some(Kind::Text | Kind::Source))
                && file.extension().is_none_or(|extension| extension != "new")
        };
        let usual = path.with_extension("txt");
        let other = files_with_stem(path, path.file_stem()?).into_iter().find(is_original);
        Some(Slip::NotMadeYet { tool, text: other.filter(|_| !usual.exists()).unwrap_or(usual) })
    }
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

/// What a file of this format is, and which tool reads it.
pub fn looks_like(format: Format) -> &'static str {
    match format {
        Format::Empty => "it is empty",
        Format::Zip => "it looks like a 0x0BC0 .zip file, which puff reads",
        Format::Hzip => "it looks like an .hzip file, which puff reads",
        Format::CodeFile => {
            "it looks like a code file, which encode and decode take as their second argument"
        }
        Format::Pkzip => "it looks like an ordinary PKZIP archive, which unzip reads",
        Format::Gzip => "it looks like a gzip file, which puff or gunzip reads",
        Format::Text => "it looks like plain text, which huff or encode can compress",
        _ => "it may be a .short file, which decode reads with its .code file",
    }
}

/// As [`looks_like`], for a file that begins with `head`. It also knows other programs' files.
pub fn file_looks_like(head: &[u8], path: &Path) -> String {
    match (sniff(head), Kind::of(head, path)) {
        (Format::Binary | Format::Text, Some(Kind::Foreign(words))) => {
            format!("it looks like {words}, which these tools do not read")
        }
        (Format::Binary, kind) if kind != Some(Kind::Short) && is_zlib(head) => {
            "it looks like a zlib stream, which `pigz -dz` reads".into()
        }
        (format, _) => looks_like(format).into(),
    }
}

/// RFC 1950: the method is 8, the window at most 32 KiB, and the first two bytes divide by 31.
fn is_zlib(head: &[u8]) -> bool {
    let &[method, flags, ..] = head else { return false };
    method & 0x8F == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31)
}
