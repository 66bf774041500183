//! The traits that callers count on.

use std::collections::HashSet;
use std::error::Error as _;
use std::io::{self, Read};

use huffman_core::format::{self, any, gzip};
use huffman_core::inspect::{HzipHeader, ZipHeader};
use huffman_core::*;

#[test]
fn types_can_be_sent_and_shared() {
    fn check<T: Send + Sync>() {}
    check::<(Code, Codeword, Counts, Tree, Node<'_>, Options, Kernel, Error)>();
    check::<(Encoder, Decoder, BitReader<&[u8]>, BitWriter<Vec<u8>>)>();
    check::<(gzip::Reader<&[u8]>, gzip::Writer<Vec<u8>>, any::Reader)>();
    check::<(ZipHeader, HzipHeader, format::Report, format::Decoded)>();

    let decoder = Decoder::new(&abc(), BitOrder::MsbFirst, End::Symbols(3)).unwrap();
    let decode = || decoder.decode(&[0b0101_1000]).unwrap();
    assert_eq!(std::thread::scope(|scope| scope.spawn(decode).join().unwrap()), b"abc");
}

fn abc() -> Code {
    let entries = [(97, "0"), (98, "10"), (99, "11")];
    Code::new(entries.map(|(symbol, bits)| (symbol, bits.parse().unwrap()))).unwrap()
}

#[test]
fn a_clone_outlives_its_coder_with_every_table_built() {
    let (text, packed) = (b"abcabcab".repeat(30_000), End::Symbols(240_000));
    let (expected, _) = reference::encode(&abc(), BitOrder::MsbFirst, None, &text).unwrap();
    for kernel in Kernel::available() {
        let options = Options::default().kernel(kernel);
        let encoder =
            Encoder::new(&abc(), BitOrder::MsbFirst, None).unwrap().with_options(&options);
        let decoder = Decoder::new(&abc(), BitOrder::MsbFirst, packed).unwrap();
        decoder.decode(&encoder.encode(&text).unwrap()).unwrap();
        let clones = (encoder.clone(), decoder.clone());
        drop((encoder, decoder));
        assert!(clones.0.encode(&text).unwrap() == expected);
        assert!(clones.1.decode(&expected).unwrap() == text);
    }
}

#[test]
fn a_code_can_be_looped_over_and_choices_can_be_keys() {
    let entries = Vec::from_iter(abc().iter().map(|(symbol, bits)| format!("{symbol} {bits}")));
    assert_eq!(entries, ["97 0", "98 10", "99 11"]);
    let key = |text: &[u8], end| (Counts::of(text), end, BitOrder::LsbFirst, Options::default());
    let keys = [key(b"ab", End::Bits(2)), key(b"ba", End::Bits(2)), key(b"ab", End::Symbols(2))];
    assert_eq!(HashSet::from(keys).len(), 2);
}

/// Gives these results in turn, and then its end.
struct Scripted(Vec<io::Result<&'static [u8]>>);

impl Read for Scripted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() { Ok(0) } else { self.0.remove(0)?.read(buffer) }
    }
}

#[test]
fn an_error_has_its_source() {
    let failing = Scripted(vec![Err(io::ErrorKind::TimedOut.into())]);
    let error = Counts::from_reader(failing, &Options::default()).unwrap_err();
    let cause = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(cause.kind(), io::ErrorKind::TimedOut);

    let file = format::hzip::compress(b"abc", &Options::default());
    let error = decompress(&[&file, &file[..file.len() - 1]].concat()).unwrap_err();
    assert!(error.source().unwrap().to_string().starts_with("the payload is cut short"));
}

#[test]
fn only_an_idle_reader_has_its_bytes_worked_on_early() {
    let encoder = Encoder::new(&abc(), BitOrder::MsbFirst, None).unwrap();
    let pauses: [(io::Error, &[u8]); 2] =
        [(Idle.into(), &[0xFF]), (io::ErrorKind::Interrupted.into(), &[])];
    for (pause, expected) in pauses {
        let text = Scripted(vec![Ok(b"cccc"), Err(pause), Err(io::ErrorKind::TimedOut.into())]);
        let mut written = Vec::new();
        assert!(encoder.encode_stream(text, &mut written).is_err());
        assert_eq!(written, expected);
    }
}
