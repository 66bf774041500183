//! The files of a run, and who chose their names.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::{Protected, Usage};

/// A place to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// Standard output.
    Stdout,
    /// A file that the user named, which may be replaced.
    Named(PathBuf),
    /// A file that the tool named, whose content only `-f` may change.
    Derived(PathBuf),
}

impl Target {
    /// What the user named, where `-` is standard output.
    pub fn named(path: PathBuf) -> Target {
        if is_standard_stream(&path) { Target::Stdout } else { Target::Named(path) }
    }

    /// What the user named, or else `input` with another extension. Standard input has no name to
    /// derive one from, and goes to standard output.
    pub fn named_or_beside(path: Option<PathBuf>, input: &Path, extension: &str) -> Target {
        match path {
            Some(path) => Target::named(path),
            None if is_standard_stream(input) => Target::Stdout,
            None => Target::Derived(input.with_extension(extension)),
        }
    }
}

/// Whether `path` is `-`.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The code file that the user named, or else the one beside `input`.
pub fn code_path(input: &Path, named: Option<PathBuf>) -> Result<PathBuf> {
    match named {
        Some(code) if !is_standard_stream(input) || !is_standard_stream(&code) => Ok(code),
        None if !is_standard_stream(input) => Ok(input.with_extension("code")),
        _ => {
            Err(Usage("with the input on standard input, the code must be a named file".into())
                .into())
        }
    }
}

/// The three files of `encode` or `decode`.
#[derive(Debug)]
pub struct CodedFiles {
    /// The text, or the encoded file.
    pub input: PathBuf,
    /// The `.code` file.
    pub code: PathBuf,
    /// Where the result goes.
    pub target: Target,
}

impl CodedFiles {
    /// Fills in the names that were left out: `.code`, and `extension` for the output.
    pub fn with_defaults(
        input: PathBuf,
        code: Option<PathBuf>,
        output: Option<PathBuf>,
        extension: &str,
    ) -> Result<Self> {
        let code = code_path(&input, code)?;
        Ok(CodedFiles { target: Target::named_or_beside(output, &input, extension), input, code })
    }

    /// The two files that are read.
    pub fn protected(&self) -> Protected {
        Protected::files([&*self.input, &*self.code])
    }
}
