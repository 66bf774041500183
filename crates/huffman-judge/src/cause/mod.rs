//! The mistakes that have a name: the `causes`, a `model` of a program that makes them, and the
//! `search` for the sets of them that give a code exactly.

pub mod causes;
pub mod fits;
pub mod mistakes;
pub mod model;
pub mod search;
