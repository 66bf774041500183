//! A command that has ended, and what it printed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::Duration;

use super::protocol::{Ending, JobDir, Status};
use super::scratch::Folder;

const KEPT_OUTPUT_BYTES: u64 = 32 << 10;

/// Why the machine could not run a command properly. That says nothing about its program.
#[derive(Debug)]
pub struct MachineFault(pub(crate) &'static str);

impl std::fmt::Display for MachineFault {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.0)
    }
}

impl std::error::Error for MachineFault {}

/// A command that the machine ran properly, and that has ended. Only a [`Runner`](crate::Runner) makes one.
pub struct Run {
    pub(crate) ending: Ending,
    pub(crate) status: Option<Status>,
    pub(crate) missing_program: Option<PathBuf>,
    /// The processor time that it was allowed.
    pub time_limit: Duration,
    /// How long it took by the clock.
    pub elapsed: Duration,
    pub(crate) job_dir: Folder,
    pub(crate) folder: PathBuf,
}

impl Run {
    /// How it ended.
    pub fn how_it_ended(&self) -> &Ending {
        &self.ending
    }

    /// Its exit status, if it exited with another than 0.
    pub fn exit_code(&self) -> Option<i32> {
        self.status.as_ref()?.code
    }

    /// The signal that ended it, unless we sent that.
    pub fn signal(&self) -> Option<i32> {
        self.status.as_ref()?.signal
    }

    /// The program, if it could not be started because the job's folder has no such file.
    pub fn missing_program(&self) -> Option<&Path> {
        self.missing_program.as_deref()
    }

    /// The file with all of its standard output.
    pub fn stdout_path(&self) -> PathBuf {
        JobDir(self.job_dir.path().into()).stdout()
    }

    /// How many bytes it printed on standard output, and on standard error.
    pub fn printed_bytes(&self) -> [u64; 2] {
        let job_dir = JobDir(self.job_dir.path().into());
        [job_dir.stdout(), job_dir.stderr()]
            .map(|stream| stream.metadata().map_or(0, |metadata| metadata.len()))
    }

    /// The start and the end of its standard output.
    pub fn stdout(&self) -> String {
        self.printed(&self.stdout_path())
    }

    /// The same of its standard error.
    pub fn stderr(&self) -> String {
        self.printed(&JobDir(self.job_dir.path().into()).stderr())
    }

    /// What it printed on one stream, without our scratch folders, which mean nothing to a student.
    fn printed(&self, stream: &Path) -> String {
        let text = String::from_utf8_lossy(&start_and_end(stream).unwrap_or_default()).into_owned();
        let folder = self.folder.to_string_lossy();
        let text = text.replace(&format!("{folder}{MAIN_SEPARATOR}"), "");
        let scratch = self.job_dir.path().parent().expect("the scratch folder").to_string_lossy();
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
