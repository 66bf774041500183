//! `SymbolReader` reads any bits as the reference coder does, and `SymbolWriter` writes them back.
#![no_main]

use huffman_core::reference::{Reading, read_symbol};
use huffman_core::{BitOrder, BitReader, Codebook, Error, Filling, SymbolReader, SymbolWriter};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [splits, flags, counts, rest @ ..] = input else { return };
    let (recipe, bytes) = rest.split_at(rest.len().min((*splits).into()));
    let code = huffman_fuzz::code_from(recipe, *flags);
    let order = if flags & 4 == 0 { BitOrder::LsbFirst } else { BitOrder::MsbFirst };
    let (codebook, tree) = (Codebook::new(&code), code.to_tree());
    let bits = Vec::from_iter(BitReader::new(bytes, order).flatten());
    let reading = |offset: u64| read_symbol(&tree, &mut bits[offset as usize..].iter().copied());

    let (mut reader, mut text) = (SymbolReader::new(bytes, order), Vec::new());
    reader.read_bytes(&codebook, &mut text);
    let (mut expected, mut offset) = (Vec::new(), 0);
    while let Reading::Symbol { symbol: byte @ ..256, len: len @ 1.. } = reading(offset) {
        expected.push(byte as u8);
        offset += len as u64;
    }
    assert_eq!((text, reader.bit_offset()), (expected, offset));

    let (mut reader, mut written) = (SymbolReader::new(bytes, order), Vec::new());
    let mut writer = SymbolWriter::new(&mut written, order);
    for step in 0..bits.len() as u32 {
        let offset = reader.bit_offset();
        match (reader.read_symbol(&codebook), reading(offset)) {
            (Ok(read), Reading::Symbol { symbol, len }) => {
                assert_eq!((read, reader.bit_offset()), (symbol, offset + len as u64));
                writer.write_symbol(&codebook, symbol).unwrap();
            }
            (Err(Error::NoCodeword { bit_offset }), Reading::NoCode)
            | (Err(Error::OutOfBits { bit_offset }), Reading::CutShort) => {
                assert_eq!((bit_offset, reader.bit_offset()), (offset, offset));
            }
            other => panic!("{other:?}"),
        }
        let count = step * u32::from(*counts) % 33;
        reader.read_bits(count).into_iter().for_each(|number| writer.write_bits(number, count));
    }
    while let Ok(bit) = reader.read_bits(1) {
        writer.write_bits(bit, 1);
    }
    writer.finish(Filling::Ones);
    assert_eq!(written, bytes);
});
