//! 0x0BC0 files whose table is not ascending, as students' programs write them.

use std::io::Cursor;

use fastrand::Rng;
use huffman_core::format::Warning;
use huffman_core::format::zip::{self, Ties};
use huffman_core::{Code, Counts, Options, TieRule, Tree, reference};
use huffman_testkit::texts;

/// From a program that runs the `jar` heap on its table's own order.
const HELLO_WORLD: &[u8] =
    b"\x0B\xC0\0\0\0\x08H\0\0\0\x01e\0\0\0\x01l\0\0\0\x03o\0\0\0\x02 \0\0\0\x01\
    W\0\0\0\x01r\0\0\0\x01d\0\0\0\x01\x5F\x58\x3D\xD1";

#[test]
fn a_students_hello_world_is_ambiguous_and_its_rule_reads_it() {
    let read = |ties| zip::decompress(HELLO_WORLD, ties, &Options::default()).unwrap();
    let guessed = read(Ties::Detect);
    assert_eq!(guessed.text, b"rello doHlW");
    assert_eq!(guessed.warnings, [Warning::Ambiguous { used: TieRule::Fifo, other: TieRule::Jar }]);
    assert_eq!(read(Ties::Only(TieRule::Jar)).text, b"Hello World");
    assert_eq!(read(Ties::Prefer(TieRule::Jar)).text, b"Hello World");
}

#[test]
fn any_rule_on_any_order_gives_the_text_or_a_warning() {
    let (rng, options) = (&mut Rng::with_seed(3), &Options::default());
    for round in 0..600 {
        let text = texts::english(rng.usize(2..[30, 900][round % 2]));
        let mut table = Vec::from_iter(Counts::of(&text).present());
        rng.shuffle(&mut table);
        let mut leaves = Vec::from_iter(table.iter().map(|&(byte, count)| (byte.into(), count)));
        let rule = [TieRule::Fifo, TieRule::Jar, TieRule::Java][round % 3];
        let is_in_table_order = rule == TieRule::Fifo || rng.bool();
        if !is_in_table_order {
            leaves.sort_unstable();
        }
        let code = Code::from_tree(&Tree::from_leaves(leaves, rule).unwrap());
        let payload = reference::encode(&code, zip::BIT_ORDER, None, &text).unwrap().0;
        let mut file = [&[0x0B, 0xC0][..], &(table.len() as u32).to_be_bytes()].concat();
        for (byte, count) in table {
            file.extend([&[byte][..], &(count as u32).to_be_bytes()].concat());
        }
        let header = zip::Header::read(&file[..], &mut Vec::new()).unwrap();
        file.extend(&payload);

        for ties in [Ties::Detect, Ties::Only(rule)] {
            let decoded = zip::decompress(&file, ties, options).unwrap();
            assert!(decoded.text == text || !decoded.warnings.is_empty(), "{round} {ties:?}");
        }
        let only = Ties::Only(rule);
        if is_in_table_order {
            assert_eq!(header.find_code(Cursor::new(&payload), only, options).unwrap().1, code);
        } else {
            assert_eq!(header.find_rule(Cursor::new(&payload), only, options).unwrap().0, rule);
        }
    }
}
