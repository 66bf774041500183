//! Wrong usage.

/// Wrong usage that the argument definitions cannot express. Exits with 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(String);

pub fn usage(what: impl Into<String>) -> Usage {
    Usage(what.into())
}
