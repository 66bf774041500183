//! One student's files, on disk or in archives, whichever site they came from.

pub mod archive;
mod contents;
pub mod names;
mod node;
mod upload;

pub use self::contents::{Candidates, CompleteSearch, Contents, Unopened, WantedFiles};
pub use self::node::{MAX_UNPACKED_BYTES, Node, NodeKind};
pub use self::upload::{Student, Submission, Upload};
