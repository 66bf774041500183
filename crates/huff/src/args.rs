//! The command line of `huff` and `puff`.

use std::env;
use std::path::PathBuf;

use anyhow::{Result, bail};
use bytesize::ByteSize;
use clap::ValueEnum;
use huffman_cli::{Common, tie_rule, usage};
use huffman_core::TieRule;
use huffman_core::format::zip::Ties;

pub const HELP: &str = "Examples:
  huff f.txt                  write f.zip
  puff f.zip                  write f.txt
  huff --format hzip f.txt    write f.hzip
  huff --format gzip f.txt    write f.txt.gz, which has a checksum and opens everywhere
  huff < f.txt | puff         standard input to standard output
  huff -l *.zip               list formats, sizes and ratios

To exchange files with the course's Huff.jar and Puff.jar, use --ties jar or set HUFF_TIES=jar:
they break ties in another way than their handout requires. Outside the courses, use gzip.";

pub const PUFF_HELP: &str = "Examples:
  puff f.zip                  write f.txt
  puff -c f.txt.gz            print the text
  puff -t f.hzip              check the file, and write nothing
  puff -l *.zip               list formats, sizes and ratios

For a file from the course's Huff.jar, use --ties jar or set HUFF_TIES=jar: it breaks ties in
another way than its handout requires.";

/// The arguments that both programs take.
#[derive(Debug, clap::Args)]
#[group(skip)]
pub struct Args {
    /// The files, or - for standard input [default: standard input to standard output]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Write this file instead; a name in .hzip, .gz or .tgz implies that format
    #[arg(short, long, value_name = "OUT", group = "destination")]
    pub(crate) output: Option<PathBuf>,
    /// Write to standard output
    #[arg(short = 'c', long, group = "destination")]
    pub(crate) stdout: bool,
    /// Check compressed files, and write nothing
    #[arg(short, long, group = "destination")]
    pub(crate) test: bool,
    /// List the format, symbols, sizes and ratio of compressed files
    #[arg(short, long, group = "destination")]
    pub(crate) list: bool,
    /// The format to write; reading goes by the content [default: zip]
    #[arg(long)]
    pub(crate) format: Option<Container>,
    /// The tie rule of a 0x0BC0 file [default: write fifo, and read the one that fits]
    #[arg(long, value_name = "RULE", value_parser = tie_rule(), ignore_case = true)]
    pub(crate) ties: Option<TieRule>,
    /// Refuse to decompress to more than this, such as 500MB or 8GiB [default: 4GiB for a file of
    /// one distinct byte, whose size only its header vouches for]
    #[arg(long, value_name = "SIZE")]
    pub(crate) max_size: Option<ByteSize>,
    /// Keep each input, which is the default
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove each input once its output is whole and on the disk
    #[arg(long, conflicts_with_all = ["stdout", "test", "list"])]
    pub(crate) rm: bool,
    /// Print no warnings
    #[arg(short, long)]
    pub(crate) quiet: bool,
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Container {
    /// 0x0BC0, with a table of counts
    Zip,
    /// With a table of codes
    Hzip,
    /// Huffman-only gzip, the one with a checksum
    Gzip,
}

impl Container {
    pub fn extension(self) -> &'static str {
        match self {
            Container::Zip => "zip",
            Container::Hzip => "hzip",
            Container::Gzip => "gz",
        }
    }
}

impl Args {
    /// The format to write.
    pub(crate) fn container(&self) -> Result<Container> {
        let extension = self.output.as_ref().and_then(|output| output.extension());
        let implied =
            extension.and_then(|extension| match extension.to_ascii_lowercase().to_str()? {
                "zip" => Some(Container::Zip),
                "hzip" => Some(Container::Hzip),
                "gz" | "tgz" => Some(Container::Gzip),
                _ => None,
            });
        let format = self.format.or(implied).unwrap_or(Container::Zip);
        let Some(rule) = self.ties else { return Ok(format) };
        let why = match format {
            Container::Gzip => "gzip has no tie rule",
            Container::Hzip if rule != TieRule::Java => ".hzip always uses the java rule",
            _ => return Ok(format),
        };
        bail!(usage(format!("--ties {rule} is for the zip format; {why}")))
    }

    /// `--ties` allows one rule. `HUFF_TIES` only goes first, because it is set for all files.
    pub(crate) fn ties(&self) -> Result<Ties> {
        let usual = env::var_os("HUFF_TIES").filter(|name| !name.is_empty());
        match (self.ties, usual.map(|name| name.to_string_lossy().parse())) {
            (Some(rule), _) => Ok(Ties::Only(rule)),
            (None, Some(Ok(rule))) => Ok(Ties::Prefer(rule)),
            (None, Some(Err(error))) => bail!(usage(format!("HUFF_TIES: {error}"))),
            (None, None) => Ok(Ties::Detect),
        }
    }
}
