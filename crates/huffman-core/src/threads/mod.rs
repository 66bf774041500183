//! Sharing work among threads. Results and errors never depend on their number.
//!
//! | Scheme | For work that |
//! |---|---|
//! | [`relay()`] | can be prepared for each of the [`Blocks`] alone |
//! | [`pipeline()`] | can only be done in order, so that just the writing moves to another thread |

mod blocks;
mod pipeline;
mod relay;

pub(crate) use blocks::{Block, Blocks};
pub(crate) use pipeline::pipeline;
pub(crate) use relay::{Flow, relay};
