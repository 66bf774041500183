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
    let mut ratios: Ratios = Kernel::available().map(|kernel| (kernel, Vec::new())).collect();
    println!("\n{name} in messages; compress / decompress, as times Huff0");
    let kernels: String = ratios.iter().map(|(kernel, _)| format!("{kernel:>15}")).collect();
    println!("{:>8}{:>15}{kernels}", "message", "Huff0, MB/s");
    for &size in sizes {
        // One byte more than a round length keeps the cuts from repeating with the text.
        let whole = text.iter().chain(&text[..1]).copied().cycle();
        let whole: Vec<_> = whole.take(LEAST_TOTAL_BYTES.next_multiple_of(size)).collect();
        let messages: Vec<_> = whole.chunks(size).collect();
        let (mut huff0, mut ours) = (Best::default(), vec![Best::default(); ratios.len()]);
        for _ in 0..runs {
            measure(&mut huff0, &messages, Message::compress, Message::decompress)?;
            for ((kernel, _), best) in ratios.iter().zip(&mut ours) {
                let options = Options::default().kernel(*kernel);
                let compress = |text: &[u8]| hzip::compress(text, &options);
                let decompress = |file: &Vec<u8>| hzip::decompress(file, &options);
                measure(best, &messages, compress, |file| {
                    decompress(file).expect("our file").text
                })?;
            }
        }
        let seconds = |best: &Best| best.map(|time| time.unwrap_or_default().as_secs_f64());
        let [compress, decompress] = seconds(&huff0).map(|time| whole.len() as f64 / 1e6 / time);
        print!("{:>8}{:>15}", size_name(size), format!("{compress:.0} / {decompress:.0}"));
        for ((_, ratios), best) in ratios.iter_mut().zip(&ours) {
            let ratio = [0, 1].map(|job| seconds(&huff0)[job] / seconds(best)[job]);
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
