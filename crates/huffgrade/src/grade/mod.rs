//! Taking each submission down the path: its `files`, or what its `programs` write, are judged,
//! explained and scored.

mod attempt;
pub mod cases;
mod examiner;
pub mod files;
pub mod patterns;
pub mod policy;
pub mod programs;
mod samples;
#[cfg(test)]
mod seed_tests;
mod shrink;
mod small_case;
