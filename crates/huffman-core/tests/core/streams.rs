//! What encoders and decoders promise besides the right bytes.

use std::io::{self, Read, Write};

use huffman_core::format::short;
use huffman_core::{
    BitOrder, Counts, Decoder, EOF, Encoder, End, Error, Kernel, Options, reference,
};
use huffman_testkit::texts;

use crate::support::*;

#[test]
fn the_handouts_vector_packs_most_significant_bit_first() {
    let code = code(&[(84, "110100"), (104, "10111"), (101, "1001"), (32, "111"), (98, "011100")]);
    assert_eq!(
        reference::encode(&code, BitOrder::MsbFirst, None, b"The b").unwrap().0,
        [0xD2, 0xF3, 0xDC]
    );
    assert_encodes_as_reference(&code, BitOrder::MsbFirst, None, b"The b");
}

#[test]
fn an_eof_below_256_is_no_byte() {
    let code = code(&[(97, "0"), (101, "1")]);
    let encoder = Encoder::new(&code, BitOrder::MsbFirst, Some(101)).unwrap();
    assert_eq!(encoder.encode(b"aa").unwrap(), [0b0010_0000]);
    assert!(matches!(encoder.encode(b"ae"), Err(Error::NoCodeForByte { byte: 101, offset: 1 })));
    assert_eq!(
        Decoder::new(&code, BitOrder::MsbFirst, End::Eof(101))
            .unwrap()
            .decode(&[0b0010_0000])
            .unwrap(),
        b"aa"
    );
    assert!(matches!(
        Decoder::new(&code, BitOrder::MsbFirst, End::Eof(EOF)),
        Err(Error::NoEof { eof: EOF })
    ));
}

#[test]
fn errors_give_the_place_and_convert_to_io_errors() {
    let code = code(&[(97, "0"), (98, "110"), (EOF, "111")]);
    let decoder = Decoder::new(&code, BitOrder::MsbFirst, End::Eof(EOF)).unwrap();
    assert!(matches!(
        decoder.decode(&[0b0110_1000]),
        Err(Error::InvalidBits { bit_offset: 4, decoded: 2 })
    ));
    let cut = decoder.decode(&[0b0110_0011]).unwrap_err();
    assert!(matches!(cut, Error::CutShort { bit_offset: 6, decoded: 4 }));
    assert_eq!(io::Error::from(cut).kind(), io::ErrorKind::UnexpectedEof);
}

#[test]
fn max_size_bounds_a_stream_of_unknown_length_exactly() {
    let text = texts::english(900_000);
    let code = short::make_code(&Counts::of(&text), true);
    let encoded = reference::encode(&code, BitOrder::LsbFirst, Some(EOF), &text).unwrap().0;
    for options in every_path() {
        for limit in [0, 500_000, 899_999, 900_000] {
            let decoder = Decoder::new(&code, BitOrder::LsbFirst, End::Eof(EOF)).unwrap();
            let mut decoded = Vec::new();
            let result =
                decoder.with_options(&options.max_size(limit)).decode_into(&encoded, &mut decoded);
            assert_eq!(
                matches!(result, Err(Error::TooLarge { .. })),
                limit < 900_000,
                "{result:?}"
            );
            assert!(decoded == text[..limit as usize]);
        }
    }
}

/// Fails, or panics, once it has passed that many bytes.
struct Breaks(usize, bool);

impl Write for Breaks {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        assert!(!self.1 || bytes.len() <= self.0, "a caller's writer panics");
        self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Breaks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        buffer.fill(0);
        self.write(buffer)
    }
}

#[test]
fn a_failing_reader_or_writer_stops_every_thread() {
    let code = code(&[(0, "0"), (EOF, "1")]);
    for threads in [1, 4] {
        let options = Options::default().threads(threads);
        let encoder = Encoder::new(&code, BitOrder::LsbFirst, None).unwrap().with_options(&options);
        let decoder =
            Decoder::new(&code, BitOrder::LsbFirst, End::Eof(EOF)).unwrap().with_options(&options);
        assert!(matches!(
            encoder.encode_stream(Breaks(1 << 20, false), io::sink()),
            Err(Error::Read(_))
        ));
        assert!(matches!(
            decoder.decode_stream(Breaks(1 << 20, false), io::sink()),
            Err(Error::Read(_))
        ));
        assert!(matches!(
            encoder.encode_stream(io::repeat(0), Breaks(1 << 20, false)),
            Err(Error::Write(_))
        ));
        assert!(matches!(
            decoder.decode_stream(io::repeat(0), Breaks(5 << 20, false)),
            Err(Error::Write(_))
        ));
        let panicking = std::panic::AssertUnwindSafe(|| {
            encoder.encode_stream(io::repeat(0), Breaks(1 << 20, true))
        });
        assert!(std::panic::catch_unwind(panicking).is_err());
    }
}

#[test]
fn kernels_go_by_name() {
    for kernel in Kernel::available() {
        assert_eq!(kernel.name().parse::<Kernel>().unwrap(), kernel);
    }
    assert!("mmx".parse::<Kernel>().unwrap_err().to_string().contains("portable"));
}
