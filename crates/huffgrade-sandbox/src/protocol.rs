//! What the grader, a supervisor and a child say to each other.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::time::Duration;
use std::{fs, io, thread};

use anyhow::Result;
use serde::{Deserialize, Serialize};

/// The arguments that make this binary a supervisor or a child. The path of a [`JobDir`] follows.
pub const SUPERVISOR_FLAG: &str = "--supervisor";
pub const CHILD_FLAG: &str = "--child";

/// For all of a job's processes together.
pub const MAX_MEMORY_BYTES: u64 = 1 << 30;
/// Threads count as processes.
pub const MAX_PROCESSES: u64 = 256;
pub const MAX_FOLDER_BYTES: u64 = 1 << 30;
pub const MAX_FOLDER_ENTRIES: usize = 50_000;
/// A deeper folder is not measured.
pub const MAX_FOLDER_DEPTH: usize = 128;

/// Paths are `OsString`s because those need not be UTF-8 to be sent.
#[derive(Clone, Serialize, Deserialize)]
pub struct JobSpec {
    /// Empty to try only whether the sandbox works.
    pub command: Vec<OsString>,
    pub environment: Vec<(OsString, OsString)>,
    /// Where it runs. It may write only there and in `tmp`.
    pub folder: OsString,
    /// Its `TMPDIR`, by the path that it sees.
    pub tmp: OsString,
    /// None to run it without a sandbox.
    pub confinement: Option<Confinement>,
    /// On the processor.
    pub time: Duration,
    pub file_bytes: u64,
    /// To be removed if the grader has gone.
    pub scratch: OsString,
}

impl JobSpec {
    pub fn to_command(&self) -> Command {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).current_dir(&self.folder);
        command.env_clear().envs(self.environment.iter().cloned());
        command
    }
}

/// Starts a program that was just copied. A process that another of the grader's threads started
/// meanwhile may still hold the file open, and then the system refuses to run it.
pub fn retry_while_busy<T>(mut start: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for _ in 0..100 {
        match start() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => {
                thread::sleep(Duration::from_millis(50))
            }
            result => return result,
        }
    }
    start()
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Confinement {
    /// What it may read besides its folder.
    pub readable: Vec<OsString>,
    /// The command that gives the child its namespaces. Empty for Landlock alone.
    pub bubblewrap: Vec<OsString>,
    /// Whether to use only what the first Landlock, of Linux 5.13, could do.
    pub as_first_landlock: bool,
    /// A build has to mark what it makes as a program.
    pub may_change_modes: bool,
    /// Whether the supervisor carries out the calls that Landlock cannot keep inside the job.
    pub has_broker: bool,
}

/// The folder that holds one job's spec and its standard streams.
pub struct JobDir(pub PathBuf);

impl JobDir {
    pub fn stdin(&self) -> PathBuf {
        self.0.join("in")
    }

    pub fn stdout(&self) -> PathBuf {
        self.0.join("out")
    }

    pub fn stderr(&self) -> PathBuf {
        self.0.join("err")
    }

    /// The job's `TMPDIR`. In namespaces it is seen as `/tmp` and `/dev/shm`.
    pub fn tmp(&self) -> PathBuf {
        self.0.join("tmp")
    }

    /// Where the child writes its [`ChildStatus`], which the command cannot open.
    pub fn child_status(&self) -> PathBuf {
        self.0.join("child_status")
    }

    pub fn write_spec(&self, spec: &JobSpec) -> Result<()> {
        Ok(fs::write(self.0.join("spec"), serde_json::to_vec(spec)?)?)
    }

    pub fn read_spec(&self) -> Result<JobSpec> {
        Ok(serde_json::from_slice(&fs::read(self.0.join("spec"))?)?)
    }
}

/// How far the child got. It may write both, and then the second counts.
#[derive(Serialize, Deserialize)]
pub enum ChildStatus {
    Confined,
    NotStarted(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    /// With the exit status 0.
    Succeeded,
    /// With another status, or else by a signal.
    Failed { status: Option<i32>, in_words: String },
    /// Its program cannot be executed, for this reason.
    NotStarted(String),
    /// It used up its processor time.
    TimedOut,
    /// It slept or waited past its [limit](crate::waiting_limit).
    WaitedTooLong,
    /// It wrote or printed past the limits.
    Flooded,
    /// It made a folder that is too deep or too closed to be measured.
    HidItsFiles,
    /// More than [`MAX_MEMORY_BYTES`].
    TooMuchMemory,
    /// More than [`MAX_PROCESSES`].
    TooManyProcesses,
}

/// Why the machine could not run a command properly. That says nothing about its program.
#[derive(Debug, thiserror::Error, Serialize, Deserialize)]
pub enum MachineFault {
    #[error("something else killed it, as the system does when memory is short")]
    Killed,
    #[error("the machine was too busy to give it its time")]
    Starved,
    #[error("the process that watched it was killed")]
    SupervisorKilled,
}

/// What a supervisor says of a command.
pub type Report = Result<Ending, MachineFault>;

/// For a command that ended by itself, with another status than 0.
pub fn report_of_failure(exit: ExitStatus) -> Report {
    #[cfg(unix)]
    {
        // SIGKILL or SIGTERM. A shell reports the signal that ended its command as 128 more.
        let signal = std::os::unix::process::ExitStatusExt::signal(&exit);
        if matches!(signal.or(exit.code().map(|code| code - 128)), Some(9 | 15)) {
            return Err(MachineFault::Killed);
        }
    }
    Ok(Ending::Failed { status: exit.code(), in_words: exit.to_string() })
}

/// The error is the supervisor's own, and no student's.
pub type Reply = Result<Report, String>;

/// What a command's processes take together.
#[derive(Default)]
pub struct Load {
    pub threads: u64,
    pub memory_bytes: u64,
    /// With that of those which have ended.
    pub processor_time: Duration,
    /// Whether a thread runs, or waits only for a processor or the disk.
    pub wants_to_run: bool,
}
