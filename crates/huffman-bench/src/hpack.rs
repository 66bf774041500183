//! HPACK strings of 10 to 100 bytes: the example beside h2 and httlib-huffman. Each coder reuses
//! its output buffer.

#[allow(dead_code, reason = "the benchmark does not call main")]
#[path = "../../huffman-core/examples/hpack.rs"]
mod example;
/// h2's coder, which expects to be at this path. See `build.rs`.
#[allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks, reason = "it is h2's source")]
mod huffman {
    include!(concat!(env!("OUT_DIR"), "/h2.rs"));
}

use std::hint::black_box;
use std::mem::take;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use bytes::BytesMut;
use httlib_huffman::DecoderSpeed;

use crate::messages::{Messages, cell, size_name};
use crate::timing::keep_best;

const SIZES: [usize; 4] = [10, 20, 50, 100];

/// What h2's coder fails with.
#[derive(Debug)]
pub enum DecoderError {
    InvalidHuffmanCode,
}

pub fn run(name: &str, text: &[u8], runs: usize) -> Result<()> {
    let code = example::code().map_err(|error| anyhow!("{error}"))?;
    // A header has no control characters.
    let text = Vec::from_iter(text.iter().copied().filter(|byte| (b' '..=b'~').contains(byte)));
    let messages = Messages::new(&text, &SIZES);
    println!("\n{name} as HPACK strings; encode / decode");
    println!("{:>8}{:>15}{:>15}{:>15}", "string", "ours, MB/s", "times h2", "times httlib");
    for size in SIZES {
        let texts = messages.of_size(size);
        let mut encoded = vec![Vec::new(); texts.len()];
        for (text, encoded) in texts.iter().zip(&mut encoded) {
            httlib_huffman::encode(text, encoded)?;
        }
        let encoded = Vec::from_iter(encoded.iter().map(Vec::as_slice));
        let mut best = [[None; 2]; 3];
        for _ in 0..runs {
            let [ours, h2, httlib] = &mut best;
            measure(&mut ours[0], &texts, &encoded, Vec::clear, |text, out| {
                example::encode(&code, text, out).expect("every byte has a code");
            })?;
            measure(&mut ours[1], &encoded, &texts, Vec::clear, |encoded, out| {
                example::decode(&code, encoded, out).expect("a valid string");
            })?;
            measure(&mut h2[0], &texts, &encoded, BytesMut::clear, huffman::encode::encode)?;
            let mut buffer = BytesMut::with_capacity(4096);
            measure(
                &mut h2[1],
                &encoded,
                &texts,
                |out| drop(take(out)),
                |encoded, out| {
                    *out = huffman::decode::decode(encoded, &mut buffer).expect("a valid string");
                },
            )?;
            measure(&mut httlib[0], &texts, &encoded, Vec::clear, |text, out| {
                httlib_huffman::encode(text, out).expect("every byte has a code");
            })?;
            measure(&mut httlib[1], &encoded, &texts, Vec::clear, |encoded, out| {
                httlib_huffman::decode(encoded, out, DecoderSpeed::FiveBits)
                    .expect("a valid string");
            })?;
        }
        let speed = |time: Option<Duration>| {
            (size * texts.len()) as f64 / 1e6 / time.unwrap_or_default().as_secs_f64()
        };
        let [ours, h2, httlib] = best.map(|times| times.map(speed));
        let times = |peer: [f64; 2]| cell([ours[0] / peer[0], ours[1] / peer[1]], 2);
        println!("{:>8}{}{}{}", size_name(size), cell(ours, 0), times(h2), times(httlib));
    }
    Ok(())
}

fn measure<Buffer: Default + AsRef<[u8]>>(
    best: &mut Option<Duration>,
    inputs: &[&[u8]],
    expected: &[&[u8]],
    clear: impl Fn(&mut Buffer),
    mut code: impl FnMut(&[u8], &mut Buffer),
) -> Result<()> {
    let mut out = Buffer::default();
    for (input, expected) in inputs.iter().zip(expected) {
        clear(&mut out);
        code(input, &mut out);
        ensure!(out.as_ref() == *expected, "the coders differ on {input:?}");
    }
    keep_best(best, || {
        for input in inputs {
            clear(&mut out);
            code(input, black_box(&mut out));
        }
        true
    });
    Ok(())
}
