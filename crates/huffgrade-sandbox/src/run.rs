//! A command that has ended, and what it printed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::Duration;

use super::protocol::{Desk, Ending};
use super::scratch::Folder;

const KEPT_OUTPUT_BYTES: u64 = 32 << 10;

/// Why a command had no fair chance, even when it was run again alone. That says nothing of its program.
#[derive(Debug)]
pub struct Unfair(pub(crate) &'static str);

impl std::fmt::Display for Unfair {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.0)
    }
}

impl std::error::Error for Unfair {}

/// A command that has had its fair chance, and has ended.
pub struct Run {
    /// How it did.
    pub ending: Ending,
    /// The processor time that it was allowed.
    pub time_limit: Duration,
    pub(crate) desk: Folder,
    pub(crate) folder: PathBuf,
}

impl Run {
    /// The file with all of its standard output.
    pub fn stdout_path(&self) -> PathBuf {
        Desk(self.desk.path().into()).stdout()
    }

    /// How many bytes it printed on standard output, and on standard error.
    pub fn printed_bytes(&self) -> [u64; 2] {
        let desk = Desk(self.desk.path().into());
        [desk.stdout(), desk.stderr()]
            .map(|stream| stream.metadata().map_or(0, |metadata| metadata.len()))
    }

    /// The start and the end of its standard output.
    pub fn stdout(&self) -> String {
        self.printed(&self.stdout_path())
    }

    /// The same of its standard error.
    pub fn stderr(&self) -> String {
        self.printed(&Desk(self.desk.path().into()).stderr())
    }

    /// What it printed on one stream, without our scratch folders, which mean nothing to a student.
    fn printed(&self, stream: &Path) -> String {
        let text = String::from_utf8_lossy(&start_and_end(stream).unwrap_or_default()).into_owned();
        let folder = self.folder.to_string_lossy();
        let text = text.replace(&format!("{folder}{MAIN_SEPARATOR}"), "");
        let scratch = self.desk.path().parent().expect("the scratch folder").to_string_lossy();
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
