//! Output that loses nothing: a file changes only once its new content is whole.

mod compared;
mod escaped;
mod staged;

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use self::compared::Compared;
use self::escaped::Escaped;
use self::staged::Staged;
use crate::platform::{self, FileId};
use crate::{Target, is_standard_stream, terminal};

/// What is written, which decides what a terminal gets of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Refused without `-f`.
    Compressed,
    /// A user's bytes, whose control characters are escaped without `-f`.
    Decoded,
    /// The tool's own text.
    Report,
}

/// The inputs, which no output may be.
#[derive(Clone, Debug, Default)]
pub struct Protected(HashSet<FileId>);

impl Protected {
    /// The regular files that these paths lead to, where `-` is standard input.
    pub fn files<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Protected {
        let identify = |path: &Path| {
            let metadata = if is_standard_stream(path) {
                platform::stdin_file()?.metadata()
            } else {
                path.metadata()
            };
            platform::file_id(path, &metadata.ok().filter(Metadata::is_file)?)
        };
        Protected(paths.into_iter().filter_map(identify).collect())
    }

    fn refuse(&self, id: Option<&FileId>) -> Result<()> {
        ensure!(
            id.is_none_or(|id| !self.0.contains(id)),
            "the output is the same file as an input; name another output"
        );
        Ok(())
    }
}

/// A [`Target`] that is open for writing. Dropping it unfinished leaves a file as it was.
pub struct Output {
    name: String,
    is_terminal: bool,
    place: Place,
}

enum Place {
    Direct(Box<dyn Write + Send>),
    Escaped(Escaped<Box<dyn Write + Send>>),
    Staged(Staged),
    Compared(Compared),
}

impl Output {
    /// Opens `target`. `force` is the `-f` flag.
    pub fn create(
        target: &Target,
        content: Content,
        force: bool,
        protected: &Protected,
    ) -> Result<Output> {
        Self::create_like(target, content, force, protected, None)
    }

    /// As [`Output::create`], where a new file is no more open to others than `model`.
    pub(crate) fn create_like(
        target: &Target,
        content: Content,
        force: bool,
        protected: &Protected,
        model: Option<&Metadata>,
    ) -> Result<Output> {
        let (name, opened) = match target {
            Target::Stdout => ("standard output".into(), open_stdout(protected)),
            Target::Named(path) => (terminal::shown(path), open_path(path, true, protected, model)),
            Target::Derived(path) => {
                (terminal::shown(path), open_path(path, force, protected, model))
            }
        };
        let (place, is_terminal) = opened.with_context(|| name.clone())?;
        let place = match (place, content) {
            (_, Content::Compressed) if is_terminal && !force => {
                bail!(
                    "{name}: compressed bytes are not written to a terminal; name a file, or use -f"
                )
            }
            (Place::Direct(writer), Content::Decoded) if is_terminal && !force => {
                Place::Escaped(Escaped::new(writer))
            }
            (place, _) => place,
        };
        Ok(Output { name, is_terminal, place })
    }

    pub(crate) fn nowhere() -> Output {
        Output {
            name: String::new(),
            is_terminal: false,
            place: Place::Direct(Box::new(io::sink())),
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether a person is watching it.
    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// The file behind this output, if nobody sees it before [`Output::finish`].
    pub fn draft(&mut self) -> Option<&mut File> {
        if let Place::Staged(staged) = &mut self.place { Some(&mut staged.file) } else { None }
    }

    /// Writes all of `bytes` and finishes.
    pub fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(|error| write_error(&self.name, error))?;
        self.finish()
    }

    /// Puts the content in its place.
    pub fn finish(self) -> Result<()> {
        let result = match self.place {
            Place::Direct(mut writer) => writer.flush(),
            Place::Escaped(escaped) => escaped.finish(),
            Place::Staged(staged) => staged.finish(),
            Place::Compared(compared) => compared.finish(),
        };
        result.map_err(|error| write_error(&self.name, error))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.place {
            Place::Direct(writer) => writer,
            Place::Escaped(escaped) => escaped,
            Place::Staged(staged) => &mut staged.file,
            Place::Compared(compared) => compared,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

pub(crate) fn write_error(name: &str, error: io::Error) -> anyhow::Error {
    anyhow::Error::new(error).context(format!("{name}: cannot write"))
}

fn stdout_id() -> Option<FileId> {
    platform::file_id(Path::new(""), &platform::stdout_file()?.metadata().ok()?)
}

fn open_stdout(protected: &Protected) -> Result<(Place, bool)> {
    protected.refuse(stdout_id().as_ref())?;
    let writer: Box<dyn Write + Send> = match platform::stdout_file() {
        Some(file) => Box::new(file),
        None => Box::new(io::stdout()),
    };
    Ok((Place::Direct(writer), io::stdout().is_terminal()))
}

fn open_path(
    path: &Path,
    may_replace: bool,
    protected: &Protected,
    model: Option<&Metadata>,
) -> Result<(Place, bool)> {
    let old = match fs::metadata(path) {
        Ok(old) => old,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return Ok((Place::Staged(Staged::new_file(path, may_replace, model)?), false));
        }
        Err(error) => return Err(error).context("cannot create"),
    };
    ensure!(!old.is_dir(), "is a folder, not a file");
    let id = platform::file_id(path, &old);
    protected.refuse(id.as_ref())?;
    // `/dev/stdout` may lead to a file that the shell opened for appending.
    if may_replace && id.is_some() && id == stdout_id() {
        return open_stdout(protected);
    }
    if old.is_file() && !may_replace {
        return Ok((
            Place::Compared(
                Compared::open(path).context("exists and cannot be read; use -f to replace it")?,
            ),
            false,
        ));
    }
    // A rename would ignore the file's own permissions, so they are tried here.
    let file = File::options().write(true).open(path).context("cannot write")?;
    if old.is_file() {
        return Ok((Place::Staged(Staged::replacing(path, &old)?), false));
    }
    let is_terminal = file.is_terminal();
    Ok((Place::Direct(Box::new(file)), is_terminal))
}
