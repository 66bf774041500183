//! Counting, encoding and decoding a long text, each timed alone, as a table.

use std::time::Duration;

use anyhow::{Result, ensure};
use huffman_core::{BitOrder, Kernel, Options};

use crate::coder::Coder;
use crate::huff0::{Huff0, Huff0Halves};
use crate::inputs::Input;
use crate::ours::Ours;
use crate::rust_peers;
use crate::timing::keep_best;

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

pub fn run(input: &Input, runs: usize, quick: bool) -> Result<()> {
    let (mut rows, mut decoded) = (rows(input, runs, quick), Vec::new());
    // Coders take turns, so that a change in the machine's load touches all alike.
    for run in 0..runs {
        for row in rows.iter_mut().filter(|row| run < row.runs) {
            measure(row, &input.text, &mut decoded)?;
        }
    }
    print(input, &rows);
    Ok(())
}

fn rows(input: &Input, runs: usize, quick: bool) -> Vec<Row> {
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
        row(name, Box::new(Ours::new(input.code.clone(), order, options)), runs)
    };
    let (best, default) = (Kernel::default(), Options::default());
    let mut rows = vec![row(HUFF0.into(), Box::<Huff0>::default(), runs)];
    if !quick {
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
    rows.push(row(format!("{HUFF0}, 2 threads"), Box::<Huff0Halves>::default(), runs));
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

fn print(input: &Input, rows: &[Row]) {
    let named =
        |name| rows.iter().find(|row| row.name == name).expect("the baselines are always run");
    let (huff0, one_lane) = (named(HUFF0), named(ONE_LANE));
    let speed = |time: Option<Duration>| match time {
        Some(time) => format!("{:.0}", input.text.len() as f64 / 1e6 / time.as_secs_f64()),
        None => "-".into(),
    };
    let ratio = |time: Option<Duration>, peer: Option<Duration>| match time.zip(peer) {
        Some((time, peer)) => format!("{:.2}x", peer.div_duration_f64(time)),
        None => "-".into(),
    };
    let line = |name: &str, cells: [&str; 7]| {
        println!("{name:<20}{}", cells.map(|cell| format!("{cell:>11}")).concat());
    };
    println!("\n{}: {} bytes; speeds in MB/s of text", input.name, input.text.len());
    line("", ["count", "encode", "both", "vs Huff0", "decode", "vs Huff0", "vs 1 lane"]);
    for row in rows {
        if row.compress.is_none() {
            println!("{:<20} declines this input", row.name);
            continue;
        }
        let cells = [
            speed(row.count),
            speed(row.encode),
            speed(row.compress),
            ratio(row.compress, huff0.compress),
            speed(row.decode),
            ratio(row.decode, huff0.decode),
            ratio(row.decode, one_lane.decode),
        ];
        line(&row.name, cells.each_ref().map(String::as_str));
    }
}
