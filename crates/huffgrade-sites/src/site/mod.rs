//! A file for each site.

pub mod blackboard;
pub mod brightspace;
pub mod canvas;
pub mod gradescope;
pub mod label;
pub mod moodle;
