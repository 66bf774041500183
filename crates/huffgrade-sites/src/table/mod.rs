//! A sheet as a table, whichever site it came from: its `cells`, the `grid` of headings and rows, and
//! the `layout` that says what each means.

pub mod cells;
mod grid;
mod layout;

pub use self::grid::{Grid, tidied};
pub use self::layout::{GradeColumn, Importer, Key, Layout, Maximum};
