//! A sheet as a table, whichever site it came from: its `cells`, the `grid` of headings and rows, and
//! the `layout` that says what each means.

pub mod cells;
pub mod grid;
pub mod layout;
