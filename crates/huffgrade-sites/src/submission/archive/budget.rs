//! What opening archives may cost. Everything is charged as it is spent: content, headers and names,
//! and also the work on an archive that is then refused.

use anyhow::{Result, ensure};

/// The most that is unpacked for one student, and so the most that is ever held in memory.
pub const MAX_UNPACKED_BYTES: u64 = 256 << 20;
const MAX_ENTRIES: usize = 20_000;
/// No file system takes a longer path.
pub const MAX_NAME_BYTES: usize = 4096;
/// What one folder of a path takes in memory, with its copies.
const BYTES_PER_PART: u64 = 128;

pub struct Budget {
    most_bytes: u64,
    most_entries: usize,
    bytes: u64,
    entries: usize,
}

impl Budget {
    pub fn of_a_student() -> Budget {
        Budget { most_bytes: MAX_UNPACKED_BYTES, most_entries: MAX_ENTRIES, bytes: 0, entries: 0 }
    }

    /// For an archive that may hold a whole class.
    pub fn of_a_download() -> Budget {
        Budget { most_bytes: 4 << 30, most_entries: 100 * MAX_ENTRIES, bytes: 0, entries: 0 }
    }

    pub fn bytes_left(&self) -> u64 {
        self.most_bytes.saturating_sub(self.bytes)
    }

    /// For work that has been done.
    pub fn spend(&mut self, bytes: u64) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        self.check(self.bytes)
    }

    /// For content that an archive declares. If that is refused, nothing has been spent on it.
    pub fn reserve(&mut self, bytes: u64) -> Result<()> {
        self.check(self.bytes.saturating_add(bytes))?;
        self.spend(bytes)
    }

    pub fn count_entries(&mut self, count: usize) -> Result<()> {
        self.entries += count;
        let most = self.most_entries;
        ensure!(
            self.entries <= most,
            "the submission has more than the limit of {most} packed entries"
        );
        Ok(())
    }

    /// Charges for one entry, before its name is taken apart.
    pub fn list(&mut self, name: &[u8]) -> Result<()> {
        ensure!(name.len() <= MAX_NAME_BYTES, "a name in it has more than {MAX_NAME_BYTES} bytes");
        self.count_entries(1)?;
        let parts = 1 + name.iter().filter(|byte| b"/\\".contains(byte)).count();
        self.spend(name.len() as u64 + BYTES_PER_PART * parts as u64)
    }

    fn check(&self, bytes: u64) -> Result<()> {
        ensure!(
            bytes <= self.most_bytes,
            "the submission unpacks to more than the limit of {} MiB",
            self.most_bytes >> 20
        );
        Ok(())
    }
}
