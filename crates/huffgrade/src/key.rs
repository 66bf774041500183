//! The answer key on disk: each right file, and its text where there is one.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use huffman_cli::{Input, Usage, blame, terminal};
use huffman_core::Error;
use huffman_core::format::code_file;
use huffman_judge::{Reference, Search, Text, doubt_about_key};

use crate::find::names::{has_extension, is_clutter};

pub struct KeyFile {
    /// Where it is, or would be if it was made from a text. A submitted file has its name.
    pub path: PathBuf,
    pub search: Search,
    /// Whether a `.short` file goes with it.
    pub has_short: bool,
    /// Its files on disk.
    pub paths: Vec<PathBuf>,
    text_path: Option<PathBuf>,
}

pub fn load(reference: Option<&Path>, text: Option<&Path>, no_eof: bool) -> Result<Vec<KeyFile>> {
    let Some(folder) = reference.filter(|path| path.is_dir()) else {
        return Ok(vec![KeyFile::read(reference, text, no_eof)?]);
    };
    if text.is_some() {
        bail!(Usage(
            "--text goes with one reference file; in a folder, put NAME.txt beside each NAME.code"
                .into()
        ));
    }
    files_in(folder, "code")?.iter().map(|path| KeyFile::read(Some(path), None, no_eof)).collect()
}

/// The files of a key that have this extension, in order. There must be some.
pub fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let name = terminal::shown(folder);
    let entries = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut paths = entries.with_context(|| format!("{name}: cannot read"))?;
    paths
        .retain(|path| has_extension(path, extension) && !path.file_name().is_some_and(is_clutter));
    paths.sort();
    ensure!(!paths.is_empty(), "{name}: has no .{extension} file to grade against");
    Ok(paths)
}

/// The file with the stem of `path` and this extension, in small or capital letters.
pub fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings
        .map(|extension| path.with_extension(extension))
        .into_iter()
        .find(|path| path.is_file())
}

impl KeyFile {
    pub fn read(code: Option<&Path>, text: Option<&Path>, no_eof: bool) -> Result<KeyFile> {
        let text_path = text.map(Path::to_path_buf).or_else(|| beside(code?, "txt"));
        let text = text_path.as_deref().map(read_text).transpose()?;
        let (path, reference) = match (code, text, &text_path) {
            (Some(path), text, _) => (path.into(), read_code(path, text, no_eof)?),
            (None, Some(text), Some(path)) => {
                (path.with_extension("code"), Reference::of_text(text, !no_eof))
            }
            _ => bail!(Usage("give --reference or --text".into())),
        };
        let short = code.and_then(|code| beside(code, "short"));
        let has_short = code.is_none() || short.is_some();
        let paths =
            code.map(Into::into).into_iter().chain(text_path.clone()).chain(short).collect();
        Ok(KeyFile { path, search: Search::new(reference), has_short, paths, text_path })
    }

    pub fn name(&self) -> &Path {
        Path::new(self.path.file_name().unwrap_or_default())
    }

    /// What staff should know before they trust results against this file.
    pub fn doubt(&self) -> Option<String> {
        let (why, name) = (doubt_about_key(&self.search)?, terminal::shown(&self.path));
        Some(match self.text_path.as_deref().map(terminal::shown) {
            Some(text) => format!("the text {text} does not produce the reference {name} ({why})"),
            None => format!("{name} {why}"),
        })
    }
}

fn read_code(path: &Path, text: Option<Text>, no_eof: bool) -> Result<Reference> {
    code_file::read_bytes(Input::open(path)?)
        .and_then(|bytes| Reference::parse(bytes, text, no_eof))
        .map_err(|error| blame(&terminal::shown(path), error))
}

fn read_text(path: &Path) -> Result<Text> {
    let (mut input, path) = (Input::open(path)?, path.to_owned());
    Text::read(&mut input, move || Ok(Box::new(File::open(&path)?)))
        .map_err(|error| blame(input.name(), Error::Read(error)))
}
