//! The sheet of grades that a site exports, and imports again: `read` it, `join` its rows to the
//! class, and `fill` it.

mod comment;
pub mod fill;
pub mod grid;
mod join;
pub mod layout;
pub mod read;
pub mod table;
