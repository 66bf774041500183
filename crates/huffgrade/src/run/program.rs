//! A student's program that is ready to run, one step at a time.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use huffgrade_sandbox::{Folder, Job, Run, Toolchain};
use huffgrade_sites::Upload;
use huffman_judge::Step;
use huffman_words::saved;
use itertools::Itertools;

use super::folder;
use super::job::Jobs;
use super::output::JobOutput;
use super::task::{FileNames, STEM, Task, text_name};
use crate::result::{Failure, Reason, excerpt, read_output};

/// A decoder must not find the text itself.
const STAND_IN: &[u8] = b"This file only stands in for the text.\n";

/// How to start one step. Placeholders have been filled in.
#[derive(Clone)]
pub struct Invocation {
    pub command: Vec<OsString>,
    pub stdin: String,
    /// Whether the step prints its result instead of writing a file.
    pub prints_result: bool,
}

/// Why a step cannot be started on any text.
#[derive(Clone)]
pub enum BuildError {
    Failed(Failure),
    NotGraded(Reason),
}

impl From<Failure> for BuildError {
    fn from(failure: Failure) -> BuildError {
        BuildError::Failed(failure)
    }
}

impl From<Reason> for BuildError {
    fn from(reason: Reason) -> BuildError {
        BuildError::NotGraded(reason)
    }
}

/// How to start a step, or why that cannot be done.
pub type Start = Result<Invocation, BuildError>;

pub struct Program {
    pub task: Task,
    /// Where in the submission it is.
    pub place: String,
    pub names: FileNames,
    /// For each step of the task, and any other that those need.
    pub invocations: BTreeMap<Step, Start>,
    /// These hold all that was built.
    pub _folders: Vec<Folder>,
    /// Each run starts in a copy of this, if there is one.
    pub template: Option<PathBuf>,
    pub toolchain: Toolchain,
    pub own_files: Vec<String>,
    /// The student's sources.
    pub sources: Vec<Upload>,
    pub notes: Vec<String>,
    /// Why a failure of it may not be the student's.
    pub doubt: Option<Reason>,
}

/// What a submission's files make.
#[derive(Default)]
pub struct Built {
    /// Several, if nothing says which was meant.
    pub programs: Vec<Program>,
    /// What keeps the lack of a program, or its failure, from counting.
    pub reason: Option<Reason>,
}

/// The right inputs of a step. It gets only those that it should need.
#[derive(Default)]
pub struct Inputs<'a> {
    pub text: &'a [u8],
    pub code: &'a [u8],
    pub encoded: &'a [u8],
    /// For a driver that can be told the length of the array of counts.
    pub array_length: Option<&'a str>,
    /// Less processor time than `--timeout` gives.
    pub time_limit: Option<Duration>,
}

/// What a step did, or why that is not known.
pub type StepResult = Result<JobOutput, Reason>;

impl Program {
    pub fn can_run(&self) -> bool {
        self.invocations.values().any(Result::is_ok)
    }

    pub fn run(&self, jobs: &Jobs<'_>, step: Step, inputs: &Inputs<'_>) -> StepResult {
        let invocation = match &self.invocations[&step] {
            Ok(invocation) => invocation,
            Err(BuildError::Failed(failure)) => return Ok(JobOutput::after(failure.clone())),
            Err(BuildError::NotGraded(reason)) => return Err(reason.clone()),
        };
        let mut command = invocation.command.clone();
        command.extend(inputs.array_length.map(OsString::from));
        let job = Job {
            command,
            stdin: &invocation.stdin,
            toolchain: &self.toolchain,
            input_bytes: Some(inputs.text.len() as u64),
            time_limit: inputs.time_limit,
        };
        let fill = |place: &Path| {
            self.template.iter().try_for_each(|template| folder::copy(template, place))?;
            self.lay_out(place, step, inputs)
        };
        let read = |place: &Path, run: &Run| self.read(place, run, step, invocation.prints_result);
        Ok(jobs.run(step.name(), &job, fill, read)?.output)
    }

