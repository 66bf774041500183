//! `.short` files in either bit order.

use std::io::Cursor;

use fastrand::Rng;
use huffman_core::format::short::{self, Layout};
use huffman_core::{BitOrder, Counts, Doubt, Error, Options};
use huffman_testkit::texts;

use crate::support::{ORDERS, code};

#[test]
fn the_vector_of_the_other_edition() {
    let code = code(&[(97, "0"), (99, "10"), (98, "11")]);
    let (layout, options) = (Layout::of(&code).in_order(BitOrder::MsbFirst), Options::default());
    assert_eq!(layout.encode(&code, b"cbbaaa", &options).unwrap(), [0x07, 0xBC, 0x00]);
    assert_eq!(layout.decode(&code, &[0x07, 0xBC, 0x00], &options).unwrap().text, b"cbbaaa");
}

#[test]
fn a_right_file_is_never_doubted_and_prose_shows_its_order() {
    let (rng, options, prose) =
        (&mut Rng::with_seed(3), Options::default(), texts::english(2_200_000));
    for round in 0..600 {
        let length = match round {
            ..16 => rng.usize(..[60_000, 2_000_000][round / 12]) + 30_000,
            _ if round % 3 == 0 => rng.usize(200..3000),
            _ => rng.usize(1..30),
        };
        let (text, has_eof) = (&prose[rng.usize(..6000)..][..length], round >= 400);
        let (code, order) = (short::make_code(&Counts::of(text), has_eof), ORDERS[round % 2]);
        let unsaid = Layout::of(&code);
        let file = unsaid.in_order(order).encode(&code, text, &options).unwrap();
        assert!(unsaid.in_order(order).decode(&code, &file, &options).unwrap().text == text);
        if length < 200 && order != short::BIT_ORDER {
            continue;
        }
        let mut found = Vec::new();
        unsaid.decode_stream(&code, Cursor::new(&file), &mut found, &options).unwrap();
        assert!(found == text, "{length} bytes, {order}");
        let doubt = Doubt::OtherBitOrder { likely: order };
        let wrong = unsaid.in_order(order.other()).decode(&code, &file, &options);
        assert!(length < 200 || matches!(wrong, Err(Error::Doubtful(found)) if found == doubt));
    }
}
