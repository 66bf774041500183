//! Taking each submission down the path. `files` does that for what was handed in, and `programs` for
//! what a student's program writes: start reading at either.

mod array_length;
mod attempt;
pub mod cases;
mod decoder;
pub mod exchange;
pub mod files;
mod handed_in;
mod own_format;
pub mod patterns;
pub mod policy;
pub mod programs;
mod score;
mod secret;
mod shrink;
mod small_case;
mod step_runner;
