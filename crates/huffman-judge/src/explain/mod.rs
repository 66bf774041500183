//! Saying why: the `mistakes` that a file may have, the `search` for those that give it exactly,
//! and the `choice` among them that suits all of a student's files.

pub mod cause;
mod choice;
pub mod decoding;
pub mod explanation;
mod form;
mod hints;
mod mistakes;
mod program;
pub mod search;
