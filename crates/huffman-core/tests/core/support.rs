//! Random codes, awkward readers, and the comparison with the reference coder.

use std::io::{self, Read};

use fastrand::Rng;
use huffman_core::{
    BitOrder, Code, Codeword, Decoder, EOF, Encoder, End, Kernel, Options, Symbol, reference,
};
use proptest::test_runner::{Config, RngSeed};

pub const ORDERS: [BitOrder; 2] = [BitOrder::LsbFirst, BitOrder::MsbFirst];

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x0BC0),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn code(entries: &[(Symbol, &str)]) -> Code {
    Code::new(entries.iter().map(|&(symbol, bits)| (symbol, bits.parse().unwrap()))).unwrap()
}

/// Every kernel that this processor has, alone and on threads, and the single lane.
pub fn every_path() -> Vec<Options> {
    let kernels = Kernel::available().map(|kernel| Options::default().kernel(kernel));
    kernels
        .flat_map(|options| [options, options.threads(3)])
        .chain([Options::default().single_lane()])
        .collect()
}

/// A code with an EOF, made by splitting leaves: bushy or a chain, complete or with holes.
pub fn random_code(rng: &mut Rng) -> Code {
    let leaves = [rng.usize(2..8), rng.usize(2..100), rng.usize(200..=257), 257][rng.usize(..4)];
    let deep_in_256 = [0, 0, 100, 230, 256][rng.usize(..5)];
    let mut paths = vec![Vec::new()];
    while paths.len() < leaves {
        let index = if rng.u32(..256) < deep_in_256 {
            paths.len() - 1
        } else {
            rng.usize(..paths.len().div_ceil(2))
        };
        let (parent, bit) = (paths.remove(index), rng.bool());
        paths.extend([bit, !bit].map(|bit| [&parent[..], &[bit]].concat()));
    }
    rng.shuffle(&mut paths);
    if rng.u8(..4) == 0 {
        paths.truncate(rng.usize(2..=paths.len()));
    }
    let mut bytes = Vec::from_iter(0..256);
    rng.shuffle(&mut bytes);
    let codewords = paths.into_iter().map(|path| Codeword::from_bits(path).unwrap());
    Code::new([EOF].into_iter().chain(bytes).zip(codewords)).unwrap()
}

/// A text of about `bits` bits, whose bytes suit the code or are drawn evenly from it.
pub fn random_text(rng: &mut Rng, code: &Code, bits: usize) -> Vec<u8> {
    let suits = rng.bool();
    let bytes = code.iter().filter(|&(symbol, _)| symbol != EOF);
    let urn: Vec<_> = bytes
        .flat_map(|(byte, codeword)| {
            let weight = if suits { 1 << 14usize.saturating_sub(codeword.len()) } else { 1 };
            std::iter::repeat_n((byte as u8, codeword.len()), weight)
        })
        .collect();
    let (mut text, mut total) = (Vec::new(), 0);
    while total < bits {
        let (byte, len) = urn[rng.usize(..urn.len())];
        text.push(byte);
        total += len;
    }
    text
}

/// Gives its bytes in pieces of random size, and is now and then interrupted.
pub struct Chunky<'a>(pub &'a [u8], pub Rng);

impl Read for Chunky<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.u8(..8) == 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let most = 1 << self.1.u8(..18);
        let size = self.1.usize(1..=most).min(buffer.len());
        self.0.read(&mut buffer[..size])
    }
}

/// Holds every path to the reference encoder, as a slice and as a stream.
pub fn assert_encodes_as_reference(code: &Code, order: BitOrder, eof: Option<Symbol>, text: &[u8]) {
    let (expected_bytes, expected) = match reference::encode(code, order, eof, text) {
        Ok((bytes, summary)) => (Some(bytes), Ok(summary)),
        Err(error) => (None, Err(error)),
    };
    for options in every_path() {
        let encoder = Encoder::new(code, order, eof).unwrap().with_options(&options);
        let (mut sliced, mut streamed) = (Vec::new(), Vec::new());
        let results = [
            encoder.encode_into(text, &mut sliced),
            encoder.encode_stream(Chunky(text, Rng::with_seed(text.len() as u64)), &mut streamed),
        ];
        for (result, bytes) in results.iter().zip([sliced, streamed]) {
            assert_eq!(format!("{result:?}"), format!("{expected:?}"), "{options:?}");
            assert!(
                expected_bytes.as_ref().is_none_or(|expected| *expected == bytes),
                "other bytes with {options:?}"
            );
        }
    }
}

/// Holds every path to the reference decoder: the same text, and the same summary or error.
pub fn assert_decodes_as_reference(code: &Code, order: BitOrder, end: End, encoded: &[u8]) {
    let mut expected_text = Vec::new();
    let expected = reference::decode(code, order, end, encoded, &mut expected_text);
    for options in every_path() {
        let decoder = Decoder::new(code, order, end).unwrap().with_options(&options);
        let (mut sliced, mut streamed) = (Vec::new(), Vec::new());
        let results = [
            decoder.decode_into(encoded, &mut sliced),
            decoder.decode_stream(
                Chunky(encoded, Rng::with_seed(encoded.len() as u64)),
                &mut streamed,
            ),
        ];
        for (result, text) in results.iter().zip([sliced, streamed]) {
            assert_eq!(format!("{result:?}"), format!("{expected:?}"), "{end:?} {options:?}");
            assert!(text == expected_text, "another text with {end:?} {options:?}");
        }
    }
}
