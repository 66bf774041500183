//! How the queue handles ties. That decides the tree, so it is part of each format.

use std::fmt;
use std::str::FromStr;

use crate::Error;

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
    /// The name that [`FromStr`] reads and [`fmt::Display`] writes.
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

impl FromStr for TieRule {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        [TieRule::Java, TieRule::Fifo, TieRule::Jar]
            .into_iter()
            .find(|rule| rule.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| Error::UnknownTieRule { name: name.into() })
    }
}
