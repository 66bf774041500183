//! `puff`: `huff -d`.

use std::process::ExitCode;

use clap::Parser;

/// Decompresses the files that huff makes, and any gzip file. Inputs are kept.
#[derive(Parser)]
#[command(name = "puff", version, after_help = huff::PUFF_HELP)]
#[command(mut_arg("format", |format| format.hide(true)))]
#[command(mut_arg("output", |output| output.help("Write this file instead")))]
#[command(mut_arg("ties", |ties| ties.help("The tie rule of a 0x0BC0 file [default: the one that fits]")))]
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
