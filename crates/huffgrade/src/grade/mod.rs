//! Taking each submission down the path: its `files`, or what its `programs` write, are judged,
//! explained and scored.

pub mod cases;
pub mod course;
mod examiner;
pub mod files;
pub mod policy;
pub mod pool;
pub mod programs;
mod samples;
mod shrink;
