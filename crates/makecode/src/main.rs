//! `makecode`: a text in, its Huffman code out.

mod check;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use huffman_cli::{Common, Content, Dialogue, Input, Job, Protected, Sizes, Target};
use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short;
use huffman_core::{Counts, EOF, Error};

/// Makes a Huffman code for a file. With no file, asks for the names as the Java program does.
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  makecode hamlet.txt                      write hamlet.code
  makecode hamlet.txt -                    print the code
  makecode --counts hamlet.txt             print how often each byte occurs
  makecode hamlet.txt --check mine.code    is mine.code the right code?"
)]
struct Args {
    /// The text, or - for standard input
    input: Option<PathBuf>,
    /// The code file to write, or - for standard output [default: INPUT's stem + .code]
    code: Option<PathBuf>,
    /// Leave out the EOF symbol, as later editions of the course do
    #[arg(long)]
    no_eof: bool,
    /// End lines with CRLF, as Java does on Windows
    #[arg(long)]
    crlf: bool,
    /// Print `VALUE COUNT` for each byte present, instead of writing a code
    #[arg(long, requires = "input", conflicts_with_all = ["code", "check"])]
    counts: bool,
    /// Write nothing; exit 0 if REF is the code that would be written, and 1 if not
    #[arg(long, value_name = "REF", requires = "input", conflicts_with = "code")]
    check: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

fn main() -> ExitCode {
    huffman_cli::run(makecode)
}

fn makecode(args: Args) -> Result<()> {
    let (path, target) = match (args.input, args.check) {
        (Some(path), Some(reference)) => {
            return check::check(&path, reference, args.no_eof, &args.common);
        }
        (Some(path), None) if args.counts => (path, Target::Stdout),
        (Some(path), None) => (path.clone(), Target::named_or_beside(args.code, &path, "code")),
        (None, _) => {
            let mut ask = Dialogue::begin("This program makes a Huffman code for a file.")?;
            (ask.input("input")?, ask.output("code")?)
        }
    };
    let mut input = Input::open(&path)?;
    let job = Job::new(&args.common, Content::Code, Protected::files([&*path]));
    job.run(&mut input, Some(&target), |input, output, options| {
        let counts = Counts::from_reader(input, options)?;
        let code = short::make_code(&counts, !args.no_eof);
        let text = if args.counts {
            counts.present().map(|(byte, count)| format!("{byte} {count}\n")).collect()
        } else {
            code_file::to_string(&code, if args.crlf { LineEnding::CrLf } else { LineEnding::Lf })
        };
        output.write_all(text.as_bytes()).map_err(Error::Write)?;
        // The no-EOF dialect spends a byte where the other spends the EOF code.
        let bits =
            code.cost(&counts).unwrap_or(0) + code.get(EOF).map_or(8, |eof| eof.len() as u128);
        Ok(Sizes::Both { text: counts.total(), encoded: bits.div_ceil(8) as u64 })
    })
}
