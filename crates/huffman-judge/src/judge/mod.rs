//! Judging a file: how close it is to the right one. Each kind of file has a module, and
//! `dispatch` has the one function that leads to them.

mod bit_string;
mod code;
mod code_search;
pub mod decoded;
pub mod dispatch;
pub mod file;
mod hzip;
pub mod own;
mod payload;
pub mod rules;
pub mod short;
pub mod verdict;
pub mod zip;
