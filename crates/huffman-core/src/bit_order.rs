//! The two ways to pack bits into bytes.

use std::fmt;

/// Which bit of a byte comes first in the stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitOrder {
    /// The least significant, as in `.short` and gzip.
    LsbFirst,
    /// The most significant, as in 0x0BC0 and `.hzip`.
    MsbFirst,
}

impl BitOrder {
    /// The order that this is not.
    #[must_use]
    pub fn other(self) -> BitOrder {
        if self == BitOrder::LsbFirst { BitOrder::MsbFirst } else { BitOrder::LsbFirst }
    }

    /// Whether the last `count` bits of `byte` are zero.
    pub(crate) fn ends_in_zeros(self, byte: u8, count: u8) -> bool {
        let zeros =
            if self == BitOrder::LsbFirst { byte.leading_zeros() } else { byte.trailing_zeros() };
        zeros >= count.into()
    }
}

impl fmt::Display for BitOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            BitOrder::LsbFirst => "least significant bit first",
            BitOrder::MsbFirst => "most significant bit first",
        })
    }
}
