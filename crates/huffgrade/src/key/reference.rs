//! The answer key: each right code, and its text where there is one.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use huffman_cli::{Input, Usage, blame, terminal};
use huffman_core::format::code_file::{self, LineEnding, Listing};
use huffman_core::format::short::{give_lone_byte_a_bit, make_code};
use huffman_core::{Code, Counts, EOF};

use crate::cause::{self, Cause};
use crate::mistakes::Mistakes;
use crate::submission::{has_extension, is_clutter};
use crate::text::Text;

pub struct Reference {
    /// The name that a submitted file must have, in any letter case.
    pub file_name: PathBuf,
    pub bytes: Vec<u8>,
    pub listing: Listing,
    pub code: Code,
    pub text: Option<KnownText>,
    /// What the grader should know before trusting the results.
    pub warning: Option<String>,
    /// The files that were read.
    pub paths: Vec<PathBuf>,
}

pub struct KnownText {
    pub path: PathBuf,
    /// Whether the reference was made from this file's LF or CRLF twin, which then is the text.
    pub is_twin: bool,
    pub counts: Counts,
    /// An optimal code, whose symbols are the needed ones.
    pub best: Code,
    pub mistakes: Mistakes,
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
    let entries = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut paths = entries.with_context(|| format!("{}: cannot read", terminal::shown(folder)))?;
    paths.retain(|path| has_extension(path, "code") && !is_clutter(path));
    paths.sort();
    ensure!(!paths.is_empty(), "{}: has no .code file to grade against", terminal::shown(folder));
    paths.iter().map(|path| Reference::read(Some(path), None, no_eof)).collect()
}

impl Reference {
    fn read(code_path: Option<&Path>, text_path: Option<&Path>, no_eof: bool) -> Result<Reference> {
        let beside = || {
            ["txt", "TXT"]
                .into_iter()
                .filter_map(|extension| Some(code_path?.with_extension(extension)))
                .find(|path| path.is_file())
        };
        let text_path = text_path.map(Path::to_path_buf).or_else(beside);
        let text = text_path.as_deref().map(Text::read).transpose()?;
        let path = code_path
            .map(Path::to_path_buf)
            .or_else(|| Some(text_path.as_ref()?.with_extension("code")))
            .unwrap_or_default();
        let name = terminal::shown(&path);
        let bytes = match (code_path, &text) {
            (None, Some(text)) => {
                code_file::to_string(&make_code(&text.counts(), !no_eof), LineEnding::Lf)
                    .into_bytes()
            }
            _ => code_file::read_bytes(Input::open(&path)?).map_err(|error| blame(&name, error))?,
        };
        let listing = Listing::parse(&bytes).map_err(|error| blame(&name, error))?;
        let code = give_lone_byte_a_bit(listing.to_code().map_err(|error| blame(&name, error))?);
        let paths =
            code_path.into_iter().chain(text_path.as_deref()).map(Path::to_path_buf).collect();
        let file_name = path.file_name().unwrap_or_default().into();
        let mut reference =
            Reference { file_name, bytes, listing, code, text: None, warning: None, paths };

        let has_eof = reference.code.get(EOF).is_some();
        match text.zip(text_path) {
            Some((text, path)) => reference.adopt(text, path, has_eof && !no_eof, &name),
            None if has_eof && no_eof => {
                reference.warning = Some(format!("{name} has an EOF symbol in spite of --no-eof"))
            }
            None => {}
        }
        Ok(reference)
    }

    /// Takes `text` as the text, and warns unless it gives the reference.
    fn adopt(&mut self, text: Text, path: PathBuf, with_eof: bool, name: &str) {
        let gives_reference = |text: &Text| make_code(&text.counts(), with_eof) == self.code;
        let mut twin = None;
        if !gives_reference(&text) {
            let causes = Mistakes::new(&text, with_eof).explain(&self.code);
            twin = text.twins().find(gives_reference);
            let why = match (&twin, causes) {
                (Some(_), _) => format!(
                    "cause: {}; grading goes by the line ends that the reference was made from",
                    Cause::TextLineEndings.name()
                ),
                (None, Some(causes)) => format!("cause: {}", cause::names(&causes, ", ")),
                (None, None) => "no known cause explains it; is it the right text?".into(),
            };
            self.warning = Some(format!(
                "the text {} does not produce the reference {name} ({why})",
                terminal::shown(&path)
            ));
        }
        let (is_twin, text) = (twin.is_some(), twin.unwrap_or(text));
        let counts = text.counts();
        let (best, mistakes) = (make_code(&counts, with_eof), Mistakes::new(&text, with_eof));
        self.text = Some(KnownText { path, is_twin, counts, best, mistakes });
    }
}

impl KnownText {
    /// The bits of the text and its EOF under `code`, unless a needed symbol is lacking.
    pub fn cost(&self, code: &Code) -> Option<u128> {
        let eof = if self.best.get(EOF).is_some() { code.get(EOF)?.len() } else { 0 };
        Some(code.cost(&self.counts)? + eof as u128)
    }
}
