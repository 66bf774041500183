//! Wrong usage.

/// Wrong usage that the argument definitions cannot express. Exits with 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);
