//! One student's files, on disk or in archives, whichever site they came from.

pub mod archive;
pub mod contents;
pub mod names;
pub mod node;
pub mod upload;
