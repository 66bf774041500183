//! The file formats. Each is a header, a tie rule, a bit order and a way of ending.
//!
//! The self-contained formats decode files that have been joined end to end, one after another.

pub mod any;
pub mod bit_string;
pub mod code_file;
pub mod gzip;
pub(crate) mod header;
pub mod hzip;
mod joined;
mod lines;
pub(crate) mod listing;
mod report;
mod rest;
pub mod short;
mod sniff;
mod two_passes;
pub mod zip;

pub use report::{Decoded, Report};
pub use sniff::{Format, sniff};
