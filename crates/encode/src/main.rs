//! `encode`: a text and its code in, a `.short` file out.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use huffman_cli::{
    CodeFile, CodedFiles, Common, Content, Dialogue, EofFlag, Input, Job, OrderFlag,
};

/// Encodes a file with a Huffman code. With no file, asks for the names as the Java program does.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  encode hamlet.txt                         write hamlet.short, with hamlet.code
  encode note.txt hamlet.code secret.short  use another text's code
  cat note.txt | encode - hamlet.code > secret.short"
)]
struct Args {
    /// The text, or - for standard input
    input: Option<PathBuf>,
    /// The code file, which also decides the dialect [default: INPUT's stem + .code]
    code: Option<PathBuf>,
    /// The file to write, or - for standard output [default: INPUT's stem + .short]
    output: Option<PathBuf>,
    #[command(flatten)]
    eof: EofFlag,
    #[command(flatten)]
    order: OrderFlag,
    #[command(flatten)]
    common: Common,
}

fn main() -> ExitCode {
    huffman_cli::run(encode)
}

fn encode(args: Args) -> Result<()> {
    let files = match args.input {
        Some(input) => CodedFiles::with_defaults(input, args.code, args.output, "short")?,
        None => {
            let mut ask = Dialogue::begin("This program encodes a file with a Huffman code.")?;
            CodedFiles {
                input: ask.input("input")?,
                code: ask.input("code")?,
                target: ask.output("output")?,
            }
        }
    };
    let mut text = Input::open(&files.input)?;
    let table = CodeFile::read(&files.code, &mut text)?;
    let layout = args.order.layout(table.dialect(args.eof)?);
    let job = Job::new(&args.common, Content::Encoded, files.protected());
    job.run(&mut text, Some(&files.target), |text, encoded, options| {
        layout.encode_stream(&table.code, text, encoded, options)
    })
}
