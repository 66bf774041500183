//! What grading found, and what that earns.
//!
//! `grade` gathers the [`Findings`](row::Findings) about each file. Among them are the
//! [`Facts`](outcome::Facts), from which [`decide`](outcome::decide) alone gives the outcome. A
//! [`Row`](row::Row) is made once, from the findings and their student, and reports read only rows.

pub mod evidence;
pub mod excerpt;
pub mod failure;
pub mod mark;
pub mod outcome;
pub mod picture;
pub mod reason;
pub mod results;
pub mod row;
