//! Any bytes are refused in plain words, or give a text whose bits they begin with.
#![no_main]

use huffman_core::EOF;
use huffman_core::format::bit_string;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [splits, flags, rest @ ..] = input else { return };
    let (recipe, bits) = rest.split_at(rest.len().min((*splits).into()));
    let (code, eof) = (huffman_fuzz::code_from(recipe, *flags), (flags & 4 == 0).then_some(EOF));
    let mut text = Vec::new();
    match bit_string::decompress_stream(&code, eof, bits, &mut text) {
        // In UTF-16 a byte that looks like a digit may be half of another character.
        Ok(()) if !bits.is_ascii() || bits.contains(&0) => {}
        Ok(()) => {
            let digits: Vec<_> = bits.iter().copied().filter(|byte| b"01".contains(byte)).collect();
            let again = bit_string::compress(&code, eof, &text).unwrap();
            let filling = digits.strip_prefix(again.as_bytes()).unwrap();
            assert!(filling.len() < 8 && !filling.contains(&b'1'));
        }
        Err(error) => huffman_fuzz::assert_printable(&error),
    }
});
