//! Why a build or a run did not come to its proper end.

use std::io;

use huffman_cli::terminal::printable;
use serde::Serialize;

use super::excerpt;
use super::guard::order::{Ending, MAX_FOLDER_DEPTH, MAX_MEMORY_BYTES, MAX_PROCESSES};
use super::guard::runner::Run;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FailureKind {
    NotFound,
    CompileError,
    Crash,
    TimeOut,
    Flood,
    Limit,
    /// The submission is an archive that cannot be opened.
    Unreadable,
    /// Something is lacking that staff have to supply.
    SetUp,
}

#[derive(Clone, Serialize)]
pub struct Failure {
    pub kind: FailureKind,
    #[serde(skip)]
    pub sentence: String,
    /// The few lines of its output that matter.
    pub lines: Vec<String>,
}

impl FailureKind {
    /// Whether the program never started, so that every text fails alike.
    pub fn is_before_running(self) -> bool {
        !matches!(
            self,
            FailureKind::Crash | FailureKind::TimeOut | FailureKind::Flood | FailureKind::Limit
        )
    }

    pub fn name(self) -> &'static str {
        match self {
            FailureKind::NotFound => "not-found",
            FailureKind::CompileError => "compile-error",
            FailureKind::Crash => "crash",
            FailureKind::TimeOut => "time-out",
            FailureKind::Flood => "flood",
            FailureKind::Limit => "limit",
            FailureKind::Unreadable => "unreadable",
            FailureKind::SetUp => "set-up",
        }
    }
}

impl Serialize for FailureKind {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl Failure {
    pub fn new(kind: FailureKind, sentence: impl AsRef<str>) -> Failure {
        Failure { kind, sentence: printable(sentence.as_ref().as_bytes()), lines: Vec::new() }
    }

    /// A full disk is not the student's fault, so that stays an error.
    pub fn of_copying(what: &str, error: anyhow::Error) -> anyhow::Result<Failure> {
        let kind = error.downcast_ref().map(io::Error::kind);
        if matches!(kind, Some(io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)) {
            return Err(error.context("there is no room for scratch files; set TMPDIR"));
        }
        Ok(Failure::new(FailureKind::Limit, format!("{what} cannot be copied: {error:#}.")))
    }

    pub fn of_build(run: &Run) -> Option<Failure> {
        let printed = run.stderr() + &run.stdout();
        let (_, how) = describe(run)?;
        let failure = Failure::new(FailureKind::CompileError, format!("The build {how}."));
        Some(Failure { lines: excerpt::of_build(&printed), ..failure })
    }

    /// `own_files` names the student's sources, to find their frame in a stack trace.
    pub fn of_step(run: &Run, own_files: &[String]) -> Option<Failure> {
        let trace = excerpt::of_stack_trace(&run.stderr(), own_files);
        // Some drivers print an exception and exit with 0.
        let caught = trace.as_ref().map(|_| (FailureKind::Crash, "threw an exception".into()));
        let (kind, how) = describe(run).or(caught)?;
        let lines = trace.unwrap_or_else(|| excerpt::last_words(run));
        Some(Failure { lines, ..Failure::new(kind, format!("The program {how}.")) })
    }
}

fn describe(run: &Run) -> Option<(FailureKind, String)> {
    Some(match &run.ending {
        Ending::Succeeded => return None,
        Ending::Failed(status) => (FailureKind::Crash, format!("failed ({status})")),
        Ending::NotStarted(why) => (FailureKind::Crash, format!("could not be started: {why}")),
        Ending::TimedOut => {
            (FailureKind::TimeOut, format!("was stopped after {:?}", run.time_limit))
        }
        Ending::Flooded => {
            (FailureKind::Flood, "wrote far more than it had to, and was stopped".into())
        }
        Ending::HidItsFiles => (
            FailureKind::Limit,
            format!("made a folder that is closed, or more than {MAX_FOLDER_DEPTH} deep"),
        ),
        Ending::TooMuchMemory => {
            (FailureKind::Limit, format!("took more than {} MiB of memory", MAX_MEMORY_BYTES >> 20))
        }
        Ending::TooManyProcesses => {
            (FailureKind::Limit, format!("started more than {MAX_PROCESSES} processes and threads"))
        }
    })
}
