//! What grading found, and what that earns.
//!
//! `grade` gathers the [`Findings`] about each file. Among them are the
//! [`Facts`](outcome::Facts), from which [`decide`](outcome::decide) alone gives the outcome. A
//! [`Row`] is made once, from the findings and their student, and reports read only rows.

mod evidence;
pub mod excerpt;
mod failure;
mod mark;
mod outcome;
mod picture;
mod reason;
mod results;
mod row;

pub use self::evidence::{Evidence, read_output};
pub use self::failure::{Failure, FailureKind};
pub use self::mark::{Credit, Points, Worth};
pub use self::outcome::Outcome;
pub use self::picture::{Picture, Trees};
pub use self::reason::{Reason, ReasonKind, Searched};
pub use self::results::Results;
pub use self::row::{Findings, Row, ShortCheck, SmallCase, Student, total};
#[cfg(forgery)]
pub use self::{evidence::FailedRun, mark::Mark};