    fn read(&self, place: &Path, run: &Run, step: Step, is_printed: bool) -> io::Result<JobOutput> {
        let results =
            if is_printed { vec![run.stdout_path()] } else { self.results_in(place, step) };
        let (bytes, absence) = read_output(run, &results)?;
        let failure = Failure::of_step(run, &self.own_files, is_printed);
        let printed = match &failure {
            None if absence.is_some() => excerpt::last_words(run),
            Some(failure) if !is_printed => excerpt::besides(&failure.lines, run),
            _ => Vec::new(),
        };
        let opens_a_fixed_path = absence.is_some() && self.opens_a_fixed_path(run);
        Ok(JobOutput { bytes, absence, failure, printed, opens_a_fixed_path, elapsed: run.elapsed })
    }

    /// Whether a file that the run did not find is the end of a string in the student's source.
    fn opens_a_fixed_path(&self, run: &Run) -> bool {
        let printed = run.stderr() + "\n" + &run.stdout();
        // An interpreter names its script in the same words.
        let is_data =
            |name: &&str| !name.contains(STEM) && !self.own_files.iter().any(|own| own == name);
        let Some(name) = excerpt::files_not_found(&printed).filter(is_data).last() else {
            return false;
        };
        self.sources.iter().any(|source| {
            let text = saved::decoded(&source.node.head(1 << 20).unwrap_or_default());
            ['"', '\''].iter().any(|quote| text.contains(&format!("{name}{quote}")))
        })
    }

    /// Gives a step its inputs, and no file that could pass for its result.
    fn lay_out(&self, place: &Path, step: Step, inputs: &Inputs<'_>) -> Result<()> {
        let assignment = self.task.assignment;
        // Only a tree that was built from the same counts can read the bits.
        let needs_the_counts = step == Step::Decode && assignment.decodes_from_counts();
        let same_letters = needs_the_counts.then(|| reordered(inputs.text));
        let text = match step {
            Step::Decode => {
                same_letters.as_deref().or(assignment.has_code_file().then_some(STAND_IN))
            }
            _ => Some(inputs.text),
        };
        let code = (step != Step::MakeCode && assignment.has_code_file()).then_some(inputs.code);
        let encoded = (step == Step::Decode).then_some(inputs.encoded);
        let [of_code, of_encoded, of_decoded] = Step::ALL.map(|step| self.names.of(step));
        let of_text = text_name();
        let files = [(&*of_text, text), (of_code, code), (of_encoded, encoded), (of_decoded, None)];
        for (name, _) in files {
            folder::clear(place, name.as_ref())?;
        }
        // A decoder's result may have the text's name.
        for (name, content) in files.into_iter().filter(|(name, _)| *name != self.names.of(step)) {
            content.map(|content| folder::put(place, name.as_ref(), content)).transpose()?;
        }
        Ok(())
    }

    /// Where a step may have left its result. Puff and its kind derive the text's own name.
    fn results_in(&self, place: &Path, step: Step) -> Vec<PathBuf> {
        let assignment = self.task.assignment;
        let has_no_text = step == Step::Decode
            && !assignment.decodes_from_counts()
            && !assignment.has_code_file();
        let names = [self.names.of(step).to_owned()].into_iter().chain(has_no_text.then(text_name));
        names.filter_map(|name| folder::within(place, name.as_ref())).collect()
    }
}

/// The same bytes in another order, where there is one that gives every program the same tree: each
/// first occurs where it did, and only letters and digits move.
fn reordered(text: &[u8]) -> Vec<u8> {
    let mut first_at = [None; 256];
    let is_repeat = |&at: &usize| *first_at[usize::from(text[at])].get_or_insert(at) != at;
    let places = (0..text.len()).filter(|&at| text[at].is_ascii_alphanumeric()).filter(is_repeat);
    let places = Vec::from_iter(places);
    // In this order no byte comes before the place where it first occurred.
    let repeats = places.iter().map(|&at| text[at]).sorted_by_key(|&it| first_at[usize::from(it)]);
    let mut other = text.to_vec();
    places.into_iter().zip(repeats).for_each(|(at, byte)| other[at] = byte);
    other
}
