//! Times the library in memory, beside its peers, and checks every output.

mod chart;
mod coder;
mod gzip_peers;
mod hpack;
mod huff0;
mod inputs;
mod messages;
mod ours;
mod rust_peers;
mod steps;
mod sweep;
mod symbols;
mod timing;
mod words;

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use crate::sweep::Format;

/// Times huffman-core beside its peers.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Args {
    /// Texts to time [default: seeded ones of many kinds]
    files: Vec<PathBuf>,
    /// Run this part alone
    #[arg(long)]
    only: Option<Part>,
    /// Repeat or cut each input to this many MiB [default: 16, or a file's own size]
    #[arg(long)]
    mib: Option<usize>,
    /// The sizes of the sweep's messages, in bytes
    #[arg(long, value_delimiter = ',', default_values_t = messages::SIZES)]
    sizes: Vec<usize>,
    /// Draw the sweep's means for .hzip into this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
    /// Keep the best time of this many
    #[arg(long, default_value_t = 25)]
    runs: usize,
    /// Leave out the slow peers
    #[arg(long)]
    quick: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Counting, encoding and decoding a long text
    Steps,
    /// Whole messages of each size, in each format: the mean over the texts, and the worst
    Sweep,
    /// The same, as .hzip alone
    Hzip,
    /// The same, as gzip alone
    Gzip,
    /// Words as symbols
    Words,
    /// Short strings in HPACK's code
    Hpack,
    /// Symbols between raw bits
    Symbols,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let only = args.only;
    let runs = |part| only.is_none_or(|only| only == part);
    let inputs = inputs::load(&args.files, args.mib)?;
    for input in &inputs {
        if runs(Part::Steps) {
            steps::run(input, args.runs, args.quick)?;
        }
        if runs(Part::Words) && input.is_natural && !args.quick {
            words::run(&input.name, &input.text, args.runs)?;
        }
        if runs(Part::Hpack) && input.is_natural && !args.quick {
            hpack::run(&input.name, &input.text, args.runs)?;
        }
        if runs(Part::Symbols) && input.is_natural && !args.quick {
            symbols::run(&input.name, &input.text, args.runs)?;
        }
    }
    let formats = match only {
        None | Some(Part::Sweep) => {
            &[Format::Short, Format::Zip, Format::ZipWithRule, Format::Hzip, Format::Gzip][..]
        }
        Some(Part::Hzip) => &[Format::Hzip],
        Some(Part::Gzip) => &[Format::Gzip],
        Some(_) => return Ok(()),
    };
    let natural = Vec::from_iter(inputs.iter().filter(|input| input.is_natural));
    let means = sweep::run(&natural, formats, &args.sizes, args.runs)?;
    if let Some(file) = args.chart {
        fs::write(file, chart::svg(&args.sizes, &means))?;
    }
    Ok(())
}
