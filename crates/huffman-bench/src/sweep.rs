//! Whole messages of each size beside a peer, with headers, tables and allocation timed.

use anyhow::Result;
use huffman_core::format::short::{self, Layout};
use huffman_core::format::zip::{self, Ties};
use huffman_core::format::{gzip, hzip};
use huffman_core::{Code, Counts, Kernel, Options, TieRule};

use crate::gzip_peers::{Libdeflate, ZlibRs};
use crate::huff0::Message;
use crate::inputs::Input;
use crate::messages::{Best, Messages, size_name};

/// For each size, how many times as fast as its peer a kernel writes and reads.
pub type Ratios = Vec<(Kernel, Vec<[f64; 2]>)>;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Short,
    Zip,
    ZipWithRule,
    Hzip,
    Gzip,
}

impl Format {
    fn title(self) -> &'static str {
        match self {
            Format::Short => ".short, with making its code, as times Huff0",
            Format::Zip => "0x0BC0, as times Huff0",
            Format::ZipWithRule => "0x0BC0 with its rule given, as times Huff0",
            Format::Hzip => ".hzip, as times Huff0",
            Format::Gzip => "gzip, as times the faster of zlib-rs and libdeflate",
        }
    }

    fn measure(self, best: &mut Best, messages: &[&[u8]], options: &Options) -> Result<()> {
        match self {
            Format::Short => best.measure(
                messages,
                |text| {
                    let code = short::make_code(&Counts::of_with(text, options), true);
                    let file = Layout::of(&code).encode(&code, text, options).expect("its code");
                    (code, file)
                },
                |(code, file): &(Code, Vec<u8>)| {
                    Layout::of(code).decode(code, file, options).expect("our file").text
                },
            ),
            Format::Zip | Format::ZipWithRule => {
                let ties =
                    if self == Format::Zip { Ties::Detect } else { Ties::Only(TieRule::Fifo) };
                best.measure(
                    messages,
                    |text| zip::compress(text, ties, options).expect("small counts"),
                    |file| zip::decompress(file, ties, options).expect("our file").text,
                )
            }
            Format::Hzip => best.measure(
                messages,
                |text| hzip::compress(text, options),
                |file| hzip::decompress(file, options).expect("our file").text,
            ),
            Format::Gzip => best.measure(
                messages,
                |text| gzip::compress(text, options),
                |file| gzip::decompress(file, options).expect("our file").text,
            ),
        }
    }
}

/// The best times for the messages of one size from one file.
#[derive(Clone)]
struct Times {
    huff0: Best,
    huff0_without_bmi2: Best,
    zlib_rs: Best,
    libdeflate: Best,
    ours: Vec<(Format, Kernel, Best)>,
}

impl Times {
    fn new(formats: &[Format]) -> Times {
        let none = Best::default();
        let in_each_kernel =
            |&format| Kernel::available().map(move |kernel| (format, kernel, none));
        let ours = formats.iter().flat_map(in_each_kernel).collect();
        Times { huff0: none, huff0_without_bmi2: none, zlib_rs: none, libdeflate: none, ours }
    }

    fn measure(&mut self, messages: &[&[u8]]) -> Result<()> {
        for (best, with_bmi2) in [(&mut self.huff0, true), (&mut self.huff0_without_bmi2, false)] {
            best.measure(messages, |text| Message::compress(text, with_bmi2), Message::decompress)?;
        }
        if self.ours.iter().any(|&(format, ..)| format == Format::Gzip) {
            self.measure_gzip_peers(messages)?;
        }
        self.ours.iter_mut().try_for_each(|(format, kernel, best)| {
            format.measure(best, messages, &Options::default().kernel(*kernel))
        })
    }

    /// zlib-rs writes with Huffman codes alone. Both peers read our files.
    fn measure_gzip_peers(&mut self, messages: &[&[u8]]) -> Result<()> {
        let (mut zlib, mut libdeflate) = (ZlibRs::new(), Libdeflate::new());
        let ours = |text: &&[u8]| gzip::compress(text, &Options::default());
        let files = Vec::from_iter(messages.iter().map(ours));
        self.zlib_rs.measure_compressing(messages, |text| zlib.compress(text));
        self.zlib_rs
            .measure_decompressing(messages, &files, |file, text| zlib.decompress(file, text))?;
        self.libdeflate
            .measure_decompressing(messages, &files, |file, text| libdeflate.decompress(file, text))
    }

    /// For writing and reading. `portable` meets Huff0 as on a processor that lacks BMI2.
    fn ratios(&self, index: usize, size: usize) -> [f64; 2] {
        let (format, kernel, best) = self.ours[index];
        let peers = match format {
            Format::Gzip => vec![self.zlib_rs, self.libdeflate],
            _ if kernel.name() == "portable" => vec![self.huff0_without_bmi2],
            _ => vec![self.huff0],
        };
        let fastest =
            |way: usize| peers.iter().map(|peer| peer.speeds(size)[way]).fold(0.0, f64::max);
        [0, 1].map(|way| best.speeds(size)[way] / fastest(way))
    }
}

/// Prints a table for each format and kernel, and returns the means of `.hzip`.
pub fn run(inputs: &[&Input], formats: &[Format], sizes: &[usize], runs: usize) -> Result<Ratios> {
    let messages = Vec::from_iter(inputs.iter().map(|input| Messages::new(&input.text, sizes)));
    let empty = Times::new(formats);
    let mut rows = vec![vec![empty.clone(); inputs.len()]; sizes.len()];
    // Sizes, files and coders take turns, so that a change in the machine's load touches all alike.
    for _ in 0..runs {
        for (&size, row) in sizes.iter().zip(&mut rows) {
            for (messages, times) in messages.iter().zip(row) {
                times.measure(&messages.of_size(size))?;
            }
        }
    }
    let mut hzip_means = Ratios::new();
    for (index, &(format, kernel, _)) in empty.ours.iter().enumerate() {
        println!("\n{}; {kernel}", format.title());
        println!(
            "{:>8}{:>9}  {:<26}{:>9}  its worst file",
            "message", "writing", "its worst file", "reading"
        );
        let means = Vec::from_iter(sizes.iter().zip(&rows).map(|(&size, row)| {
            print_row(
                size,
                inputs,
                &Vec::from_iter(row.iter().map(|times| times.ratios(index, size))),
            )
        }));
        hzip_means.extend((format == Format::Hzip).then_some((kernel, means)));
    }
    Ok(hzip_means)
}

/// Prints the geometric mean and the least of each input's `ratios`, and returns the means.
fn print_row(size: usize, inputs: &[&Input], ratios: &[[f64; 2]]) -> [f64; 2] {
    let mut row = format!("{:>8}", size_name(size));
    let means = [0, 1].map(|way| {
        let ratios = ratios.iter().map(|ratio| ratio[way]);
        let mean = ratios.clone().product::<f64>().powf(1.0 / inputs.len() as f64);
        let (least, worst) =
            ratios.zip(inputs).min_by(|a, b| a.0.total_cmp(&b.0)).expect("an input");
        row += &format!("{mean:>9.2}  {least:.2} {:<21.21}", worst.name);
        mean
    });
    println!("{}", row.trim_end());
    means
}
