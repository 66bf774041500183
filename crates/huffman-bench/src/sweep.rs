//! Whole messages of each size: `.hzip` beside Huff0, with headers, tables and allocation timed.

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Result, ensure};
use huffman_core::format::hzip;
use huffman_core::{Kernel, Options};

use crate::huff0::Message;
use crate::timing::keep_best;

pub const SIZES: [usize; 7] = [256, 1 << 10, 4 << 10, 16 << 10, 128 << 10, 1 << 20, 16 << 20];
/// So many different messages that the branch predictor cannot learn one.
const LEAST_TOTAL_BYTES: usize = 512 << 10;

/// For each size, how many times as fast as Huff0 a kernel compresses and decompresses.
pub type Ratios = Vec<(Kernel, Vec<[f64; 2]>)>;

type Best = [Option<Duration>; 2];

pub fn run(name: &str, text: &[u8], sizes: &[usize], runs: usize) -> Result<Ratios> {
    let kernels = Vec::from_iter(Kernel::available());
    let total = |size: usize| LEAST_TOTAL_BYTES.next_multiple_of(size);
    // One byte more than the text keeps the cuts from repeating with it.
    let endless = text.iter().chain(&text[..1]).copied().cycle();
    let whole = Vec::from_iter(endless.take(sizes.iter().copied().map(total).max().unwrap_or(0)));
    let mut times = vec![(Best::default(), vec![Best::default(); kernels.len()]); sizes.len()];
    // Sizes and coders take turns, so that a change in the machine's load touches all alike.
    for _ in 0..runs {
        for (&size, (huff0, ours)) in sizes.iter().zip(&mut times) {
            let messages = Vec::from_iter(whole[..total(size)].chunks(size));
            measure(huff0, &messages, Message::compress, Message::decompress)?;
            for (&kernel, best) in kernels.iter().zip(ours) {
                let options = Options::default().kernel(kernel);
                let decompress =
                    |file: &Vec<u8>| hzip::decompress(file, &options).expect("our file").text;
                measure(best, &messages, |text| hzip::compress(text, &options), decompress)?;
            }
        }
    }

    println!("\n{name} in messages; compress / decompress, as times Huff0");
    let names: String = kernels.iter().map(|kernel| format!("{kernel:>15}")).collect();
    println!("{:>8}{:>15}{names}", "message", "Huff0, MB/s");
    let mut ratios: Ratios = kernels.into_iter().map(|kernel| (kernel, Vec::new())).collect();
    let seconds = |best: &Best| best.map(|time| time.unwrap_or_default().as_secs_f64());
    for (&size, (huff0, ours)) in sizes.iter().zip(&times) {
        let [compress, decompress] = seconds(huff0).map(|time| total(size) as f64 / 1e6 / time);
        print!("{:>8}{:>15}", size_name(size), format!("{compress:.0} / {decompress:.0}"));
        for ((_, ratios), best) in ratios.iter_mut().zip(ours) {
            let ratio = [0, 1].map(|job| seconds(huff0)[job] / seconds(best)[job]);
            print!("{:>15}", format!("{:.2} / {:.2}", ratio[0], ratio[1]));
            ratios.push(ratio);
        }
        println!();
    }
    Ok(ratios)
}

fn measure<File>(
    best: &mut Best,
    messages: &[&[u8]],
    compress: impl Fn(&[u8]) -> File,
    decompress: impl Fn(&File) -> Vec<u8>,
) -> Result<()> {
    let files: Vec<_> = messages.iter().map(|text| compress(text)).collect();
    let is_right = files.iter().zip(messages).all(|(file, text)| decompress(file) == *text);
    ensure!(is_right, "a message did not come back");
    keep_best(&mut best[0], || {
        messages.iter().for_each(|text| drop(black_box(compress(text))));
        true
    });
    keep_best(&mut best[1], || {
        files.iter().for_each(|file| drop(black_box(decompress(file))));
        true
    });
    Ok(())
}

pub fn size_name(bytes: usize) -> String {
    match bytes {
        _ if bytes.is_multiple_of(1 << 20) => format!("{} MiB", bytes >> 20),
        _ if bytes.is_multiple_of(1 << 10) => format!("{} KiB", bytes >> 10),
        _ => format!("{bytes} B"),
    }
}
