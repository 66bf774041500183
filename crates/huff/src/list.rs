//! `-l`: a row for each file, and for each of several that have been joined, and then their total.

use std::io::{self, Write};

use anyhow::{Context, Result};
use huffman_cli::{Input, blame, terminal};
use huffman_core::format::Format;
use huffman_core::format::any::{Listed, Reader};

#[derive(Default)]
pub struct Listing {
    rows: usize,
    compressed: u64,
    original: u64,
}

impl Listing {
    pub fn begin() -> Result<Listing> {
        print(["format", "symbols", "compressed", "original", "ratio", "name"])?;
        Ok(Listing::default())
    }

    pub fn add(&mut self, input: &mut Input, reader: &Reader) -> Result<()> {
        let name = input.name().to_owned();
        // A row waits for the next, since the last one's size includes any padding after it.
        let (mut waiting, mut printed) = (None, Ok(()));
        let result = reader.list(&mut *input, |file| {
            if let Some(earlier) = waiting.replace(file)
                && printed.is_ok()
            {
                printed = self.add_row(&earlier, 0, &name);
            }
        });
        printed?;
        let padding = *result.as_ref().unwrap_or(&0);
        waiting.map(|last| self.add_row(&last, padding, &name)).transpose()?;
        result.map(drop).map_err(|error| blame(&name, error))
    }

    /// One row needs no total.
    pub fn finish(self) -> Result<()> {
        let sizes = [self.compressed, self.original];
        if self.rows > 1 { print_sizes("-", "-", sizes, "(total)") } else { Ok(()) }
    }

    fn add_row(&mut self, file: &Listed, padding: u64, name: &str) -> Result<()> {
        let format = match file.format {
            Format::Zip => "zip",
            Format::Hzip => "hzip",
            _ => "gzip",
        };
        let symbols = file.symbols.map_or("-".into(), |symbols| symbols.to_string());
        let compressed = file.encoded_bytes + padding;
        self.rows += 1;
        self.compressed += compressed;
        self.original = self.original.saturating_add(file.text_bytes);
        print_sizes(format, &symbols, [compressed, file.text_bytes], name)
    }
}

fn print_sizes(format: &str, symbols: &str, sizes: [u64; 2], name: &str) -> Result<()> {
    let [compressed, original] = sizes;
    let ratio = terminal::ratio(compressed, original);
    print([format, symbols, &compressed.to_string(), &original.to_string(), &ratio, name])
}

fn print([format, symbols, compressed, original, ratio, name]: [&str; 6]) -> Result<()> {
    let line =
        format!("{format:<6} {symbols:>7} {compressed:>12} {original:>12} {ratio:>8}  {name}");
    writeln!(io::stdout(), "{line}").context("standard output: cannot write")
}
