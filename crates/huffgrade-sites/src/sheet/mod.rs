//! The sheet of grades that a site exports, and imports again.

pub mod columns;
pub mod table;
