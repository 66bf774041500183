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
    /// Draw the first text's sweep into this SVG file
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
    /// Whole messages of each size, as .hzip and as gzip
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
    let mut args = Args::parse();
    let only = args.only;
    let runs = |part| only.is_none_or(|only| only == part);
    for input in inputs::load(&args.files, args.mib)? {
        if runs(Part::Steps) {
            steps::run(&input, args.runs, args.quick)?;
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
        if (runs(Part::Sweep) || runs(Part::Hzip)) && input.is_natural {
            let ratios = sweep::hzip(&input.name, &input.text, &args.sizes, args.runs)?;
            if let Some(file) = args.chart.take() {
                fs::write(file, chart::svg(&args.sizes, &ratios))?;
            }
        }
        if (runs(Part::Sweep) || runs(Part::Gzip)) && input.is_natural {
            sweep::gzip(&input.name, &input.text, &args.sizes, args.runs)?;
        }
    }
    Ok(())
}
