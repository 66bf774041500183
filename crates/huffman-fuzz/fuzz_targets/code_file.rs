//! Any bytes are refused in plain words, or give a code that survives being written and used.
#![no_main]

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short::{self, Dialect};
use huffman_core::format::sniff;
use huffman_core::{Code, Options};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    sniff(file);
    let code = match code_file::parse(file) {
        Ok(code) => code,
        Err(error) => return huffman_fuzz::assert_printable(&error),
    };
    assert_eq!(
        code_file::parse(code_file::to_string(&code, LineEnding::Lf).as_bytes()).unwrap(),
        code
    );
    assert_eq!(Code::from_tree(&code.to_tree().weighted(u64::from)), code);
    let text: Vec<u8> = code.iter().filter_map(|(symbol, _)| symbol.try_into().ok()).collect();
    let (dialect, options) = (Dialect::of(&code), Options::default());
    match short::encode(&code, dialect, &text, &options) {
        Ok(encoded) => {
            assert_eq!(short::decode(&code, dialect, &encoded, &options).unwrap().text, text)
        }
        Err(error) => assert!(matches!(error, huffman_core::Error::LengthLost { .. }), "{error}"),
    }
});
