//! `-l`: what the header of a file says.

use std::io::{self, Write};

use anyhow::{Context, Result};
use huffman_cli::{Input, blame, terminal};
use huffman_core::Error;
use huffman_core::format::{hzip, zip};

use crate::args::Container;

pub fn heading() -> Result<()> {
    row("format", "symbols", "compressed", "original", "ratio", "name")
}

pub fn list(input: &mut Input, container: Container) -> Result<()> {
    let (head, fields) = (input.head()?, &mut Vec::new());
    let header = match container {
        Container::Zip => {
            zip::Header::read(head, fields).map(|header| (header.symbols(), header.text_length()))
        }
        Container::Hzip => hzip::Header::read(head, fields)
            .map(|header| (header.code().len(), header.text_length())),
    };
    let (symbols, original) = header.map_err(|error| blame(input.name(), error))?;
    let size = input.size().map_err(|error| blame(input.name(), Error::Read(error)))?;
    let ratio = terminal::ratio(size, original);
    row(
        container.extension(),
        &symbols.to_string(),
        &size.to_string(),
        &original.to_string(),
        &ratio,
        input.name(),
    )
}

fn row(
    format: &str,
    symbols: &str,
    size: &str,
    original: &str,
    ratio: &str,
    name: &str,
) -> Result<()> {
    writeln!(io::stdout(), "{format:<6} {symbols:>7} {size:>12} {original:>12} {ratio:>8}  {name}")
        .context("standard output: cannot write")
}
