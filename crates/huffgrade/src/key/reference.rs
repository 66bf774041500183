//! One right code, read from the key or made from a text.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use huffman_cli::{Input, Usage, blame, terminal};
use huffman_core::format::code_file::{self, LineEnding, Listing};
use huffman_core::format::short::{give_lone_byte_a_bit, make_code};
use huffman_core::{Code, EOF};

use super::text::Text;
use crate::find::names::{has_extension, is_clutter};

pub struct Reference {
    /// Where it is, or would be if it was made from a text. A submitted file has its name.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub listing: Listing,
    pub code: Code,
    pub with_eof: bool,
    pub text: Option<KnownText>,
    /// Whether a `.short` file goes with it.
    pub has_short: bool,
    /// Its files on disk.
    pub paths: Vec<PathBuf>,
}

pub struct KnownText {
    pub path: PathBuf,
    pub text: Text,
    /// Whether the reference was made from this file's LF or CRLF twin, which then is `text`.
    pub is_twin: bool,
    /// An optimal code, whose symbols are the needed ones.
    pub best: Code,
}

pub fn load(reference: Option<&Path>, text: Option<&Path>, no_eof: bool) -> Result<Vec<Reference>> {
    let Some(folder) = reference.filter(|path| path.is_dir()) else {
        return Ok(vec![Reference::read(reference, text, no_eof)?]);
    };
    if text.is_some() {
        bail!(Usage(
            "--text goes with one reference file; in a folder, put NAME.txt beside each NAME.code"
                .into()
        ));
    }
    files_in(folder, "code")?.iter().map(|path| Reference::read(Some(path), None, no_eof)).collect()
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

impl Reference {
    pub fn read(code: Option<&Path>, text: Option<&Path>, no_eof: bool) -> Result<Reference> {
        let text_path = text.map(Path::to_path_buf).or_else(|| beside(code?, "txt"));
        let text = text_path.as_deref().map(Text::read).transpose()?.zip(text_path.clone());
        let mut reference = match (code, text) {
            (Some(path), text) => Reference::parse(path, text, no_eof)?,
            (None, Some((text, path))) => Reference::of_text(text, path, !no_eof),
            (None, None) => bail!(Usage("give --reference or --text".into())),
        };
        let short = code.and_then(|code| beside(code, "short"));
        reference.has_short = code.is_none() || short.is_some();
        reference.paths = code.map(Into::into).into_iter().chain(text_path).chain(short).collect();
        Ok(reference)
    }

    /// What `makecode` writes for the text at `path`.
    pub fn of_text(text: Text, path: PathBuf, with_eof: bool) -> Reference {
        let code = make_code(&text.counts(), with_eof);
        let bytes = code_file::to_string(&code, LineEnding::Lf).into_bytes();
        Reference {
            path: path.with_extension("code"),
            listing: Listing::parse(&bytes).expect("our own file is a listing"),
            text: Some(KnownText { path, text, is_twin: false, best: code.clone() }),
            bytes,
            code,
            with_eof,
            has_short: true,
            paths: Vec::new(),
        }
    }

    fn parse(path: &Path, text: Option<(Text, PathBuf)>, no_eof: bool) -> Result<Reference> {
        let blame = |error| blame(&terminal::shown(path), error);
        let bytes = code_file::read_bytes(Input::open(path)?).map_err(blame)?;
        let listing = Listing::parse(&bytes).map_err(blame)?;
        let code = give_lone_byte_a_bit(listing.to_code().map_err(blame)?);
        let with_eof = code.get(EOF).is_some() && !no_eof;
        let text = text.map(|(text, path)| {
            let code_of = |text: &Text| make_code(&text.counts(), with_eof);
            let twins = if code_of(&text) == code { Vec::new() } else { text.twins() };
            let twin = twins.into_iter().find(|twin| code_of(twin) == code);
            let (is_twin, text) = (twin.is_some(), twin.unwrap_or(text));
            KnownText { path, best: code_of(&text), text, is_twin }
        });
        let (path, paths) = (path.into(), Vec::new());
        Ok(Reference { path, bytes, listing, code, with_eof, text, has_short: false, paths })
    }

    /// A code with just the symbols that a right file needs.
    pub fn needed(&self) -> &Code {
        self.text.as_ref().map_or(&self.code, |known| &known.best)
    }

    pub fn file_name(&self) -> &Path {
        Path::new(self.path.file_name().unwrap_or_default())
    }
}

impl KnownText {
    /// The bits of the text and its EOF under `code`, unless a needed symbol is lacking.
    pub fn cost(&self, code: &Code) -> Option<u128> {
        let eof = if self.best.get(EOF).is_some() { code.get(EOF)?.len() } else { 0 };
        Some(code.cost(&self.text.counts())? + eof as u128)
    }
}
