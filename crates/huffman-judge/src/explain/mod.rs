//! Saying why: the `causes` that a file may have, the `search` for the sets of them that give it
//! exactly, and the `choice` among those that suits all of a student's files.

pub mod causes;
mod choice;
pub mod decoding;
pub mod explanation;
pub mod fits;
mod form;
mod hints;
pub mod mistakes;
pub mod model;
pub mod search;
