//! Running students' programs. A `recipe`, or `java` by itself, turns a submission into a
//! `program`, whose every command goes through the sandbox.

mod course;
mod folder;
pub mod java;
mod job;
pub mod keep;
mod output;
mod program;
pub mod recipe;
mod run_args;
mod task;

pub use self::course::{Course, staff_contents};
pub use self::job::{Ended, Jobs, with_jobs};
pub use self::output::JobOutput;
pub use self::program::{BuildError, Built, Inputs, Invocation, Program, Start, StepResult};
pub use self::run_args::RunArgs;
pub use self::task::{FileNames, STEM, Task, text_name};
