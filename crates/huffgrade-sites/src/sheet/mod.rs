//! The sheet of grades that a site exports, and imports again: `read` it, `join` its rows to the
//! class, and `fill` it.

mod comment;
pub mod fill;
mod join;
pub mod read;
