//! Choices that change how the work is done, never which bytes come out.

use crate::{Error, Kernel, Result};

/// The threads, kernel and size bound of a call. The default is one thread and the best kernel.
///
/// ```
/// let options = huffman_core::Options::default().threads(4).max_size(1 << 30);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub(crate) threads: usize,
    pub(crate) kernel: Kernel,
    pub(crate) max_size: Option<u64>,
    pub(crate) lanes: bool,
    /// The text of earlier files in a joined stream, and the part of it that had no payload.
    pub(crate) spent: u64,
    pub(crate) spent_unbacked: u64,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            threads: 1,
            kernel: Kernel::default(),
            max_size: None,
            lanes: true,
            spent: 0,
            spent_unbacked: 0,
        }
    }
}

impl Options {
    /// Uses up to `threads` threads, the caller's included, and at most 4 MiB for each.
    /// An input of less than 512 KiB starts none.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Options { threads: threads.max(1), ..self }
    }

    /// Uses this kernel instead of the best one.
    #[must_use]
    pub fn kernel(self, kernel: Kernel) -> Self {
        Options { kernel, ..self }
    }

    /// Refuses to decode a text of more than `bytes`.
    ///
    /// Without this, a text is bounded by its payload, at eight bytes for each. A text of one
    /// distinct byte has no payload, so it is held to 4 GiB in a stream and 16 MiB in memory.
    #[must_use]
    pub fn max_size(self, bytes: u64) -> Self {
        Options { max_size: Some(bytes), ..self }
    }

    /// Decodes in one lane: the baseline that the lanes are measured against.
    #[must_use]
    pub fn single_lane(self) -> Self {
        Options { lanes: false, ..self }
    }

    pub(crate) fn check_size(&self, size: u64) -> Result<()> {
        check(size.saturating_add(self.spent), self.max_size.unwrap_or(u64::MAX))
    }

    /// For a text without a payload, which is held to `limit` unless the caller has set a bound.
    pub(crate) fn check_unbacked_size(&self, size: u64, limit: u64) -> Result<()> {
        match self.max_size {
            Some(_) => self.check_size(size),
            None => check(size.saturating_add(self.spent_unbacked), limit),
        }
    }

    /// Counts a finished file against the bounds.
    pub(crate) fn spend(&mut self, text_bytes: u64, encoded_bytes: u64) {
        self.spent = self.spent.saturating_add(text_bytes);
        if text_bytes / 8 > encoded_bytes {
            self.spent_unbacked = self.spent_unbacked.saturating_add(text_bytes);
        }
    }
}

fn check(size: u64, limit: u64) -> Result<()> {
    if size > limit { Err(Error::TooLarge { size, limit }) } else { Ok(()) }
}
