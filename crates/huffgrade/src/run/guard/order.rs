//! What the grader and a warden say to each other.

use std::ffi::OsString;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The argument that makes this binary a warden.
pub const WARDEN_FLAG: &str = "--warden";

pub const MAX_MEMORY_BYTES: u64 = 1 << 30;
/// Threads count as processes.
pub const MAX_PROCESSES: u64 = 256;
pub const MAX_FOLDER_BYTES: u64 = 1 << 30;
pub const MAX_FOLDER_ENTRIES: usize = 50_000;

/// Paths are `OsString`s because those need not be UTF-8 to be sent.
#[derive(Serialize, Deserialize)]
pub struct Order {
    pub command: Vec<OsString>,
    pub environment: Vec<(OsString, OsString)>,
    /// Where it runs, and the only folder in which it may write.
    pub folder: OsString,
    /// The files for its standard input, output and error.
    pub streams: [OsString; 3],
    /// What it may read besides. None to run it without a sandbox.
    pub readable: Option<Vec<OsString>>,
    /// A build has to mark what it makes as a program.
    pub may_change_modes: bool,
    pub time: Duration,
    pub file_bytes: u64,
    /// To be removed if the grader has gone.
    pub scratch: OsString,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    Succeeded,
    /// With its exit status or signal in words.
    Failed(String),
    NotStarted(String),
    TimedOut,
    Flooded,
    TooMuchMemory,
    TooManyProcesses,
}

/// The error is the warden's own, and no student's.
pub type Reply = Result<Ending, String>;

/// What a command's processes take together.
#[derive(Default)]
pub struct Load {
    pub threads: u64,
    pub memory_bytes: u64,
}
