//! Saying why: the `causes` that a file may have, the `search` for the sets of them that give it
//! exactly, which of those may fit by `chance`, and the `choice` that suits all of a student's files.

pub mod causes;
mod chance;
mod choice;
pub mod decoding;
pub mod explanation;
pub mod fits;
mod form;
mod hints;
pub mod mistakes;
pub mod model;
pub mod search;
