//! The bound on the size of a decoded text, which files that are joined share.

use crate::{Error, Options, Result};

/// What a text with no payload may grow to when the caller has set no bound.
const UNBACKED_STREAM_BYTES: u64 = 4 << 30;
const UNBACKED_MEMORY_BYTES: u64 = 16 << 20;

#[derive(Clone, Copy)]
pub(crate) struct SizeBound {
    max_size: Option<u64>,
    /// The text of earlier files, and the part of it that had no payload.
    spent: u64,
    spent_unbacked: u64,
}

impl SizeBound {
    pub fn of(options: &Options) -> SizeBound {
        SizeBound { max_size: options.max_size, spent: 0, spent_unbacked: 0 }
    }

    pub fn check(&self, size: u64) -> Result<()> {
        check(size.saturating_add(self.spent), self.max_size.unwrap_or(u64::MAX))
    }

    /// For a text of one distinct symbol, whose length only a header vouches for.
    pub fn check_unbacked(&self, size: u64, is_in_memory: bool) -> Result<()> {
        let limit = if is_in_memory { UNBACKED_MEMORY_BYTES } else { UNBACKED_STREAM_BYTES };
        match self.max_size {
            Some(_) => self.check(size),
            None => check(size.saturating_add(self.spent_unbacked), limit),
        }
    }

    /// Counts a finished file against the bound.
    pub fn spend(&mut self, text_bytes: u64, encoded_bytes: u64) {
        self.spent = self.spent.saturating_add(text_bytes);
        if text_bytes / 8 > encoded_bytes {
            self.spent_unbacked = self.spent_unbacked.saturating_add(text_bytes);
        }
    }
}

fn check(size: u64, limit: u64) -> Result<()> {
    if size > limit { Err(Error::TooLarge { size, limit }) } else { Ok(()) }
}
