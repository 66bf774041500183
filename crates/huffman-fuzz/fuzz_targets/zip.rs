//! Any bytes are refused or decode to the header's length, and as a text survive every rule.
#![no_main]

use huffman_core::format::zip::{self, Header, Ties};
use huffman_core::{Options, TieRule};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let options = Options::default().max_size(1 << 20);
    match zip::decompress(file, Ties::Detect, &options) {
        Ok(decoded) => assert_eq!(
            decoded.text.len() as u64,
            Header::read(file, &mut Vec::new()).unwrap().text_length()
        ),
        Err(error) => huffman_fuzz::assert_printable(&error),
    }
    let rule = [TieRule::Fifo, TieRule::Jar, TieRule::Java][file.len() % 3];
    let decoded =
        zip::decompress(&zip::compress(file, rule, &options).unwrap(), Ties::Detect, &options)
            .unwrap();
    assert!(decoded.text == file || !decoded.warnings.is_empty(), "a wrong text with no warning");
});
