//! How the queue handles ties. That decides the tree, so it is part of each format.

use std::fmt;

/// Which of two trees of equal weight leaves the queue first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TieRule {
    /// As `java.util.PriorityQueue` happens to decide. Used by `.code`, `.hzip` and bit strings.
    Java,
    /// The one that entered first. The 0x0BC0 handout requires this.
    Fifo,
    /// As the heap in the course's `Huff.jar` and `Puff.jar` decides.
    Jar,
}

impl TieRule {
    /// The name that `parse` reads and [`fmt::Display`] writes.
    pub fn name(self) -> &'static str {
        match self {
            TieRule::Java => "java",
            TieRule::Fifo => "fifo",
            TieRule::Jar => "jar",
        }
    }
}

impl fmt::Display for TieRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
