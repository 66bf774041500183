//! Any bytes are refused in plain words, or give a code that survives being written and used.
#![no_main]

use std::io::Cursor;

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short::{BIT_ORDER, Layout};
use huffman_core::format::sniff;
use huffman_core::{Code, Error, Options, inspect};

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
    assert_eq!(Code::from_tree(&inspect::weighted(&code.to_tree(), u64::from)), code);
    let text: Vec<u8> = code.iter().filter_map(|(symbol, _)| symbol.try_into().ok()).collect();
    let (layout, options) = (Layout::of(&code).in_order(BIT_ORDER), Options::default());
    match layout.encode(&code, &text, &options) {
        Ok(encoded) => {
            // A made-up code can give any bytes, also those that look damaged.
            let mut back = Vec::new();
            let read = layout.decode_stream(&code, Cursor::new(encoded), &mut back, &options);
            assert!(back == text && matches!(read, Ok(_) | Err(Error::Doubtful(_))));
        }
        Err(error) => assert!(matches!(error, Error::LengthLost { .. }), "{error}"),
    }
});
