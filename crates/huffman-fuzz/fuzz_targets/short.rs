//! In either bit order, a right no-EOF file comes back, and any bytes are refused
//! or decode as the reference decoder has it.
#![no_main]

use huffman_core::format::short::{self, Dialect, Layout};
use huffman_core::inspect::read_short_header;
use huffman_core::{BitOrder, Counts, Options, reference};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (code, options) = (short::make_code(&Counts::of(input), false), Options::default());
    for order in [BitOrder::LsbFirst, BitOrder::MsbFirst] {
        let layout = Layout::of(&code).in_order(order);
        let file = layout.encode(&code, input, &options).unwrap();
        assert!(layout.decode(&code, &file, &options).unwrap().text == input);

        let turned = layout.in_order(order.other()).encode(&code, input, &options);
        for mut stream in [input, &turned.unwrap()] {
            match layout.decode(&code, stream, &options) {
                Ok(decoded) => {
                    let (end, mut text) =
                        (read_short_header(Dialect::NoEof, &mut stream), Vec::new());
                    reference::decode(&code, order, end.unwrap(), stream, &mut text).unwrap();
                    assert!(decoded.text == text);
                }
                Err(error) => huffman_fuzz::assert_printable(&error),
            }
        }
    }
});
