//! Output that loses nothing: a file changes only once its new content is whole.

mod compared;
mod content;
mod escaped;
mod in_place;
mod protected;
mod replacing;
mod staged;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use self::compared::Compared;
pub use self::content::Content;
use self::escaped::Escaped;
pub use self::protected::Protected;
use self::protected::{id_at, id_of};
use self::replacing::Replacing;
pub(crate) use self::staged::Finish;
use self::staged::Staged;
use crate::paths::{Descriptor, descriptor, folder_of};
use crate::{Target, interrupt, platform, terminal};

/// A [`Target`] that is open for writing. Dropping it unfinished leaves a file as it was. The default
/// drops what it is given.
#[derive(Default)]
pub struct Output {
    name: String,
    is_terminal: bool,
    is_stdout: bool,
    place: Place,
    /// Whether it has been given bytes that cannot be taken back.
    is_begun: bool,
    replacing: Option<Replacing>,
}

enum Place {
    Nowhere(io::Sink),
    Direct(Box<dyn Write + Send>),
    Escaped(Escaped<Box<dyn Write + Send>>),
    Staged(Staged),
    Compared(Compared, PathBuf),
}

impl Default for Place {
    fn default() -> Place {
        Place::Nowhere(io::sink())
    }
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
        model: Option<&File>,
    ) -> Result<Output> {
        let may_replace = match target {
            Target::Derived(_) => force,
            Target::Unchanged(_) => false,
            Target::Named(_) | Target::Stdout => true,
        };
        let (name, opened) = match target.path() {
            None => ("standard output".into(), open_stdout(protected)),
            Some(path) => (terminal::shown(path), open_path(path, may_replace, protected, model)),
        };
        let output = opened.with_context(|| name.clone())?;
        let is_watched = output.is_terminal && !force;
        let place = match (output.place, content) {
            (_, Content::Encoded | Content::Compressed) if is_watched => {
                bail!(
                    "{name}: compressed bytes are not written to a terminal; name a file, or use -f"
                )
            }
            (Place::Direct(writer), Content::Decoded) if is_watched => {
                Place::Escaped(Escaped::new(writer))
            }
            (place, _) => place,
        };
        let replacing = match target {
            Target::Named(path) if !force && path.is_file() => {
                Some(Replacing { path: path.clone(), content, inputs: protected.paths().into() })
            }
            _ => None,
        };
        Ok(Output { name, place, replacing, ..output })
    }

    fn at(place: Place) -> Output {
        Output { place, ..Output::default() }
    }

    fn through(file: File) -> Output {
        Output { is_terminal: file.is_terminal(), ..Output::at(Place::Direct(Box::new(file))) }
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
        self.write_all(bytes).map_err(|error| self.explain(error))?;
        self.finish()
    }

    /// Puts the content in its place. Without `-f`, it never replaces a file of another kind.
    pub fn finish(self) -> Result<()> {
        self.finish_as(Finish::default())
    }

    pub(crate) fn finish_as(mut self, finish: Finish) -> Result<()> {
        if let (Some(replacing), Place::Staged(new)) = (&self.replacing, &mut self.place) {
            replacing.check(new).with_context(|| self.name.clone())?;
        }
        let result = match std::mem::take(&mut self.place) {
            Place::Nowhere(_) => Ok(()),
            Place::Direct(mut writer) => writer.flush(),
            Place::Escaped(escaped) => escaped.finish(),
            Place::Staged(staged) => staged.finish(finish),
            Place::Compared(mut compared, path) => {
                compared.finish().and_then(|()| if finish.sync { sync(&path) } else { Ok(()) })
            }
        };
        interrupt::set_partial_output(None);
        result.map_err(|error| self.explain(error))
    }

    /// Whether it is a regular file that will hold just what was written.
    pub(crate) fn is_file(&self) -> bool {
        matches!(self.place, Place::Staged(_) | Place::Compared(..))
    }

    /// Only standard output may lose its reader without that being a failure.
    pub(crate) fn explain(&self, error: io::Error) -> anyhow::Error {
        let error = if self.is_stdout { error.into() } else { anyhow!("{error}") };
        error.context(format!("{}: cannot write", self.name))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.place {
            Place::Nowhere(sink) => sink,
            Place::Direct(writer) => writer,
            Place::Escaped(escaped) => escaped,
            Place::Staged(staged) => &mut staged.file,
            Place::Compared(compared, _) => compared,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_begun && matches!(self.place, Place::Direct(_) | Place::Escaped(_)) {
            self.is_begun = true;
            interrupt::set_partial_output(Some(&self.name));
        }
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// Waits until a file that someone else wrote is on the disk. Windows asks for the right to write.
fn sync(path: &Path) -> io::Result<()> {
    File::options().read(true).write(cfg!(windows)).open(path)?.sync_all()?;
    platform::sync_folder(folder_of(path))
}

fn open_stdout(protected: &Protected) -> Result<Output> {
    let output = match platform::stdout_file() {
        Some(file) => protected.refuse(id_of(&file)).map(|()| Output::through(file))?,
        None => Output::at(Place::Direct(Box::new(io::stdout()))),
    };
    Ok(Output { is_terminal: io::stdout().is_terminal(), is_stdout: true, ..output })
}

fn open_path(
    path: &Path,
    may_replace: bool,
    protected: &Protected,
    model: Option<&File>,
) -> Result<Output> {
    let old = match fs::metadata(path) {
        Ok(old) => old,
        Err(error) if error.kind() == io::ErrorKind::NotFound && descriptor(path).is_none() => {
            return Ok(Output::at(Place::Staged(Staged::new_file(path, may_replace, model)?)));
        }
        // Windows has no metadata for a device such as NUL.
        Err(error) => {
            let device =
                File::options().write(true).open(path).ok().filter(|file| id_of(file).is_none());
            return device.map(Output::through).ok_or(error).context("cannot create");
        }
    };
    ensure!(!old.is_dir(), "is a folder, not a file");
    let id = id_at(path);
    protected.refuse(id.clone())?;
    let is_stdout = || id.is_some() && id == platform::stdout_file().as_ref().and_then(id_of);
    // Whoever opened a descriptor chose where it writes, and whether it appends.
    match descriptor(path) {
        Some(Descriptor::Own(1)) => return open_stdout(protected),
        Some(named) => {
            let shared = match named {
                Descriptor::Own(number) => platform::descriptor_file(number),
                Descriptor::OfAnotherProcess => None,
            };
            let file = shared.map_or_else(|| File::options().append(true).open(path), Ok);
            return file.map(Output::through).context("cannot write");
        }
        None if may_replace && is_stdout() => return open_stdout(protected),
        None => {}
    }
    if old.is_file() && !may_replace {
        let compared =
            Compared::open(path).context("exists and cannot be read; use -f to replace it")?;
        return Ok(Output::at(Place::Compared(compared, path.into())));
    }
    // A rename would ignore the file's own permissions, so they are tried here.
    let file = File::options().write(true).open(path).context("cannot write")?;
    if !old.is_file() {
        return Ok(Output::through(file));
    }
    Ok(Output::at(Place::Staged(Staged::replacing(path, file)?)))
}
