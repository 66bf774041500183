//! A file or standard input, which can be looked at before it is read, and read twice.

use std::fs::{File, Metadata};
use std::io::{self, BufWriter, Cursor, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use huffman_core::Error;

use crate::progress::Progress;
use crate::{Kind, advice, blame, interrupt, is_standard_stream, platform, terminal};

const SMALL_BYTES: u64 = 1 << 20;

/// Something to read. The first seek on a pipe copies the rest of it to a temporary file.
#[derive(Debug)]
pub struct Input {
    path: PathBuf,
    name: String,
    source: Source,
    /// Of a regular file, as it was when it was opened.
    metadata: Option<Metadata>,
    /// What [`Input::head`] took from the source, and how much of it has been read since.
    head: Option<Cursor<Vec<u8>>>,
    kind: Option<Kind>,
    position: u64,
    seekable: bool,
    has_sought: bool,
    /// Whether a read says that a pipe is idle, rather than waiting for it.
    pub(crate) reports_idling: bool,
    progress: Progress,
}

#[derive(Debug)]
enum Source {
    File(File),
    Stdin(io::Stdin),
    Memory(Cursor<Vec<u8>>),
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Input> {
        let (name, source) = if is_standard_stream(path) {
            let source = platform::stdin_file().map_or(Source::Stdin(io::stdin()), Source::File);
            ("standard input".into(), source)
        } else {
            let name = terminal::shown(path);
            if path.is_dir() {
                bail!("{name}: is a folder, not a file");
            }
            let file = File::open(path).map_err(|error| {
                let is_missing = error.kind() == io::ErrorKind::NotFound;
                match is_missing.then(|| advice::for_missing(path)).flatten() {
                    Some(advice) => anyhow!("{name}: cannot open: {error}; {advice}"),
                    None => anyhow::Error::new(error).context(format!("{name}: cannot open")),
                }
            })?;
            (name, Source::File(file))
        };
        let mut input = Input::new(path, name, source);
        if let Source::File(file) = &input.source {
            input.metadata = file.metadata().ok().filter(Metadata::is_file);
            // Files under /proc claim a length of 0, and change with each reading.
            input.seekable = input.metadata.as_ref().is_some_and(|metadata| metadata.len() > 0);
        }
        if input.is_terminal() {
            input.progress.hide();
        }
        if !input.is_small() {
            interrupt::watch();
        }
        Ok(input)
    }

    /// Bytes from the command line, under a name for messages.
    pub fn of_bytes(name: &str, bytes: Vec<u8>) -> Input {
        let source = Source::Memory(Cursor::new(bytes));
        Input { seekable: true, ..Input::new(Path::new(""), name.into(), source) }
    }

    fn new(path: &Path, name: String, source: Source) -> Input {
        let (path, progress) = (path.into(), Progress::of_bytes());
        Input {
            path,
            name,
            source,
            metadata: None,
            head: None,
            kind: None,
            position: 0,
            seekable: false,
            has_sought: false,
            reports_idling: false,
            progress,
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path that it was opened by.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether someone would have to type it.
    pub fn is_terminal(&self) -> bool {
        match &self.source {
            Source::File(file) => file.is_terminal(),
            Source::Stdin(stdin) => stdin.is_terminal(),
            Source::Memory(_) => false,
        }
    }

    /// The first 16 KiB, which are still read afterwards. Call it before reading.
    pub fn head(&mut self) -> Result<&[u8]> {
        if self.head.is_none() {
            let head = crate::kind::head_of(self.source.reader());
            let head = head.map_err(|error| blame(&self.name, Error::Read(error)))?;
            self.head = Some(Cursor::new(head));
        }
        Ok(self.head.as_ref().map_or(&[], |head| head.get_ref()))
    }

    /// What its head shows it to be. Call it, or [`Input::head`], before reading.
    pub fn kind(&mut self) -> Result<Kind> {
        let path = self.path.clone();
        let kind = match self.kind {
            Some(kind) => kind,
            None => Kind::of(self.head()?, &path),
        };
        Ok(*self.kind.insert(kind))
    }

    /// Readies the input for another pass, and returns the position to seek to for it.
    pub fn mark(&mut self) -> Result<u64> {
        self.stream_position().map_err(|error| blame(&self.name, Error::Read(error)))
    }

    /// Clears the progress bar, and fails if the file changed between passes over it.
    pub fn finish(&mut self) -> Result<()> {
        self.progress.hide();
        if self.has_sought { self.must_be_unchanged() } else { Ok(()) }
    }

    pub(crate) fn must_be_unchanged(&self) -> Result<()> {
        let stamp = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        match self.regular_file() {
            Some((file, before)) if stamp(before) != stamp(&file.metadata()?) => {
                Err(blame(&self.name, Error::InputChanged))
            }
            _ => Ok(()),
        }
    }

    /// Whether it is known to be too short for threads or Ctrl-C to matter.
    pub(crate) fn is_small(&self) -> bool {
        matches!(self.source, Source::Memory(_))
            || self.metadata.as_ref().is_some_and(|metadata| metadata.len() <= SMALL_BYTES)
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// The time since it was opened.
    pub(crate) fn age(&self) -> Duration {
        self.progress.age()
    }

    /// With its metadata from when it was opened.
    pub(crate) fn regular_file(&self) -> Option<(&File, &Metadata)> {
        let Source::File(file) = &self.source else { return None };
        Some(file).zip(self.metadata.as_ref())
    }

    fn is_idle(&self) -> bool {
        let may_idle = self.reports_idling && !self.seekable;
        may_idle && matches!(&self.source, Source::File(file) if !platform::is_readable_soon(file))
    }

    pub(crate) fn hide_progress(&mut self) {
        self.progress.hide();
    }

    fn spool(&mut self) -> io::Result<()> {
        let mut copy = BufWriter::with_capacity(256 << 10, tempfile::tempfile()?);
        io::copy(self, &mut copy)?;
        // A file that really is empty needs no copy, and stays the regular file that it is.
        if self.position == 0 && self.metadata.is_some() {
            self.seekable = true;
            return Ok(());
        }
        let mut copy = copy.into_inner()?;
        copy.rewind()?;
        (self.source, self.metadata, self.seekable) = (Source::File(copy), None, true);
        Ok(())
    }
}

impl Source {
    fn reader(&mut self) -> &mut dyn Read {
        match self {
            Source::File(file) => file,
            Source::Stdin(stdin) => stdin,
            Source::Memory(memory) => memory,
        }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = match self.head.as_mut().map_or(Ok(0), |head| head.read(buffer))? {
            0 if self.is_idle() => return Err(huffman_core::Idle.into()),
            0 => self.source.reader().read(buffer)?,
            read => read,
        };
        self.position += read as u64;
        self.progress.update(&self.name, self.position, self.metadata.as_ref().map(Metadata::len));
        Ok(read)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if !self.seekable {
            self.spool().map_err(|error| {
                let folder = terminal::shown(&tempfile::env::temp_dir());
                io::Error::other(format!("a second pass needs a copy in {folder} (set TMPDIR for another folder): {error}"))
            })?;
        }
        let unread = self.head.as_mut().map_or(Ok(0), |head| io::copy(head, &mut io::sink()))?;
        let to =
            if let SeekFrom::Current(by) = to { SeekFrom::Current(by - unread as i64) } else { to };
        self.has_sought = true;
        self.position = match &mut self.source {
            Source::File(file) => file.seek(to)?,
            Source::Memory(memory) => memory.seek(to)?,
            Source::Stdin(_) => unreachable!("standard input has been copied to a file"),
        };
        Ok(self.position)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changes_between_passes_is_an_error() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "ab").unwrap();
        let mut input = Input::open(file.path()).unwrap();
        assert_eq!(input.head().unwrap(), b"ab");
        assert_eq!(input.mark().unwrap(), 0);
        assert!(input.finish().is_ok());
        // The same length and counts, so only the time tells.
        std::fs::write(&file, "ba").unwrap();
        file.as_file().set_modified(std::time::UNIX_EPOCH).unwrap();
        assert!(input.finish().unwrap_err().to_string().contains("changed"));
    }
}
