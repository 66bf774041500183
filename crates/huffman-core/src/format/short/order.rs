//! The bit order of a `.short` file, for programs that show it.

use std::io::{Read, Seek};

use super::Layout;
use crate::io::Feed;
use crate::{BitOrder, Code, Options, Result};

/// The order in which [`Layout::decode_stream`] reads `encoded`.
///
/// # Errors
/// [`Error::Read`](crate::Error::Read).
pub fn short_order(
    layout: Layout,
    code: &Code,
    mut encoded: impl Read + Seek + Send,
    options: &Options,
) -> Result<BitOrder> {
    Ok(layout.reader(code, options).choose_order(&mut Feed::of_stream(&mut encoded))?.0)
}
