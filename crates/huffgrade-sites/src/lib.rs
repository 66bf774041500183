//! Course sites: a download in, submissions out; grades in, a sheet or a feedback zip out.
//!
//! Find the [`Class`] and search each submission for its [`Contents`]. To hand grades back, read a
//! [`Sheet`], join it to the class, and fill it. The crate knows nothing of the assignment but what an
//! [`WantedFiles`] tells it.

mod download;
mod feedback;
mod id;
mod sheet;
mod site;
mod submission;
mod table;

pub use download::class::{Class, Expect};
pub use feedback::FeedbackZip;
pub use sheet::fill::{Filled, Grade};
pub use sheet::read::{JoinedSheet, Sheet};
pub use submission::names;
pub use submission::{Candidates, CompleteSearch, Contents, Unopened, WantedFiles};
pub use submission::{MAX_UNPACKED_BYTES, Node, NodeKind};
pub use submission::{Student, Submission, Upload};
