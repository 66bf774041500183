//! The files of `encode` and `decode`, and their default names.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::paths::{is_standard_stream, is_stream};
use crate::{Protected, Target, usage};

/// The code file that the user named, or else the one beside `input`.
pub fn code_path(input: &Path, named: Option<PathBuf>) -> Result<PathBuf> {
    match named {
        Some(code) if !is_standard_stream(input) || !is_standard_stream(&code) => Ok(code),
        None if !is_stream(input) => Ok(input.with_extension("code")),
        _ => bail!(usage(
            "with the input on standard input or another stream, the code must be a named file"
        )),
    }
}

/// The three files of `encode` or `decode`.
#[derive(Debug)]
pub struct CodedFiles {
    /// The text, or the encoded file.
    pub input: PathBuf,
    pub code: PathBuf,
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
