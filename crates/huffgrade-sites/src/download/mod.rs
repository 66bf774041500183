//! Finding the work: from a folder or a download to each student's files.
//!
//! Nothing is passed over. Every entry is a student's, is known clutter, or is named in a warning.

pub mod class;
mod guess;
mod level;
mod recognise;
