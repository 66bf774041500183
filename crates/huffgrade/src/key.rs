//! The answer key on disk: each right file, and its text where there is one.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use huffgrade_sites::names::{has_extension, is_clutter};
use huffman_cli::{Input, blame, terminal, usage};
use huffman_core::format::zip::Ties;
use huffman_core::format::{any, code_file};
use huffman_core::{Error, Options};
use huffman_judge::{
    Assignment, FileKind, Reference, Search, Step, Text, doubt_about_key, doubt_about_packed_key,
};
use itertools::chain;

use crate::limited::{self, MAX_KEY_BYTES};
use crate::wanted::is_archive;

pub struct KeyFile {
    /// Where it is, or would be if it was made from a text. A submitted file has its name.
    pub path: PathBuf,
    pub assignment: &'static Assignment,
    pub search: Search,
    /// Whether a `.short` file goes with it.
    pub has_short: bool,
    /// Its files on disk.
    pub paths: Vec<PathBuf>,
    /// What staff should know before they trust results against this file.
    pub doubt: Option<String>,
}

/// `submission` tells the format where only a text is given.
pub fn load(
    reference: Option<&Path>,
    text: Option<&Path>,
    no_eof: bool,
    submission: &Path,
) -> Result<Vec<KeyFile>> {
    let read = |file: Option<&Path>| {
        KeyFile::read(file, text, packed_assignment(file.unwrap_or(submission)), no_eof)
    };
    let Some(folder) = reference.filter(|path| path.is_dir()) else {
        return Ok(vec![read(reference)?]);
    };
    let misplaced =
        "--text goes with one reference file; in a folder, put NAME.txt beside each NAME.code";
    ensure!(text.is_none(), usage(misplaced));
    let files = files_in(folder, ".code", |path| has_extension(path, "code")).or_else(|_| {
        files_in(folder, ".code, 0x0BC0 or .hzip", |path| packed_assignment(path).is_some())
    })?;
    files.iter().map(|path| read(Some(path))).collect()
}

/// The files of a key that are of one kind, in order. There must be some.
pub fn files_in(folder: &Path, kind: &str, is_wanted: fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let name = terminal::shown(folder);
    let entries = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut paths = entries.with_context(|| format!("{name}: cannot read"))?;
    paths.retain(|path| is_wanted(path) && !path.file_name().is_some_and(is_clutter));
    paths.sort();
    ensure!(!paths.is_empty(), "{name}: has no {kind} file to grade against");
    Ok(paths)
}

/// A 0x0BC0 file has the extension of an archive, so its content has to tell.
fn packed_assignment(path: &Path) -> Option<&'static Assignment> {
    let is_zip = has_extension(path, "zip") && path.is_file() && !is_archive(path);
    let is_hzip = has_extension(path, "hzip") && !path.is_dir();
    is_zip.then_some(&Assignment::BOSTON).or(is_hzip.then_some(&Assignment::HZIP))
}

/// The file with the stem of `path` and this extension, in small or capital letters.
pub fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.iter().map(|extension| path.with_extension(extension)).find(|path| path.is_file())
}

impl KeyFile {
    /// `packed` is the assignment, unless it is one with a `.code` file.
    pub fn read(
        file: Option<&Path>,
        text: Option<&Path>,
        packed: Option<&'static Assignment>,
        no_eof: bool,
    ) -> Result<KeyFile> {
        let text_path = text.map(Path::to_path_buf).or_else(|| beside(file?, "txt"));
        let text = text_path.as_deref().map(read_text).transpose()?;
        let extension = packed.map_or("code", |assignment| assignment.extension(Step::Encode));
        let derived = text_path.as_ref().map(|text| text.with_extension(extension));
        let path = file.map(PathBuf::from).or(derived).context("give --reference or --text")?;
        let reference = match (file, text) {
            (None, Some(text)) => Reference::of_text(text, !no_eof && packed.is_none()),
            (_, text) if packed.is_some() => read_packed(&path, text)?,
            (_, text) => read_code(&path, text, no_eof)?,
        };
        let short = if packed.is_none() { file.and_then(|it| beside(it, "short")) } else { None };
        let has_short = packed.is_none() && (file.is_none() || short.is_some());
        let paths = chain!(file.map(PathBuf::from), text_path.clone(), short).collect();
        let assignment = packed.unwrap_or(Assignment::washington(reference.with_eof));
        let (search, name) = (Search::new(reference), terminal::shown(&path));
        let doubt = match (packed, text_path.as_deref().map(terminal::shown)) {
            (None, None) => doubt_about_key(&search).map(|why| format!("{name} {why}")),
            (None, Some(text)) => doubt_about_key(&search).map(|why| {
                format!("the text {text} does not produce the reference {name} ({why})")
            }),
            (Some(_), None) => None,
            (Some(_), Some(text)) => doubt_about_packed_key(assignment.encoded, &search.reference)
                .with_context(|| name.clone())?
                .map(|why| format!("{name} is no right file for {text}: {why}")),
        };
        Ok(KeyFile { path, assignment, search, has_short, paths, doubt })
    }

    /// What a file that is handed in for this one is meant to be.
    pub fn kind(&self) -> FileKind<'_> {
        if self.assignment.has_code_file() { FileKind::Code } else { self.assignment.encoded }
    }

    pub fn name(&self) -> &Path {
        Path::new(self.path.file_name().unwrap_or_default())
    }
}

/// Without a `text`, the file's own counts.
fn read_packed(path: &Path, text: Option<Text>) -> Result<Reference> {
    let (name, bytes) = (terminal::shown(path), limited::read(path, MAX_KEY_BYTES, "a key")?);
    if let Some(text) = text {
        return Ok(Reference::of_packed(bytes, text));
    }
    let reader = any::Reader::new(Ties::Detect, &Options::default().max_size(MAX_KEY_BYTES));
    let most = MAX_KEY_BYTES >> 20;
    match reader.decompress(&bytes) {
        Ok(decoded) => Ok(Reference::of_packed(bytes, Text::of(&decoded.text))),
        Err(Error::TooLarge { .. }) => {
            bail!("{name}: its text is larger than {most} MiB, the limit for a key")
        }
        Err(error @ Error::Ambiguous { .. }) => bail!("{name}: {error}; put its .txt beside it"),
        Err(error) => bail!("{name}: {}", error.for_a_whole_file()),
    }
}

fn read_code(path: &Path, text: Option<Text>, no_eof: bool) -> Result<Reference> {
    code_file::read_bytes(Input::open(path)?)
        .and_then(|bytes| Reference::parse(bytes, text, no_eof))
        .map_err(|error| blame(&terminal::shown(path), error))
}

fn read_text(path: &Path) -> Result<Text> {
    limited::read(path, MAX_KEY_BYTES, "a key").map(|bytes| Text::of(&bytes))
}
