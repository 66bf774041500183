//! Why a build or a run did not come to its proper end.

use huffgrade_sandbox::{
    Ending, MAX_FOLDER_DEPTH, MAX_MEMORY_BYTES, MAX_PROCESSES, Run, waiting_limit,
};
use huffman_cli::terminal::{printable, shown};
use serde::Serialize;

use super::evidence::{Evidence, FailedRun};
use super::excerpt::{self, Place};

const MUCH_PRINTING_BYTES: u64 = 100_000;
/// How our own Java begins its last line when a class has no `main`, and when a method returns null.
const COMPLAINTS: [(&str, FailureKind); 2] = [
    ("huffgrade, not found: ", FailureKind::NotFound),
    ("huffgrade, no result: ", FailureKind::NoResult),
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FailureKind {
    /// A class or a method is missing.
    NotFound,
    /// The file that a step starts is missing.
    NoProgram,
    CompileError,
    Crash,
    TimeOut,
    Flood,
    Limit,
    /// A method returned null.
    NoResult,
}

/// What went wrong with a student's own program.
#[derive(Clone, Serialize)]
pub struct Failure {
    #[serde(skip)]
    pub evidence: Evidence,
    pub kind: FailureKind,
    #[serde(skip)]
    pub sentence: String,
    /// The few lines of its output that matter.
    pub lines: Vec<String>,
    /// The line that names its error, where that need not be the first of `lines`.
    #[serde(skip)]
    pub named_error: Option<String>,
    /// What tells one crash from another. It is empty for any other failure.
    #[serde(skip)]
    pub place: Box<Place>,
    /// Whether only its exit status says that it failed. Some programs always end with 1.
    #[serde(skip)]
    pub is_just_a_status: bool,
}

impl FailureKind {
    /// Whether the program never started, so that every text fails alike.
    pub fn is_before_running(self) -> bool {
        matches!(self, FailureKind::NotFound | FailureKind::NoProgram | FailureKind::CompileError)
    }

    /// Whether we had to stop the program.
    pub fn is_a_limit(self) -> bool {
        matches!(self, FailureKind::TimeOut | FailureKind::Flood | FailureKind::Limit)
    }

    pub fn name(self) -> &'static str {
        match self {
            FailureKind::NotFound | FailureKind::NoProgram => "not-found",
            FailureKind::CompileError => "compile-error",
            FailureKind::Crash => "crash",
            FailureKind::TimeOut => "time-out",
            FailureKind::Flood => "flood",
            FailureKind::Limit => "limit",
            FailureKind::NoResult => "no-result",
        }
    }
}

impl Serialize for FailureKind {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl Failure {
    pub fn new(evidence: Evidence, kind: FailureKind, sentence: impl AsRef<str>) -> Failure {
        let sentence = printable(sentence.as_ref().as_bytes());
        Failure {
            evidence,
            kind,
            sentence,
            lines: Vec::new(),
            named_error: None,
            place: Box::default(),
            is_just_a_status: false,
        }
    }

    /// The one line that says best what went wrong.
    pub fn headline(&self) -> &str {
        let printed = self.named_error.as_ref().or(self.lines.first());
        printed.filter(|_| !self.kind.is_a_limit()).unwrap_or(&self.sentence).trim()
    }

    pub fn of_build(run: &Run) -> Option<Failure> {
        let printed = run.stderr() + &run.stdout();
        let (_, how) = describe(run)?;
        let failure = Failure::new(
            FailedRun::seen_in(run),
            FailureKind::CompileError,
            format!("The build {how}."),
        );
        Some(Failure { lines: excerpt::of_build(&printed), ..failure })
    }

    /// `own_files` names the student's sources, to find their frame in a stack trace.
    pub fn of_step(run: &Run, own_files: &[String], prints_result: bool) -> Option<Failure> {
        let errors = run.stderr();
        if let Some((kind, sentence)) = complaint_in(&errors) {
            return Some(Failure::new(FailedRun::seen_in(run), kind, sentence));
        }
        let trace = excerpt::of_stack_trace(&errors, own_files);
        // Some drivers print an exception and exit with 0.
        let caught = trace.as_ref().map(|_| (FailureKind::Crash, "threw an exception".into()));
        let (kind, how) = describe(run).or(caught)?;
        let has_exited = run.exit_code().is_some();
        let is_just_a_status = has_exited && trace.is_none();
        let named_error = excerpt::named_error(&errors).filter(|_| trace.is_none());
        let lines = trace.unwrap_or_else(|| excerpt::last_words(run));
        let mut sentence = format!("The program {how}.");
        let [output, errors] = run.printed_bytes();
        let chatter = errors + if prints_result { 0 } else { output };
        if matches!(kind, FailureKind::TimeOut | FailureKind::Flood)
            && chatter >= MUCH_PRINTING_BYTES
        {
            sentence += &format!(
                " It printed {} KB, which takes time too: remove what you print for debugging.",
                chatter / 1000
            );
        }
        let place =
            if kind == FailureKind::Crash { Place::of(&how, &lines) } else { Place::default() };
        Some(Failure {
            place: Box::new(place),
            lines,
            named_error,
            is_just_a_status,
            ..Failure::new(FailedRun::seen_in(run), kind, sentence)
        })
    }
}

fn complaint_in(errors: &str) -> Option<(FailureKind, &str)> {
    let last = errors.lines().next_back()?;
    COMPLAINTS.iter().find_map(|&(start, kind)| Some((kind, last.strip_prefix(start)?)))
}

/// None unless the run shows a failure of the student's.
fn describe(run: &Run) -> Option<(FailureKind, String)> {
    Some(match run.how_it_ended() {
        Ending::Succeeded => return None,
        Ending::Failed(status) => (FailureKind::Crash, format!("failed ({status})")),
        Ending::NotStarted(_) => {
            let file = shown(run.missing_program()?);
            (FailureKind::NoProgram, format!("could not be started: there is no file {file}"))
        }
        Ending::TimedOut => (
            FailureKind::TimeOut,
            format!("was stopped after {:?} of processor time", run.time_limit),
        ),
        Ending::WaitedTooLong => (
            FailureKind::TimeOut,
            format!(
                "was stopped after it had slept or waited for {:?}",
                waiting_limit(run.time_limit)
            ),
        ),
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
