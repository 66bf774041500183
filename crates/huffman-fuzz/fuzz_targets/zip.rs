//! Any bytes are refused or decode to the length that their headers give. As a text they survive
//! every rule, and being joined to a file of another format.
#![no_main]

use std::io::Cursor;

use huffman_core::format::any::Reader;
use huffman_core::format::zip::{self, Ties};
use huffman_core::{Error, Options, TieRule};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let options = Options::default().max_size(1 << 20);
    let (reader, mut listed) = (Reader::new(Ties::Detect, &options), 0);
    match reader.decompress(file) {
        Ok(decoded) => {
            reader.list(Cursor::new(file), |file| listed += file.text_bytes).unwrap();
            assert_eq!(decoded.text.len() as u64, listed);
        }
        Err(error) => huffman_fuzz::assert_printable(&error),
    }
    let rule = [TieRule::Fifo, TieRule::Jar, TieRule::Java][file.len() % 3];
    let ours = zip::compress(file, rule, &options).unwrap();
    let turned = file.iter().map(|&byte| match byte {
        b'\r' => b'\n',
        b'\n' => b'\r',
        other => other,
    });
    let is_ours = rule == TieRule::Fifo;
    match zip::decompress(&ours, Ties::Detect, &options) {
        Ok(decoded) => assert!(decoded.text == file || (!is_ours && turned.eq(decoded.text))),
        Err(error) => assert!(!is_ours && matches!(error, Error::Ambiguous { .. })),
    }

    let joined = [&ours[..], &huffman_core::compress(file), &ours].concat();
    let decoded = Reader::new(Ties::Only(rule), &options).decompress(&joined).unwrap();
    assert!(decoded.text == file.repeat(3));
});
