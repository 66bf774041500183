//! `puff`: `huff -d`.

use std::process::ExitCode;

use clap::Parser;

/// Decompresses the files that huff makes, and any gzip file. Inputs are kept.
#[derive(Parser)]
#[command(name = "puff", version, after_help = huff::HELP)]
struct Puff {
    /// Changes nothing: puff always decompresses
    #[arg(short, long, hide = true)]
    decompress: bool,
    #[command(flatten)]
    args: huff::Args,
}

fn main() -> ExitCode {
    huffman_cli::run(|puff: Puff| huff::run(&puff.args, true))
}
