//! No-EOF `.short` files in either bit order.

use fastrand::Rng;
use huffman_core::format::Warning;
use huffman_core::format::short::{self, Dialect, Layout};
use huffman_core::{BitOrder, Counts, Error, Options};
use huffman_testkit::texts;

use crate::support::{Chunky, ORDERS, code};

#[test]
fn the_vector_of_the_other_edition() {
    let code = code(&[(97, "0"), (99, "10"), (98, "11")]);
    let (layout, options) = (Layout::new(Dialect::NoEof, BitOrder::MsbFirst), Options::default());
    assert_eq!(layout.encode(&code, b"cbbaaa", &options).unwrap(), [0x07, 0xBC, 0x00]);
    assert_eq!(layout.decode(&code, &[0x07, 0xBC, 0x00], &options).unwrap().text, b"cbbaaa");
}

#[test]
fn a_right_file_is_never_doubted_and_prose_in_the_other_order_always_is() {
    let (rng, options, prose) = (&mut Rng::with_seed(3), Options::default(), texts::english(9000));
    for round in 0..600 {
        let length = if round % 3 == 0 { rng.usize(200..3000) } else { rng.usize(1..30) };
        let text = &prose[rng.usize(..6000)..][..length];
        let (code, order) = (short::make_code(&Counts::of(text), false), ORDERS[round % 2]);
        let [right, wrong] = [order, order.other()].map(|order| Layout::new(Dialect::NoEof, order));
        let file = right.encode(&code, text, &options).unwrap();
        let decoded = right.decode(&code, &file, &options).unwrap();
        assert_eq!((&decoded.text[..], &decoded.warnings[..]), (text, &[][..]));
        let doubted = match wrong.decode_stream(&code, Chunky(&file, rng.fork()), vec![], &options)
        {
            Ok(report) => report.warnings == [Warning::OtherBitOrder { likely: order }],
            Err(error) => matches!(error, Error::OtherBitOrder { likely } if likely == order),
        };
        assert!(doubted || length < 200, "{length} bytes, {order}");
    }
}
