//! Every kernel, lane and thread gives the bytes and errors of the bit-by-bit coder.

use fastrand::Rng;
use huffman_core::format::short;
use huffman_core::{BitOrder, Code, Counts, EOF, End, reference};
use huffman_testkit::texts;
use proptest::prelude::*;

use crate::support::*;

const BLOCK_BYTES: usize = 128 << 10;

/// A random code and stream of up to `max_bits`, with every way of ending it.
fn random_stream(
    rng: &mut Rng,
    min_bits: usize,
    max_bits: usize,
) -> (Code, BitOrder, End, Vec<u8>) {
    let (code, order) = (random_code(rng), ORDERS[rng.usize(..2)]);
    let bits = rng.usize(min_bits..max_bits);
    let text = random_text(rng, &code, bits);
    let eof = rng.bool().then_some(EOF);
    assert_encodes_as_reference(&code, order, eof, &text);
    let (encoded, summary) = reference::encode(&code, order, eof, &text).unwrap();
    let unused = (8 * encoded.len() as u64 - summary.bits) as u8;
    let ends = [End::Symbols(summary.symbols), End::Bits(summary.bits), End::UnusedBits(unused)];
    let end = eof.map_or(ends[rng.usize(..3)], End::Eof);
    let mut decoded = Vec::new();
    reference::decode(&code, order, end, &encoded, &mut decoded).unwrap();
    assert!(decoded == text, "the reference coder must give its own text back");
    (code, order, end, encoded)
}

fn whole_then_damaged(seed: u64, min_bits: usize, max_bits: usize) {
    let rng = &mut Rng::with_seed(seed);
    let (code, order, end, mut encoded) = random_stream(rng, min_bits, max_bits);
    assert_decodes_as_reference(&code, order, end, &encoded);
    let at = rng.usize(..=encoded.len());
    match rng.u8(..4) {
        0 => encoded.truncate(at),
        1 => encoded.extend_from_within(..at),
        2 => encoded.iter_mut().skip(at).take(40).for_each(|byte| *byte = rng.u8(..)),
        _ => {
            let sooner =
                [End::Symbols(at as u64), End::Bits(rng.u64(..=8 * at as u64))][rng.usize(..2)];
            return assert_decodes_as_reference(&code, order, sooner, &encoded);
        }
    }
    assert_decodes_as_reference(&code, order, end, &encoded);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn short_streams(seed: u64) {
        whole_then_damaged(seed, 0, 3000);
    }

    #[test]
    fn streams_that_reach_the_lanes(seed: u64) {
        whole_then_damaged(seed, 30_000, 200_000);
    }

    #[test]
    fn counts_of_any_slice(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let longest = if rng.u8(..8) == 0 { 7 * BLOCK_BYTES } else { 50_000 };
        let whole = texts::ALL[rng.usize(..texts::ALL.len())].1(64 + rng.usize(..longest));
        let text = &whole[rng.usize(..64)..];
        let mut expected = [0; 256];
        text.iter().for_each(|&byte| expected[usize::from(byte)] += 1);
        for options in every_path() {
            prop_assert_eq!(&*Counts::of_with(text, &options), &expected);
            prop_assert_eq!(&*Counts::from_reader(Chunky(text, rng.fork()), &options).unwrap(), &expected);
        }
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn streams_that_reach_the_threads(seed: u64) {
        whole_then_damaged(seed, 8 * 4 * BLOCK_BYTES, 8 * 7 * BLOCK_BYTES);
    }

    #[test]
    fn truncation_at_every_byte(seed: u64) {
        let (code, order, end, encoded) = random_stream(&mut Rng::with_seed(seed), 200, 1000);
        for len in 0..encoded.len() {
            assert_decodes_as_reference(&code, order, end, &encoded[..len]);
        }
    }

    #[test]
    fn a_byte_with_no_code_anywhere(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let mut text = texts::english(rng.usize(1..7 * BLOCK_BYTES));
        let code = short::make_code(&Counts::of(&text), true);
        for _ in 0..2 {
            let at = rng.usize(..text.len());
            text[at] = 0xFF;
        }
        assert_encodes_as_reference(&code, BitOrder::LsbFirst, Some(EOF), &text);
    }
}

#[test]
fn texts_that_defeat_lanes() {
    for ((_, generate), order) in texts::ALL.into_iter().zip(ORDERS.into_iter().cycle()) {
        let text = generate(1_200_000);
        let code = short::make_code(&Counts::of(&text), true);
        assert_encodes_as_reference(&code, order, Some(EOF), &text);
        let encoded = reference::encode(&code, order, Some(EOF), &text).unwrap().0;
        assert_decodes_as_reference(&code, order, End::Eof(EOF), &encoded);
    }
}

#[test]
fn a_code_that_never_falls_into_step() {
    let code = code(&[
        (0, "000"),
        (1, "001"),
        (2, "010"),
        (3, "100"),
        (4, "101"),
        (5, "110"),
        (6, "0110"),
        (EOF, "111"),
    ]);
    let text = texts::drawn_from(&[0, 1, 3], 2_500_000);
    let encoded = reference::encode(&code, BitOrder::LsbFirst, Some(EOF), &text).unwrap().0;
    assert_decodes_as_reference(&code, BitOrder::LsbFirst, End::Eof(EOF), &encoded);
}

#[test]
fn a_stream_that_ends_at_the_edge_of_a_block() {
    let code = code(&[(0, "0"), (1, "10"), (2, "1100000"), (EOF, "111")]);
    for bytes in BLOCK_BYTES - 1..=BLOCK_BYTES + 1 {
        let text = [vec![2; (8 * bytes - 8) / 7], vec![0; (8 * bytes - 8) % 7 + 3]].concat();
        let (encoded, summary) = reference::encode(&code, BitOrder::MsbFirst, None, &text).unwrap();
        assert_eq!(encoded.len(), bytes);
        for end in [
            End::UnusedBits(5),
            End::Bits(summary.bits),
            End::Symbols(summary.symbols),
            End::Eof(EOF),
        ] {
            assert_decodes_as_reference(&code, BitOrder::MsbFirst, end, &encoded);
        }
        assert_encodes_as_reference(&code, BitOrder::MsbFirst, Some(EOF), &text[..bytes]);
    }
}

#[test]
fn codes_of_one_symbol_or_none() {
    let noise = texts::random(BLOCK_BYTES + 9);
    for input in [&noise[..0], &noise[..1], &noise] {
        assert_decodes_as_reference(&code(&[(EOF, "")]), BitOrder::LsbFirst, End::Eof(EOF), input);
        assert_decodes_as_reference(
            &code(&[(7, "")]),
            BitOrder::LsbFirst,
            End::Symbols(300_000),
            input,
        );
        assert_decodes_as_reference(
            &code(&[(7, "0")]),
            BitOrder::LsbFirst,
            End::UnusedBits(0),
            input,
        );
        assert_decodes_as_reference(&code(&[]), BitOrder::LsbFirst, End::UnusedBits(0), input);
        assert_decodes_as_reference(&code(&[]), BitOrder::LsbFirst, End::Symbols(0), input);
    }
    assert_encodes_as_reference(&code(&[(7, "")]), BitOrder::LsbFirst, None, &[7; 5000]);
    assert_encodes_as_reference(&code(&[(7, "1")]), BitOrder::LsbFirst, None, &[7; 5001]);
}
