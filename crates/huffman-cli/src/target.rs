//! Where output goes, and who chose its name.

use std::path::{Path, PathBuf};

use crate::paths::{is_standard_stream, is_stream};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Stdout,
    /// A file that the user named, which may be replaced.
    Named(PathBuf),
    /// A file that the tool named, whose content only `-f` may change.
    Derived(PathBuf),
    /// A file that must hold the very content already.
    Unchanged(PathBuf),
}

impl Target {
    /// The file, unless it is standard output.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Target::Stdout => None,
            Target::Named(path) | Target::Derived(path) | Target::Unchanged(path) => Some(path),
        }
    }

    /// What the user named, where `-` is standard output.
    pub fn named(path: PathBuf) -> Target {
        if is_standard_stream(&path) { Target::Stdout } else { Target::Named(path) }
    }

    /// What the user named, or else `input` with another extension. A stream has no name to derive
    /// one from, and goes to standard output.
    pub fn named_or_beside(path: Option<PathBuf>, input: &Path, extension: &str) -> Target {
        match path {
            Some(path) => Target::named(path),
            None if is_stream(input) => Target::Stdout,
            None => Target::Derived(input.with_extension(extension)),
        }
    }
}
