//! A student's program that is ready to run, one step at a time.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use huffman_cli::remove_all;
use serde::{Deserialize, Serialize};

use super::failure::{Failure, FailureKind};
use super::folder;
use super::guard::runner::{Folder, Job, Runner};
use super::guard::tools::Toolchain;

/// Every file has this stem, because some programs have it built in.
pub const STEM: &str = "hamlet";
const DECOY: &[u8] = b"This file only stands in for the text.\n";

#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FileFormat {
    Short,
    ShortNoEof,
    Zip,
    Hzip,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    MakeCode,
    Encode,
    Decode,
}

/// What a class is asked for, which decides the rows that each student gets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Task {
    pub format: FileFormat,
    pub steps: Vec<Step>,
    /// Whether it runs under `HuffmanCompressor`, whose faults are not the student's.
    pub has_faulty_driver: bool,
}

/// How to start one step. Placeholders have been filled in.
#[derive(Clone)]
pub struct Invocation {
    pub command: Vec<OsString>,
    pub stdin: String,
    /// Whether the step prints its result instead of writing a file.
    pub prints_result: bool,
}

pub struct Program {
    pub task: Task,
    /// For each step of the task.
    pub invocations: Vec<Result<Invocation, Failure>>,
    /// Holds all that was built.
    pub _folder: Folder,
    /// Each run starts in a copy of this.
    pub template: PathBuf,
    pub toolchain: Toolchain,
    pub own_files: Vec<String>,
    pub notes: Vec<String>,
}

/// The right inputs of a step. It gets only those that it should need.
pub struct Inputs<'a> {
    pub text: &'a [u8],
    pub code: &'a [u8],
    pub encoded: &'a [u8],
}

pub struct StepOutput {
    pub bytes: Option<Vec<u8>>,
    pub failure: Option<Failure>,
}

impl FileFormat {
    pub fn has_code_file(self) -> bool {
        matches!(self, FileFormat::Short | FileFormat::ShortNoEof)
    }

    /// The extension of what `step` writes.
    pub fn extension(self, step: Step) -> &'static str {
        match (step, self) {
            (Step::MakeCode, _) => "code",
            (Step::Decode, _) => "new",
            (Step::Encode, FileFormat::Zip) => "zip",
            (Step::Encode, FileFormat::Hzip) => "hzip",
            (Step::Encode, _) => "short",
        }
    }

    pub fn file_name(self, step: Step) -> String {
        format!("{STEM}.{}", self.extension(step))
    }
}

pub fn text_name() -> String {
    format!("{STEM}.txt")
}

impl Program {
    pub fn run(&self, runner: &Runner, step: Step, inputs: &Inputs<'_>) -> Result<StepOutput> {
        let failed = |failure| Ok(StepOutput { bytes: None, failure: Some(failure) });
        let at = self.task.steps.iter().position(|&own| own == step).expect("a step of the task");
        let invocation = match &self.invocations[at] {
            Ok(invocation) => invocation,
            Err(failure) => return failed(failure.clone()),
        };
        let place = runner.new_folder()?;
        if let Err(error) = folder::copy(&self.template, &place.0) {
            return failed(Failure::new(
                FailureKind::CompileError,
                format!("What was built cannot be copied: {error}."),
            ));
        }
        let results = self.lay_out(&place.0, step, inputs)?;
        let run = runner.run(Job {
            command: resolved(&invocation.command, &place.0),
            folder: &place.0,
            stdin: &invocation.stdin,
            toolchain: &self.toolchain,
            text_bytes: Some(inputs.text.len() as u64),
        })?;
        let results = if invocation.prints_result { vec![run.stdout_path()] } else { results };
        let bytes = results.iter().find_map(|path| folder::read_output(path));
        Ok(StepOutput { bytes, failure: Failure::of_step(&run, &self.own_files) })
    }

    /// Gives a step its inputs, and no file that could pass for its result. Returns where that may be.
    fn lay_out(&self, place: &Path, step: Step, inputs: &Inputs<'_>) -> Result<Vec<PathBuf>> {
        let format = self.task.format;
        let text = match step {
            Step::Decode => format.has_code_file().then_some(DECOY),
            _ => Some(inputs.text),
        };
        let files = [
            (text_name(), text),
            (
                format.file_name(Step::MakeCode),
                (step != Step::MakeCode && format.has_code_file()).then_some(inputs.code),
            ),
            (format.file_name(Step::Encode), (step == Step::Decode).then_some(inputs.encoded)),
            (format.file_name(Step::Decode), None),
        ];
        for (name, content) in files {
            remove_all(&place.join(&name));
            content.map(|content| folder::put(place, name.as_ref(), content)).transpose()?;
        }
        // Puff and its kind derive the text's own name.
        let names = [format.file_name(step)].into_iter().chain(text.is_none().then(text_name));
        Ok(names.map(|name| place.join(name)).collect())
    }
}

/// The command with a relative program taken from `folder`, on every system.
pub fn resolved(command: &[OsString], folder: &Path) -> Vec<OsString> {
    [folder.join(&command[0]).into()].into_iter().chain(command[1..].iter().cloned()).collect()
}
