//! What the toolkit's programs share: prompts, file names, safe output, progress and exit codes.
//!
//! A tool hands its `main` to [`run`], opens an [`Input`], and lets a [`Job`] carry it to a
//! [`Target`] through one call into `huffman_core`.

mod coded;
mod explain;
mod generate;
mod input;
mod interrupt;
mod job;
mod names;
mod output;
mod platform;
mod progress;
mod prompt;
mod run;
mod scratch;
pub mod terminal;

pub use coded::{CodeFile, EofFlag, OrderFlag};
pub use explain::{blame, looks_like};
pub use input::Input;
pub use interrupt::remove_all;
pub use job::{Common, Job};
pub use names::{CodedFiles, Target, code_path, is_standard_stream};
pub use output::{Content, Output, Protected};
pub use progress::Progress;
pub use prompt::Dialogue;
pub use run::{Failed, Usage, is_closed_pipe, report, run, run_failing_with};
pub use scratch::ScratchFolder;
