//! A command that has ended, and what it printed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::Duration;

use super::protocol::{Ending, JobDir};
use super::scratch::Folder;

const KEPT_OUTPUT_BYTES: u64 = 32 << 10;

/// A command that the machine ran properly, and that has ended. Only a [`Runner`](crate::Runner) makes one.
pub struct Run {
    pub(crate) ending: Ending,
    pub(crate) missing_program: Option<PathBuf>,
    /// The processor time that it was allowed.
    pub time_limit: Duration,
    /// How long it took by the clock.
    pub elapsed: Duration,
    pub(crate) job_dir: JobDir,
    pub(crate) _removes_job_dir: Folder,
    pub(crate) folder: PathBuf,
}

impl Run {
    pub fn how_it_ended(&self) -> &Ending {
        &self.ending
    }

    /// The program, if it could not be started because the job's folder has no such file.
    pub fn missing_program(&self) -> Option<&Path> {
        self.missing_program.as_deref()
    }

    /// The file with all of its standard output.
    pub fn stdout_path(&self) -> PathBuf {
        self.job_dir.stdout()
    }

    /// How many bytes it printed on standard output, and on standard error.
    pub fn printed_bytes(&self) -> [u64; 2] {
        [self.job_dir.stdout(), self.job_dir.stderr()]
            .map(|stream| stream.metadata().map_or(0, |metadata| metadata.len()))
    }

    /// The start and the end of its standard output.
    pub fn stdout(&self) -> String {
        self.printed(&self.stdout_path())
    }

    /// The same of its standard error.
    pub fn stderr(&self) -> String {
        self.printed(&self.job_dir.stderr())
    }

    /// What it printed on one stream, without our scratch folders, which mean nothing to a student.
    fn printed(&self, stream: &Path) -> String {
        let text = String::from_utf8_lossy(&start_and_end(stream).unwrap_or_default()).into_owned();
        let folder = self.folder.to_string_lossy();
        let text = text.replace(&format!("{folder}{MAIN_SEPARATOR}"), "");
        let scratch = self.job_dir.0.parent().expect("the scratch folder").to_string_lossy();
        let mut pieces = text.split(&*scratch);
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| {
            let numbered = piece.trim_start_matches(MAIN_SEPARATOR);
            text + "." + numbered.trim_start_matches(|found: char| found.is_ascii_digit())
        })
    }
}

fn start_and_end(path: &Path) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    (&file).take(KEPT_OUTPUT_BYTES).read_to_end(&mut bytes)?;
    let last = file.metadata()?.len().saturating_sub(KEPT_OUTPUT_BYTES);
    file.seek(SeekFrom::Start(last.max(bytes.len() as u64)))?;
    file.take(KEPT_OUTPUT_BYTES).read_to_end(&mut bytes).map(|_| bytes)
}
