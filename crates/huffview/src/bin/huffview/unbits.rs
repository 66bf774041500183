//! `huffview unbits`.

use std::ffi::OsString;
use std::io::{BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use huffman_cli::{CodeFile, Content, Input, Job, Protected, Sizes, is_standard_stream};
use huffman_core::Error;
use huffman_core::format::bit_string;

use crate::flags::{Destination, Ending};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The bits, or - to read them from standard input. White space is ignored
    #[arg(required = true)]
    bits: Vec<OsString>,
    /// The code file
    #[arg(long, value_name = "X.code")]
    code: PathBuf,
    #[command(flatten)]
    ending: Ending,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(args: &Args) -> Result<()> {
    let bits = args.bits.join(" ".as_ref());
    let path = Some(Path::new(&bits)).filter(|path| is_standard_stream(path));
    let mut input = path.map_or_else(
        || Ok(Input::of_bytes("the bits", bits.as_encoded_bytes().into())),
        Input::open,
    )?;
    let code_path = huffman_cli::code_path(input.path(), Some(args.code.clone()))?;
    let table = CodeFile::read(&code_path, &mut input)?;
    let eof = args.ending.dialect(&table)?.eof();
    let protected = Protected::files(path.into_iter().chain([&*code_path]));
    let job = Job::new(&args.destination.common, Content::Decoded, protected);
    job.run(&mut input, Some(&args.destination.target()), |bits, text, _| {
        let (bits, buffered) = (BufReader::new(bits), BufWriter::new(&mut *text));
        let result = bit_string::decompress_stream(&table.code, eof, bits, buffered);
        // A file or a pipe gets the exact text; a person gets the prompt on a line of its own.
        if text.is_terminal() {
            text.write_all(b"\n").map_err(Error::Write)?;
        }
        result.map(|()| Sizes::OfInput)
    })
    .map_err(huffman_cli::suspect_the_code)
}
