//! The sheet of grades that a site exports, and imports again: `read` it, `join` its rows to the
//! class, and `fill` it.

pub mod fill;
mod join;
pub mod read;
mod upload;
