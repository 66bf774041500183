//! Where input comes from and where output goes, for slices and streams alike.

mod feed;
mod sink;
mod source;

pub(crate) use feed::{Feed, Mark, Unseekable};
pub(crate) use sink::Sink;
pub use source::Idle;
pub(crate) use source::Source;
