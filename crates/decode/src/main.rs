//! `decode`: a `.short` file and its code in, the text out.

mod decoding;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use huffman_cli::{CodedFiles, Common, Dialogue, EofFlag, OrderFlag};

/// Decodes a file with a Huffman code. With no file, asks for the names as the Java program does.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  decode hamlet.short                 write hamlet.new, with hamlet.code
  decode secret.short hamlet.code -   print the text"
)]
struct Args {
    /// The .short file, or - for standard input
    encoded: Option<PathBuf>,
    /// The code file, which also decides the dialect [default: ENCODED's stem + .code]
    code: Option<PathBuf>,
    /// The file to write, or - for standard output [default: ENCODED's stem + .new]
    output: Option<PathBuf>,
    #[command(flatten)]
    eof: EofFlag,
    #[command(flatten)]
    order: OrderFlag,
    #[command(flatten)]
    common: Common,
}

fn main() -> ExitCode {
    huffman_cli::run(decode)
}

fn decode(args: Args) -> Result<()> {
    let files = match args.encoded {
        Some(encoded) => CodedFiles::with_defaults(encoded, args.code, args.output, "new")?,
        None => {
            let mut ask = Dialogue::begin("This program decodes a file with a Huffman code.")?;
            CodedFiles {
                input: ask.input("encoded")?,
                code: ask.input("code")?,
                target: ask.output_or_stdout("output")?,
            }
        }
    };
    decoding::decode(&files, args.eof, args.order, &args.common)
}
