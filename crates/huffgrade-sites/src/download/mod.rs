//! Finding the work: from a folder or a download to each student's files.
//!
//! Nothing is passed over. Every entry is a student's, is known clutter, or is named in a warning.

mod archive;
pub mod class;
pub mod contents;
mod guess;
mod level;
pub mod names;
pub mod node;
mod recognise;
pub mod submission;
