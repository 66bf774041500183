//! Any bytes are refused or decode to the length that their headers give. As a text they survive
//! every rule, and being joined to a file of another format.
#![no_main]

use std::io::Cursor;

use huffman_core::format::any::Reader;
use huffman_core::format::zip::{self, Ties};
use huffman_core::{Options, TieRule};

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
    let decoded = zip::decompress(&ours, Ties::Detect, &options).unwrap();
    let turned = decoded.text.iter().map(|&byte| match byte {
        b'\r' => b'\n',
        b'\n' => b'\r',
        other => other,
    });
    let is_excused = !decoded.warnings.is_empty() || turned.eq(file.iter().copied());
    assert!(decoded.text == file || is_excused, "a wrong text with no warning");

    let joined = [&ours[..], &huffman_core::compress(file), &ours].concat();
    let decoded = Reader::new(Ties::Only(rule), &options).decompress(&joined).unwrap();
    assert!(decoded.text == file.repeat(3) && decoded.warnings.is_empty());
});
