//! Linux, macOS and the BSDs.

mod access;
mod files;
mod signals;

pub(crate) use self::{access::*, files::*, signals::*};
