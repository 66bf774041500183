//! Saying why a judged file is wrong: which of the causes that fit it may do so by `chance`, and the
//! `choice` among them that suits all of a student's files.

mod chance;
mod choice;
pub mod decoding;
pub mod explanation;
mod form;
mod hints;
pub mod wrong_tree;
