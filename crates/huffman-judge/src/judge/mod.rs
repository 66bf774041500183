//! Judging files: how close each is to the right one, without asking why.

pub mod bit_string;
pub mod code;
pub mod decoded;
pub mod finding;
pub mod hzip;
mod payload;
pub mod short;
pub mod verdict;
pub mod zip;
