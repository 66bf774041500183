//! Input cut into blocks and output gathered from them, for slices and streams alike.

mod cut;
mod feed;
mod pipeline;
mod relay;
mod sink;

pub(crate) use cut::{BLOCK_BYTES, Block, Blocks, Source};
pub(crate) use feed::{Feed, Mark, Unseekable};
pub(crate) use pipeline::pipeline;
pub(crate) use relay::{Flow, relay};
pub(crate) use sink::Sink;
