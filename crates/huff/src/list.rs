//! `-l`: a row for each file, and for each of several that have been joined.

use std::io::{self, Write};

use anyhow::{Context, Result};
use huffman_cli::{Input, blame, terminal, warn_of};
use huffman_core::format::any::{Listed, Reader};
use huffman_core::format::{Format, Warning};

pub fn heading() -> Result<()> {
    row("format", "symbols", "compressed", "original", "ratio", "name")
}

pub fn list(input: &mut Input, reader: &Reader) -> Result<()> {
    let name = input.name().to_owned();
    // A row waits for the next, since the last one's size includes whatever follows it.
    let (mut waiting, mut printed) = (None, Ok(()));
    let result = reader.list(&mut *input, |file| {
        if let Some(earlier) = waiting.replace(file).filter(|_| printed.is_ok()) {
            printed = print(&earlier, 0, &name);
        }
    });
    printed?;
    let trailing =
        if let Ok(Some(Warning::TrailingBytes { count, .. })) = result { count } else { 0 };
    waiting.map(|last| print(&last, trailing, &name)).transpose()?;
    result.map_err(|error| blame(&name, error))?.inspect(|&warning| warn_of(&name, warning));
    Ok(())
}

fn print(file: &Listed, trailing_bytes: u64, name: &str) -> Result<()> {
    let format = match file.format {
        Format::Zip => "zip",
        Format::Hzip => "hzip",
        _ => "gzip",
    };
    let symbols = file.symbols.map_or("-".into(), |symbols| symbols.to_string());
    let (size, original) = (file.encoded_bytes + trailing_bytes, file.text_bytes);
    row(
        format,
        &symbols,
        &size.to_string(),
        &original.to_string(),
        &terminal::ratio(size, original),
        name,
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
