//! Any bytes are refused or decode as the reference decoder has it, and as a text come back.
#![no_main]

use huffman_core::format::hzip::{self, Header};
use huffman_core::{End, Options, reference};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    match hzip::decompress(file, &Options::default().max_size(1 << 16)) {
        Ok(decoded) => {
            let (mut payload, mut expected) = (file, Vec::new());
            let header = Header::read(&mut payload, &mut Vec::new()).unwrap();
            reference::decode(
                header.code(),
                hzip::BIT_ORDER,
                End::Symbols(header.text_length()),
                payload,
                &mut expected,
            )
            .unwrap();
            assert_eq!(decoded.text, expected);
        }
        Err(error) => huffman_fuzz::assert_printable(&error),
    }
    assert_eq!(huffman_core::decompress(&huffman_core::compress(file)).unwrap(), file);
});
