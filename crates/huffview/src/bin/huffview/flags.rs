//! The flags that several commands share.

use std::path::PathBuf;

use anyhow::Result;
use huffman_cli::{CodeFile, Common, EofFlag, Target};
use huffman_core::format::short::Dialect;

/// Whether a message ends in an EOF, and in which.
#[derive(Clone, Copy, clap::Args)]
pub struct Ending {
    /// Use no EOF symbol, even if a given code has one
    #[arg(long, conflicts_with = "eof")]
    pub no_eof: bool,
    #[command(flatten)]
    pub flag: EofFlag,
}

impl Ending {
    pub fn dialect(self, file: &CodeFile) -> Result<Dialect> {
        if self.no_eof { Ok(Dialect::NoEof) } else { file.dialect(self.flag) }
    }
}

/// Where any command writes.
#[derive(clap::Args)]
pub struct Destination {
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

impl Destination {
    pub fn target(&self) -> Target {
        self.output.clone().map_or(Target::Stdout, Target::named)
    }
}
