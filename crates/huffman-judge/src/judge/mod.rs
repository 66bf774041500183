//! Judging files: how close each is to the right one, without asking why.

pub mod code;
pub mod decoded;
pub mod short;
pub mod verdict;
