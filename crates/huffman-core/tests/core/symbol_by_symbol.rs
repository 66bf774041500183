//! `SymbolWriter` and `SymbolReader`, against the bit-by-bit writer and reader.

use fastrand::Rng;
use huffman_core::reference::{self, Reading, read_symbol};
use huffman_core::{
    BitOrder, BitReader, BitWriter, Code, Codebook, Error, Filling, SymbolReader, SymbolWriter,
};
use proptest::prelude::*;

use crate::support::{ORDERS, code, random_code, random_text, seeded};

/// The bits of a number in the order in which a stream has them.
fn raw_bits(number: u32, count: u32, order: BitOrder) -> impl Iterator<Item = bool> {
    let place = move |index| if order == BitOrder::LsbFirst { index } else { count - 1 - index };
    (0..count).map(move |index| number >> place(index) & 1 == 1)
}

fn some_codes(rng: &mut Rng) -> [Code; 4] {
    let wide = Code::new(random_code(rng).iter().map(|(symbol, bits)| (symbol * 70_001, bits)));
    [random_code(rng), wide.unwrap(), code(&[(300, "")]), code(&[(0, "10")])]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn writes_as_the_reference_does(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (codes, order, is_ones) = (some_codes(rng), ORDERS[rng.usize(..2)], rng.bool());
        let books = codes.each_ref().map(Codebook::new);
        let (mut bytes, mut bits) = (vec![1], Vec::new());
        let mut writer = SymbolWriter::new(&mut bytes, order);
        for _ in 0..rng.usize(..60) {
            let which = rng.usize(..codes.len());
            let (symbol, codeword) = rng.choice(codes[which].iter()).unwrap();
            writer.write_symbol(&books[which], symbol).unwrap();
            let (number, count) = (rng.u32(..), rng.u32(..=32) >> rng.u32(..3));
            writer.write_bits(number, count);
            bits.extend(codeword.bits().chain(raw_bits(number, count, order)));
            prop_assert_eq!(writer.bit_offset(), bits.len() as u64);
            let unknown = writer.write_symbol(&books[which], 301).unwrap_err();
            let expected = Error::UnknownSymbol { symbol: 301, bit_offset: bits.len() as u64 };
            prop_assert_eq!(unknown.to_string(), expected.to_string());
        }
        bits.resize(bits.len().next_multiple_of(8), is_ones);
        let mut expected = BitWriter::new(vec![1], order);
        expected.write_bits(bits).unwrap();
        writer.finish(if is_ones { Filling::Ones } else { Filling::Zeros });
        prop_assert_eq!(bytes, expected.finish().unwrap());
    }

    #[test]
    fn reads_bytes_up_to_where_the_reference_stops(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (code, order, bits) = (random_code(rng), ORDERS[rng.usize(..2)], rng.usize(..3000));
        let mut bytes = reference::encode(&code, order, None, &random_text(rng, &code, bits)).unwrap().0;
        bytes.extend((0..rng.usize(..9)).map(|_| rng.u8(..)));
        let (tree, mut bits) = (code.to_tree(), BitReader::new(&bytes[..], order).flatten());
        let mut expected = (Vec::new(), 0);
        while let Reading::Symbol { symbol: byte @ ..256, len } = read_symbol(&tree, &mut bits) {
            expected.0.push(byte as u8);
            expected.1 += len as u64;
        }
        let (mut reader, mut text) = (SymbolReader::new(&bytes, order), Vec::new());
        reader.read_bytes(&Codebook::new(&code), &mut text);
        reader.read_bytes(&Codebook::new(&crate::support::code(&[(7, "")])), &mut text);
        prop_assert_eq!((text, reader.bit_offset()), expected);
    }

    #[test]
    fn reads_any_bytes_as_the_reference_does(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (codes, order) = (some_codes(rng), ORDERS[rng.usize(..2)]);
        let (books, trees) = (codes.each_ref().map(Codebook::new), codes.each_ref().map(Code::to_tree));
        // Random bits seldom reach a deep leaf, so whole codewords lie among them.
        let mut writer = BitWriter::new(Vec::new(), order);
        let deepest = codes[0].iter().map(|(_, bits)| bits).max_by_key(|bits| bits.len()).unwrap();
        writer.write_bits(deepest.bits().take(rng.usize(..600))).unwrap();
        writer.write_bits((0..rng.usize(..300)).map(|_| rng.bool())).unwrap();
        let bytes = writer.finish().unwrap();
        let bits = Vec::from_iter(BitReader::new(&bytes[..], order).flatten());

        let mut reader = SymbolReader::new(&bytes, order);
        for step in 0..100 {
            if step % 7 == 6 {
                let next_byte = reader.bit_offset().next_multiple_of(8);
                reader.align_to_byte();
                prop_assert_eq!(reader.bit_offset(), next_byte);
            }
            let bit_offset = reader.bit_offset();
            let rest = &bits[bit_offset as usize..];
            for (filling, bit) in [(Filling::Zeros, false), (Filling::Ones, true)] {
                prop_assert_eq!(reader.is_at_end(filling), rest.len() < 8 && !rest.contains(&!bit));
            }
            let (result, expected) = if step % 3 < 2 {
                let which = if step == 0 { 0 } else { rng.usize(..codes.len()) };
                let expected = match read_symbol(&trees[which], &mut rest.iter().copied()) {
                    Reading::Symbol { symbol, len } => Ok((symbol, len as u64)),
                    Reading::NoCode => Err(Error::NoCodeword { bit_offset }),
                    Reading::CutShort => Err(Error::OutOfBits { bit_offset }),
                };
                (reader.read_symbol(&books[which]), expected)
            } else {
                let count = rng.u32(..=32) >> rng.u32(..4);
                let expected = rest.get(..count as usize).ok_or(Error::OutOfBits { bit_offset });
                let push = |number: u32, &bit: &bool| number << 1 | u32::from(bit);
                let number = |bits: &[bool]| match order {
                    BitOrder::LsbFirst => bits.iter().rev().fold(0, push),
                    BitOrder::MsbFirst => bits.iter().fold(0, push),
                };
                (reader.read_bits(count), expected.map(|bits| (number(bits), count.into())))
            };
            let moved = reader.bit_offset() - bit_offset;
            prop_assert!(result.is_ok() || moved == 0);
            prop_assert_eq!(format!("{:?}", result.map(|read| (read, moved))), format!("{expected:?}"));
        }
    }
}

#[test]
fn a_dropped_writer_keeps_its_last_bits() {
    for (order, expected) in [(BitOrder::MsbFirst, 0b1010_0000), (BitOrder::LsbFirst, 0b101)] {
        let mut bytes = Vec::new();
        SymbolWriter::new(&mut bytes, order).write_bits(0b101, 3);
        assert_eq!(bytes, [expected]);
    }
}
