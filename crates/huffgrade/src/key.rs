//! The answer key on disk: each right file, and its text where there is one.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use huffgrade_sites::names::{has_extension, is_clutter};
use huffman_cli::{Input, Usage, blame, terminal};
use huffman_core::format::zip::Ties;
use huffman_core::format::{any, code_file};
use huffman_core::{Error, Options};
use huffman_judge::{
    Assignment, FileKind, Reference, Rules, Search, Step, Text, Verdict, doubt_about_key, judge,
};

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
    let read = |file: Option<&Path>| match packed_assignment(file.unwrap_or(submission)) {
        Some(assignment) => KeyFile::read_packed(assignment, file, text),
        None => KeyFile::read(file, text, no_eof),
    };
    let Some(folder) = reference.filter(|path| path.is_dir()) else {
        return Ok(vec![read(reference)?]);
    };
    if text.is_some() {
        bail!(Usage(
            "--text goes with one reference file; in a folder, put NAME.txt beside each NAME.code"
                .into()
        ));
    }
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
        let assignment = if reference.with_eof {
            &Assignment::WASHINGTON
        } else {
            &Assignment::WASHINGTON_NO_EOF
        };
        let search = Search::new(reference);
        let doubt =
            doubt_about_key(&search).map(|why| match text_path.as_deref().map(terminal::shown) {
                Some(text) => format!(
                    "the text {text} does not produce the reference {} ({why})",
                    terminal::shown(&path)
                ),
                None => format!("{} {why}", terminal::shown(&path)),
            });
        Ok(KeyFile { path, assignment, search, has_short, paths, doubt })
    }

    /// Without a text beside it, the file's own counts.
    fn read_packed(
        assignment: &'static Assignment,
        file: Option<&Path>,
        text: Option<&Path>,
    ) -> Result<KeyFile> {
        let text_path = text.map(Path::to_path_buf).or_else(|| beside(file?, "txt"));
        let paths = Vec::from_iter(file.map(Into::into).into_iter().chain(text_path.clone()));
        let (path, reference, doubt) = match (file, text_path) {
            (Some(path), text_path) => {
                let (reference, doubt) = packed_reference(assignment, path, text_path.as_deref())?;
                (path.into(), reference, doubt)
            }
            (None, Some(text)) => {
                let reference = Reference::of_text(read_text(&text)?, false);
                (text.with_extension(assignment.extension(Step::Encode)), reference, None)
            }
            (None, None) => bail!(Usage("give --reference or --text".into())),
        };
        Ok(KeyFile {
            path,
            assignment,
            search: Search::new(reference),
            has_short: false,
            paths,
            doubt,
        })
    }

    /// What a file that is handed in for this one is meant to be.
    pub fn kind(&self) -> FileKind<'_> {
        handed_in_kind(self.assignment, &self.search)
    }

    pub fn name(&self) -> &Path {
        Path::new(self.path.file_name().unwrap_or_default())
    }
}

fn handed_in_kind<'a>(assignment: &Assignment, search: &'a Search) -> FileKind<'a> {
    let step = if assignment.has_code_file() { Step::MakeCode } else { Step::Encode };
    assignment.kind(step, &search.reference.code)
}

/// With a doubt about it, if there is one.
fn packed_reference(
    assignment: &'static Assignment,
    path: &Path,
    text: Option<&Path>,
) -> Result<(Reference, Option<String>)> {
    let name = terminal::shown(path);
    let bytes = limited::read(path, MAX_KEY_BYTES, "a key")?;
    let (text, doubt) = match text {
        Some(text_path) => {
            let text = read_text(text_path)?;
            let search = Search::new(Reference::of_text(text.clone(), false));
            let judgement = judge(
                handed_in_kind(assignment, &search),
                &Rules::default(),
                &search,
                bytes.clone(),
            )
            .with_context(|| name.clone())?
            .judgement;
            let doubt = format!(
                "{name} is no right file for {}: {}",
                terminal::shown(text_path),
                judgement.detail
            );
            (text, (judgement.verdict > Verdict::Optimal).then_some(doubt))
        }
        None => {
            let reader =
                any::Reader::new(Ties::Detect, &Options::default().max_size(MAX_KEY_BYTES));
            let decoded = reader.decompress(&bytes).map_err(|error| match error {
                Error::TooLarge { .. } => anyhow!(
                    "{name}: its text is larger than {} MiB, the limit for a key",
                    MAX_KEY_BYTES >> 20
                ),
                Error::Ambiguous { .. } => anyhow!("{name}: {error}; put its .txt beside it"),
                _ => anyhow!("{name}: {}", error.for_a_whole_file()),
            })?;
            (Text::of(&decoded.text), None)
        }
    };
    Ok((Reference::of_packed(bytes, text), doubt))
}

fn read_code(path: &Path, text: Option<Text>, no_eof: bool) -> Result<Reference> {
    code_file::read_bytes(Input::open(path)?)
        .and_then(|bytes| Reference::parse(bytes, text, no_eof))
        .map_err(|error| blame(&terminal::shown(path), error))
}

fn read_text(path: &Path) -> Result<Text> {
    limited::read(path, MAX_KEY_BYTES, "a key").map(|bytes| Text::of(&bytes))
}
