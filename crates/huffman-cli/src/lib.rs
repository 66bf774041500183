//! What the toolkit's programs share: prompts, file names, safe output, progress and exit codes.
//!
//! A tool hands its `main` to [`run`], opens an [`Input`], and lets a [`Job`] carry it to a
//! [`Target`] through one call into `huffman_core`.

mod advice;
mod coded;
mod command_line;
mod common;
mod explain;
mod generate;
mod input;
mod interrupt;
mod job;
mod kind;
mod names;
mod output;
mod paths;
mod platform;
mod progress;
mod prompt;
mod remove;
mod run;
mod scratch;
mod target;
pub mod terminal;
mod ties;
mod usage;

pub use advice::{looks_like, text_beside};
pub use coded::{CodeFile, EofFlag, OrderFlag};
pub use command_line::{as_argument, tool_name};
pub use common::{Common, Sizes};
pub use explain::{FileError, blame, suspect_the_code};
pub use input::Input;
pub use job::Job;
pub use kind::{Kind, is_named};
pub use names::{CodedFiles, code_path};
pub use output::{Content, Output, Protected};
pub use paths::{is_standard_stream, is_stream};
pub use progress::Progress;
pub use prompt::Dialogue;
pub use remove::remove_all;
pub use run::{Failed, in_words, is_closed_pipe, report, run, run_failing_with};
pub use scratch::ScratchFolder;
pub use target::Target;
pub use ties::tie_rule;
pub use usage::{Usage, usage};
