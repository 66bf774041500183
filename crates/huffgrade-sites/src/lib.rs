//! Course sites: a download in, submissions out. It knows nothing of the assignment but what an
//! [`Assignment`] tells it.

mod download;
pub mod saved;
pub mod sheet;
mod site;

pub use download::class::{Class, Expect};
pub use download::contents::{Assignment, Candidates, Contents, SearchedAll, Unopened};
pub use download::names;
pub use download::node::{MAX_UNPACKED_BYTES, Node, NodeKind};
pub use download::submission::{Student, Submission, Upload};
