//! Alphabets beyond bytes, against the bit-by-bit writer and reader.

use fastrand::Rng;
use huffman_core::reference::{Reading, read_symbol};
use huffman_core::{
    BitOrder, BitReader, BitWriter, Code, Decoder, EOF, Encoder, End, Error, Symbol, TieRule,
};
use proptest::prelude::*;

use crate::support::{ORDERS, code, random_code, seeded};

fn assert_codes(code: &Code, order: BitOrder, eof: Option<Symbol>, text: &[Symbol]) -> Vec<u8> {
    let bits = text.iter().chain(&eof).flat_map(|&symbol| code.get(symbol).unwrap().bits());
    let (bits, mut writer) = (Vec::from_iter(bits), BitWriter::new(Vec::new(), order));
    writer.write_bits(bits.iter().copied()).unwrap();
    let expected = writer.finish().unwrap();
    assert!(Encoder::new(code, order, eof).unwrap().encode_symbols(text).unwrap() == expected);
    let unused = End::UnusedBits((bits.len().wrapping_neg() % 8) as u8);
    for end in [End::Symbols(text.len() as u64), End::Bits(bits.len() as u64), unused] {
        let decoder = Decoder::new(code, order, eof.map_or(end, End::Eof)).unwrap();
        assert!(decoder.decode_symbols(&expected).unwrap() == text, "{end:?}");
    }
    expected
}

#[test]
fn a_hundred_thousand_symbols_of_even_or_falling_counts() {
    let rng = &mut Rng::with_seed(5);
    for (order, top) in ORDERS.into_iter().zip([1, 1 << 30]) {
        let code = Code::from_counts_with_eof(
            &Vec::from_iter((1..=100_000).map(|rank| 1 + top / rank)),
            TieRule::Java,
        );
        let text = Vec::from_iter((0..50_000).map(|_| rng.u32(..100_000) >> rng.u32(..17)));
        assert_codes(&code, order, None, &text);
        assert_codes(&code, order, Some(100_000), &text);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_code_over_scattered_symbols_whole_then_damaged(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let spread = [1, 7, 16_000_000][rng.usize(..3)];
        let code = Code::new(random_code(rng).iter().map(|(symbol, bits)| (symbol * spread, bits))).unwrap();
        let (eof, order) = (EOF * spread, ORDERS[rng.usize(..2)]);
        let alphabet = Vec::from_iter(code.iter().map(|(symbol, _)| symbol).filter(|&symbol| symbol != eof));
        let text = Vec::from_iter((0..rng.usize(..900)).map(|_| alphabet[rng.usize(..alphabet.len())]));
        assert_codes(&code, order, None, &text);
        let mut encoded = assert_codes(&code, order, Some(eof), &text);

        let at = rng.usize(..encoded.len());
        encoded[at] = rng.u8(..);
        let (tree, mut bits) = (code.to_tree(), BitReader::new(&encoded[..], order).flatten());
        let (mut text, mut bit_offset) = (Vec::new(), 0);
        let expected = loop {
            let decoded = text.len() as u64;
            match read_symbol(&tree, &mut bits) {
                Reading::Symbol { symbol, .. } if symbol == eof => break Ok(text),
                Reading::Symbol { symbol, len } => {
                    text.push(symbol);
                    bit_offset += len as u64;
                }
                Reading::NoCode => break Err(Error::InvalidBits { bit_offset, decoded }),
                Reading::CutShort => break Err(Error::CutShort { bit_offset, decoded }),
            }
        };
        let decoded = Decoder::new(&code, order, End::Eof(eof)).unwrap().decode_symbols(&encoded);
        prop_assert_eq!(format!("{decoded:?}"), format!("{expected:?}"));
    }
}

#[test]
fn a_symbol_without_a_code_and_a_code_without_bits() {
    let (two, lone, order) = (code(&[(300, "0"), (301, "1")]), code(&[(300, "")]), ORDERS[0]);
    for stranger in [7, 301, Symbol::MAX] {
        let result = Encoder::new(&two, order, Some(301)).unwrap().encode_symbols(&[300, stranger]);
        assert!(
            matches!(result, Err(Error::NoCodeForSymbol { symbol, offset: 1 }) if symbol == stranger)
        );
    }
    assert_eq!(
        Encoder::new(&lone, order, None).unwrap().encode_symbols(&[300; 3]).unwrap(),
        [0; 0]
    );
    let decode = |end| Decoder::new(&lone, order, end).unwrap().decode_symbols(&[]);
    assert_eq!(decode(End::Symbols(3)).unwrap(), [300; 3]);
    assert!(matches!(decode(End::Symbols(1 << 40)), Err(Error::TooLarge { .. })));
    assert!(matches!(decode(End::Bits(0)), Err(Error::LengthLost { symbol: 300 })));
}
