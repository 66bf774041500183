//! Taking each submission down the path: its files are judged, explained and scored.

pub mod files;
pub mod policy;
pub mod pool;
