//! What grading found.

pub mod excerpt;
pub mod failure;
pub mod mark;
pub mod outcome;
pub mod picture;
pub mod reason;
pub mod results;
