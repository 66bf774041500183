//! `huff`: compresses, unless told otherwise.

use std::process::ExitCode;

use clap::Parser;

/// Compresses files with a Huffman code, each into one self-contained file. Inputs are kept.
#[derive(Parser)]
#[command(name = "huff", version, after_help = huff::HELP)]
struct Huff {
    /// Decompress, as puff does
    #[arg(short, long)]
    decompress: bool,
    #[command(flatten)]
    args: huff::Args,
}

fn main() -> ExitCode {
    huffman_cli::run(|huff: Huff| huff::run(&huff.args, huff.decompress))
}
