//! Times counting, encoding and decoding in memory, beside the peers, and checks every output.

mod huff0;
mod inputs;
mod ours;
mod rust_peers;
mod table;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::Parser;
use huffman_core::{BitOrder, Kernel, Options};

use crate::inputs::Input;
use crate::ours::Ours;

/// Times huffman-core beside its peers.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Args {
    /// Texts to time [default: seeded ones of many kinds]
    files: Vec<PathBuf>,
    /// Repeat or cut each input to this many MiB [default: 16, or a file's own size]
    #[arg(long)]
    mib: Option<usize>,
    /// Keep the best time of this many
    #[arg(long, default_value_t = 15)]
    runs: usize,
    /// Leave out the slow peers
    #[arg(long)]
    quick: bool,
}

/// Something that compresses one text. Each job builds its own tables, and reuses its output buffer.
trait Coder {
    /// The bytes counted, if this coder has a count of its own.
    fn count(&mut self, _text: &[u8]) -> Option<u64> {
        None
    }
    /// Counts, builds a code and encodes. Returns false if the coder declines the text.
    fn compress(&mut self, text: &[u8]) -> bool;
    /// Encodes with the code of the last `compress`. Returns false if it has no such step.
    fn encode(&mut self, _text: &[u8]) -> bool {
        false
    }
    /// Decodes what was last encoded.
    fn decode(&mut self, text: &mut Vec<u8>);
}

/// A coder and its best times.
struct Row {
    name: String,
    coder: Box<dyn Coder>,
    runs: usize,
    count: Option<Duration>,
    encode: Option<Duration>,
    compress: Option<Duration>,
    decode: Option<Duration>,
}

const HUFF0: &str = "Huff0 4X";
const ONE_LANE: &str = "one lane";

fn main() -> Result<()> {
    let args = Args::parse();
    let inputs = inputs::load(&args.files, args.mib)?;
    for input in &inputs {
        let mut rows = rows(input, &args);
        let mut decoded = Vec::new();
        // Coders take turns, so that a change in the machine's load touches all alike.
        for run in 0..args.runs {
            for row in rows.iter_mut().filter(|row| run < row.runs) {
                measure(row, &input.text, &mut decoded)?;
            }
        }
        table::print(input, &rows);
    }
    Ok(())
}

fn rows(input: &Input, args: &Args) -> Vec<Row> {
    let row = |name: String, coder, runs| Row {
        name,
        coder,
        runs,
        count: None,
        encode: None,
        compress: None,
        decode: None,
    };
    let ours = |name, order, options| {
        row(name, Box::new(Ours::new(input.code.clone(), order, options)), args.runs)
    };
    let (best, default) = (Kernel::default(), Options::default());
    let mut rows = vec![row(HUFF0.into(), Box::<huff0::Huff0>::default(), args.runs)];
    if !args.quick {
        rows.push(row("huffman-compress".into(), Box::<rust_peers::HuffmanCompress>::default(), 1));
        rows.push(row("constriction".into(), Box::<rust_peers::Constriction>::default(), 1));
    }
    rows.push(ours(ONE_LANE.into(), BitOrder::LsbFirst, default.single_lane()));
    rows.extend(
        Kernel::available()
            .map(|kernel| ours(kernel.to_string(), BitOrder::LsbFirst, default.kernel(kernel))),
    );
    rows.push(ours(format!("{best}, MSB first"), BitOrder::MsbFirst, default));
    rows.push(ours(format!("{best}, 2 threads"), BitOrder::LsbFirst, default.threads(2)));
    rows.push(row(format!("{HUFF0}, 2 threads"), Box::<huff0::Huff0Halves>::default(), args.runs));
    rows
}

fn measure(row: &mut Row, text: &[u8], decoded: &mut Vec<u8>) -> Result<()> {
    let Row { name, coder, count, encode, compress, decode, .. } = row;
    let mut counted = None;
    keep_best(count, || {
        counted = coder.count(text);
        counted.is_some()
    });
    ensure!(counted.is_none_or(|total| total == text.len() as u64), "{name} counted wrongly");
    if !keep_best(compress, || coder.compress(text)) {
        return Ok(());
    }
    keep_best(encode, || coder.encode(text));
    // Stale output from the coder before must not pass for this one's.
    decoded.clear();
    decoded.resize(text.len(), 0xA5);
    keep_best(decode, || {
        coder.decode(decoded);
        true
    });
    ensure!(decoded == text, "{name} did not give the text back");
    Ok(())
}

fn keep_best(best: &mut Option<Duration>, job: impl FnOnce() -> bool) -> bool {
    let start = Instant::now();
    let done = job();
    let time = start.elapsed();
    if done {
        *best = Some(best.map_or(time, |best| best.min(time)));
    }
    done
}
