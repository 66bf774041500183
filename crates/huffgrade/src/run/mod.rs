//! Running students' programs. A `recipe`, or `java` by itself, turns a submission into a
//! `program`, whose every command goes through the sandbox.

pub mod course;
mod folder;
pub mod java;
pub mod job;
pub mod keep;
pub mod output;
pub mod program;
pub mod recipe;
pub mod run_args;
pub mod task;
