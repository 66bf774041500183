//! Any bytes are refused or decode as the reference decoder has it, file after file. As a text they
//! come back, alone and joined.
#![no_main]

use huffman_core::format::hzip;
use huffman_core::inspect::HzipHeader;
use huffman_core::{End, Options, reference};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let options = Options::default().max_size(1 << 16);
    match hzip::decompress(file, &options) {
        Ok(decoded) => {
            let (mut expected, mut piped) = (Vec::new(), Vec::new());
            let report = hzip::decompress_stream(file, &mut piped, &options).unwrap();
            let mut rest = &file[..file.len() - report.padding_bytes as usize];
            while !rest.is_empty() {
                let header = HzipHeader::read(&mut rest).unwrap();
                let end = End::Symbols(header.text_length());
                let read =
                    reference::decode(header.code(), hzip::BIT_ORDER, end, rest, &mut expected);
                rest = &rest[read.unwrap().bits.div_ceil(8) as usize..];
            }
            assert!(decoded.text == expected && piped == expected);
        }
        Err(error) => huffman_fuzz::assert_printable(&error),
    }
    let (first, second) = file.split_at(file.len() / 3);
    let joined = [first, second].map(|text| hzip::compress(text, &options)).concat();
    assert_eq!(huffman_core::decompress(&joined).unwrap(), file);
});
