//! Whole messages of each size beside a peer, with headers, tables and allocation timed.

use anyhow::Result;
use huffman_core::format::{gzip, hzip};
use huffman_core::{Kernel, Options};

use crate::gzip_peers::{Libdeflate, ZlibRs};
use crate::huff0::Message;
use crate::messages::{Best, Messages, cell, size_name};

/// For each size, how many times as fast as its peer a kernel compresses and decompresses.
pub type Ratios = Vec<(Kernel, Vec<[f64; 2]>)>;

/// The best times at one size.
#[derive(Clone)]
struct Row {
    peers: [Best; 2],
    kernels: Vec<(Kernel, Best)>,
}

/// `.hzip` beside Huff0. `portable` meets Huff0 without BMI2, as on a processor that lacks it.
pub fn hzip(name: &str, text: &[u8], sizes: &[usize], runs: usize) -> Result<Ratios> {
    let rows = measure(text, sizes, runs, |messages, row| {
        for (best, with_bmi2) in row.peers.iter_mut().zip([true, false]) {
            best.measure(messages, |text| Message::compress(text, with_bmi2), Message::decompress)?;
        }
        row.kernels.iter_mut().try_for_each(|(kernel, best)| {
            let options = Options::default().kernel(*kernel);
            let read = |file: &Vec<u8>| hzip::decompress(file, &options).expect("our file").text;
            best.measure(messages, |text| hzip::compress(text, &options), read)
        })
    })?;
    println!("\n{name} in .hzip messages; compress / decompress, as times Huff0");
    let rival = |kernel: Kernel, [with_bmi2, without]: [[f64; 2]; 2]| {
        if kernel.name() == "portable" { without } else { with_bmi2 }
    };
    Ok(print(sizes, &rows, ["Huff0, MB/s", "without BMI2"], rival))
}

/// gzip beside zlib-rs, which writes with Huffman codes alone. Both peers read our files.
pub fn gzip(name: &str, text: &[u8], sizes: &[usize], runs: usize) -> Result<()> {
    let (mut zlib, mut libdeflate) = (ZlibRs::new(), Libdeflate::new());
    let rows = measure(text, sizes, runs, |messages, row| {
        let ours = |text: &&[u8]| gzip::compress(text, &Options::default());
        let files = Vec::from_iter(messages.iter().map(ours));
        let [zlib_best, libdeflate_best] = &mut row.peers;
        zlib_best.measure_compressing(messages, |text| zlib.compress(text));
        zlib_best
            .measure_decompressing(messages, &files, |file, text| zlib.decompress(file, text))?;
        libdeflate_best.measure_decompressing(messages, &files, |file, text| {
            libdeflate.decompress(file, text)
        })?;
        row.kernels.iter_mut().try_for_each(|(kernel, best)| {
            let options = Options::default().kernel(*kernel);
            let read = |file: &Vec<u8>| gzip::decompress(file, &options).expect("our file").text;
            best.measure(messages, |text| gzip::compress(text, &options), read)
        })
    })?;
    println!("\n{name} in gzip messages; write / read, as times the faster peer");
    let faster = |_, [one, other]: [[f64; 2]; 2]| [0, 1].map(|way| one[way].max(other[way]));
    print(sizes, &rows, ["zlib-rs, MB/s", "libdeflate"], faster);
    Ok(())
}

fn measure(
    text: &[u8],
    sizes: &[usize],
    runs: usize,
    mut measure_row: impl FnMut(&[&[u8]], &mut Row) -> Result<()>,
) -> Result<Vec<Row>> {
    let kernels = Kernel::available().map(|kernel| (kernel, Best::default())).collect();
    let mut rows = vec![Row { peers: Default::default(), kernels }; sizes.len()];
    let messages = Messages::new(text, sizes);
    // Sizes and coders take turns, so that a change in the machine's load touches all alike.
    for _ in 0..runs {
        for (&size, row) in sizes.iter().zip(&mut rows) {
            measure_row(&messages.of_size(size), row)?;
        }
    }
    Ok(rows)
}

/// `rival` gives the speeds that a kernel is compared with, from those of the two peers.
fn print(
    sizes: &[usize],
    rows: &[Row],
    [first, second]: [&str; 2],
    rival: impl Fn(Kernel, [[f64; 2]; 2]) -> [f64; 2],
) -> Ratios {
    let names = String::from_iter(Kernel::available().map(|kernel| format!("{kernel:>15}")));
    println!("{:>8}{first:>15}{second:>15}{names}", "message");
    let mut ratios: Ratios = Kernel::available().map(|kernel| (kernel, Vec::new())).collect();
    for (&size, row) in sizes.iter().zip(rows) {
        let peers = row.peers.map(|best| best.speeds(size));
        print!("{:>8}{}{}", size_name(size), cell(peers[0], 0), cell(peers[1], 0));
        for ((_, ratios), &(kernel, best)) in ratios.iter_mut().zip(&row.kernels) {
            let (ours, theirs) = (best.speeds(size), rival(kernel, peers));
            let ratio = [0, 1].map(|way| ours[way] / theirs[way]);
            print!("{}", cell(ratio, 2));
            ratios.push(ratio);
        }
        println!();
    }
    ratios
}
