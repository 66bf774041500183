//! Finding the work: from a folder or a download to each student's files.

mod archive;
pub mod class;
pub mod contents;
pub mod names;
pub mod node;
mod roster;
mod sites;
pub mod submission;
