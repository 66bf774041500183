//! The means of coding change with the size of a message, and the bytes must not.

use fastrand::Rng;
use huffman_core::format::{hzip, short};
use huffman_core::inspect::HzipHeader;
use huffman_core::{Counts, Decoder, EOF, End, Error, Options, reference};
use huffman_testkit::texts;

use crate::support::*;
use crate::tuning::*;

/// Every stream size up to where the lanes have begun, and those around each later change of means:
/// the copy with a margin, the lanes' memory and each width of table.
fn stream_sizes() -> impl Iterator<Item = usize> {
    let changes = WIDE_TABLES.map(|(bits, _)| bits / 8).into_iter().chain([COPIED_UP_TO_BYTES]);
    (0..700).chain(changes.flat_map(|size| size - 3..=size + 3)).chain((700..12_000).step_by(173))
}

#[test]
fn decoding_at_every_size_around_each_threshold() {
    for (index, generate) in
        [texts::english, texts::long_tail, texts::skewed].into_iter().enumerate()
    {
        let text = generate(450_000);
        let code = short::make_code(&Counts::of(&text), true);
        let encoded = ORDERS.map(|order| reference::encode(&code, order, None, &text).unwrap().0);
        for size in stream_sizes() {
            let (order, stream) = (ORDERS[size % 2], &encoded[size % 2][..size]);
            let ends = [End::UnusedBits(size as u8 % 8), End::Symbols(size as u64), End::Eof(EOF)];
            assert_decodes_as_reference(&code, order, ends[(size / 2 + index) % 3], stream);
        }
    }
}

#[test]
fn whole_files_at_every_size_around_each_threshold() {
    let doublings = (10..=17).flat_map(|power| (1 << power) - 2..=(1 << power) + 2);
    let counting =
        [FOUR_COUNTERS_FROM_BYTES, VECTOR_COUNTING_FROM_BYTES, EIGHT_COUNTERS_FROM_BYTES];
    let counting = counting.into_iter().flat_map(|size| size - 2..=size + 2);
    // Where the pairs begin depends on the number of symbols.
    let pairs = (PAIRS_FROM_BYTES..PAIRS_FROM_BYTES + (50 << 10)).step_by(4999);
    for length in (0..1200).chain(doublings).chain(counting).chain(pairs) {
        let text = [texts::english, texts::long_tail, texts::random][length % 3](length);
        let file = hzip::compress(&text, &Options::default());
        let mut payload = &file[..];
        let header = HzipHeader::read(&mut payload).unwrap();
        assert!(
            payload == reference::encode(header.code(), hzip::BIT_ORDER, None, &text).unwrap().0
        );
        for options in every_path() {
            assert!(hzip::compress(&text, &options) == file, "{length} {options:?}");
            assert!(
                hzip::decompress(&file, &options).unwrap().text == text,
                "{length} {options:?}"
            );
        }
    }
}

#[test]
fn the_quick_reading_of_a_header_refuses_what_the_careful_one_does() {
    let rng = &mut Rng::with_seed(4);
    for text in [texts::english(60), texts::long_tail(600_000)] {
        let file = hzip::compress(&text, &Options::default());
        let size = HzipHeader::read(&file[..]).unwrap().size() as usize;
        for _ in 0..1500 {
            // With no text, all depends on the header.
            let mut header = [&[0; 8], &file[8..size], &[b' '; 9]].concat();
            header[rng.usize(12..size)] ^= 1 << rng.u8(..8);
            let careful = HzipHeader::read(&header[..]).map(drop);
            let quick = hzip::decompress(&header, &Options::default()).map(drop);
            assert_eq!(format!("{quick:?}"), format!("{careful:?}"));
        }
    }
}

#[test]
fn one_decoder_takes_messages_with_ends_of_their_own() {
    let rng = &mut Rng::with_seed(9);
    for _ in 0..20 {
        let (code, order) = (random_code(rng), ORDERS[rng.usize(..2)]);
        let decoder = Decoder::new(&code, order, End::Eof(EOF)).unwrap();
        for bits in [70_000, 0, 9, 5000, 300] {
            let text = random_text(rng, &code, bits);
            let (encoded, summary) = reference::encode(&code, order, Some(EOF), &text).unwrap();
            let bits = summary.bits - code.get(EOF).unwrap().len() as u64;
            for end in [End::Eof(EOF), End::Symbols(summary.symbols), End::Bits(bits)] {
                let mut decoded = Vec::new();
                decoder.decode_message(&encoded, end, &mut decoded).unwrap();
                assert!(decoded == text, "{end:?}");
            }
            let past =
                decoder.decode_message(&encoded, End::Symbols(summary.symbols + 1), &mut vec![]);
            assert!(
                matches!(past, Err(Error::InvalidBits { bit_offset, .. }) if bit_offset == bits)
            );
        }
        let other = decoder.decode_message(&[], End::Eof(7), &mut vec![]);
        assert!(matches!(other, Err(Error::OtherEof { eof: 7 })));
    }
}
