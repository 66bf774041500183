//! Why a build or a run did not come to its proper end.

use huffgrade_sandbox::{
    Ending, MAX_FOLDER_DEPTH, MAX_MEMORY_BYTES, MAX_PROCESSES, Run, waiting_limit,
};
use huffman_cli::terminal::{printable, shown};
use serde::Serialize;

use super::evidence::{Evidence, FailedRun};
use super::excerpt::{self, Place};

const MUCH_PRINTING_KB: u64 = 100;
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
        let (sentence, lines) = (printable(sentence.as_ref().as_bytes()), Vec::new());
        Failure {
            evidence,
            kind,
            sentence,
            lines,
            named_error: None,
            place: Box::default(),
            is_just_a_status: false,
        }
    }

    /// The one line that says best what went wrong.
    pub fn headline(&self) -> &str {
        let printed = self.named_error.as_ref().or(self.lines.first());
        let printed = if self.kind.is_a_limit() { None } else { printed };
        printed.unwrap_or(&self.sentence).trim()
    }

    pub fn of_build(run: &Run) -> Option<Failure> {
        let sentence = format!("The build {}.", describe(run)?.1);
        let failure = Failure::new(FailedRun::seen_in(run), FailureKind::CompileError, sentence);
        Some(Failure { lines: excerpt::of_build(&(run.stderr() + &run.stdout())), ..failure })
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
        let mut failure =
            Failure::new(FailedRun::seen_in(run), kind, format!("The program {how}."));
        let has_exited = matches!(run.how_it_ended(), Ending::Failed { status: Some(_), .. });
        failure.is_just_a_status = has_exited && trace.is_none();
        failure.named_error = if trace.is_none() { excerpt::named_error(&errors) } else { None };
        failure.lines = trace.unwrap_or_else(|| excerpt::last_words(run));
        let [output, errors] = run.printed_bytes();
        match (kind, (errors + if prints_result { 0 } else { output }) / 1000) {
            (FailureKind::Crash, _) => *failure.place = Place::of(&how, &failure.lines),
            (FailureKind::TimeOut | FailureKind::Flood, printed @ MUCH_PRINTING_KB..) => {
                let advice = "which takes time too: remove what you print for debugging";
                failure.sentence += &format!(" It printed {printed} KB, {advice}.");
            }
            _ => {}
        }
        Some(failure)
    }
}

fn complaint_in(errors: &str) -> Option<(FailureKind, &str)> {
    let last = errors.lines().next_back()?;
    COMPLAINTS.iter().find_map(|&(start, kind)| Some((kind, last.strip_prefix(start)?)))
}

/// None unless the run shows a failure of the student's.
fn describe(run: &Run) -> Option<(FailureKind, String)> {
    use FailureKind::{Crash, Flood, Limit, NoProgram, TimeOut};
    let (time, wait, mib) = (run.time_limit, waiting_limit(run.time_limit), MAX_MEMORY_BYTES >> 20);
    Some(match run.how_it_ended() {
        Ending::Succeeded => return None,
        Ending::Failed { in_words, .. } => (Crash, format!("failed ({in_words})")),
        Ending::NotStarted(_) => {
            let file = shown(run.missing_program()?);
            (NoProgram, format!("could not be started: there is no file {file}"))
        }
        Ending::TimedOut => (TimeOut, format!("was stopped after {time:?} of processor time")),
        Ending::WaitedTooLong => {
            (TimeOut, format!("was stopped after it had slept or waited for {wait:?}"))
        }
        Ending::Flooded => (Flood, "wrote far more than it had to, and was stopped".into()),
        Ending::HidItsFiles => {
            (Limit, format!("made a folder that is closed, or more than {MAX_FOLDER_DEPTH} deep"))
        }
        Ending::TooMuchMemory => (Limit, format!("took more than {mib} MiB of memory")),
        Ending::TooManyProcesses => {
            (Limit, format!("started more than {MAX_PROCESSES} processes and threads"))
        }
    })
}
