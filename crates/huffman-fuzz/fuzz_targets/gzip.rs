//! Any bytes are refused in plain words, or give the text that flate2 gives. As a text they come
//! back through both decoders.
#![no_main]

use std::io::{self, Read};

use flate2::bufread::{DeflateDecoder, MultiGzDecoder};
use huffman_core::format::any::Reader;
use huffman_core::format::gzip;
use huffman_core::format::zip::Ties;
use huffman_core::{Error, Options};

fn read_all(mut reader: impl Read) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    reader.read_to_end(&mut text).ok().map(|_| text)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let options = Options::default();
    let ours = gzip::compress(input, &options);
    assert_eq!(gzip::decompress(&ours, &options).unwrap().text, input);
    assert_eq!(read_all(MultiGzDecoder::new(&ours[..])).unwrap(), input);

    // A fuzzer cannot find a checksum, so the input also goes into a frame that has the right one.
    let mut blocks = DeflateDecoder::new(input);
    let framed = read_all(&mut blocks).map(|text| {
        let whole = gzip::compress(&text, &options);
        [&whole[..10], &input[..blocks.total_in() as usize], &whole[whole.len() - 8..]].concat()
    });
    let helped = Reader::new(Ties::Detect, &options)
        .inflating_with(|blocks, text| io::copy(&mut DeflateDecoder::new(blocks), text).map(drop));
    for file in [input.to_vec(), [&ours[..10], input].concat()].into_iter().chain(framed) {
        let theirs = read_all(MultiGzDecoder::new(&file[..])).filter(|_| !file.is_empty());
        let piecewise = read_all(gzip::Reader::new(&file[..]));
        match gzip::decompress(&file, &options) {
            Ok(decoded) => {
                assert!(theirs.as_ref().is_none_or(|text| *text == decoded.text));
                assert!(piecewise == Some(decoded.text));
            }
            Err(error) => {
                huffman_fuzz::assert_printable(&error);
                assert!(piecewise.is_none());
                let is_beyond_us =
                    matches!(error, Error::BackReference { .. } | Error::InJoinedFile { .. });
                assert!(theirs.is_none() || is_beyond_us, "{error}");
            }
        }
        if file.starts_with(&ours[..2]) {
            let text = helped.decompress(&file).ok().map(|decoded| decoded.text);
            assert!(theirs.is_none() || text == theirs);
            let any_gzip = options.any_gzip();
            let decoded = gzip::decompress(&file, &any_gzip).ok();
            let text = decoded.map(|decoded| decoded.text);
            assert!(theirs.is_none() || text == theirs);
            assert!(read_all(gzip::Reader::new(&file[..]).with_options(&any_gzip)) == text);
        }
    }
});
