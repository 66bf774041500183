//! 0x0BC0 files whose table is not ascending, as students' programs write them.

use std::io::Cursor;

use fastrand::Rng;
use huffman_core::format::zip::{self, Ties};
use huffman_core::inspect::ZipHeader;
use huffman_core::{Code, Counts, End, Error, Options, TieRule, Tree, reference};
use huffman_testkit::texts;

/// From a program that runs the `jar` heap on its table's own order.
const HELLO_WORLD: &[u8] =
    b"\x0B\xC0\0\0\0\x08H\0\0\0\x01e\0\0\0\x01l\0\0\0\x03o\0\0\0\x02 \0\0\0\x01\
    W\0\0\0\x01r\0\0\0\x01d\0\0\0\x01\x5F\x58\x3D\xD1";

#[test]
fn a_students_hello_world_is_ambiguous_and_its_rule_reads_it() {
    let read = |ties| zip::decompress(HELLO_WORLD, ties, &Options::default()).unwrap();
    let guessed = zip::decompress(HELLO_WORLD, Ties::Detect, &Options::default());
    assert!(
        matches!(guessed, Err(Error::Ambiguous { readings, .. }) if readings[0].excerpt == b"rello doHlW")
    );
    assert_eq!(read(Ties::Only(TieRule::Jar)).text, b"Hello World");
    assert_eq!(read(Ties::Prefer(TieRule::Jar)).text, b"Hello World");
}

#[test]
fn any_rule_on_any_order_gives_the_text_or_is_refused() {
    let (rng, options) = (&mut Rng::with_seed(3), &Options::default());
    for round in 0..600 {
        let text = texts::english(rng.usize(9..[30, 900][round % 2]));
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
        let header = ZipHeader::read(&file[..]).unwrap();
        file.extend(&payload);

        match zip::decompress(&file, Ties::Detect, options) {
            Ok(decoded) => assert!(decoded.text == text, "{round}"),
            Err(error) => assert!(matches!(error, Error::Ambiguous { .. }), "{round}"),
        }
        let found = header.find_code(Cursor::new(&payload), Ties::Only(rule), options).unwrap();
        assert!(found.1 == code || !is_in_table_order, "{round}");
    }
}

/// The table, and the text as the handout's algorithm reads it with the leaves in that order.
fn as_the_handout_reads(file: &[u8]) -> (Vec<(u32, u64)>, Vec<u8>) {
    let (entries, payload) =
        file[6..].split_at(5 * usize::from(file[4]) * 256 + 5 * usize::from(file[5]));
    let count = |entry: &[u8]| u32::from_be_bytes(entry[1..].try_into().unwrap()).into();
    let table = Vec::from_iter(entries.chunks(5).map(|entry| (entry[0].into(), count(entry))));
    let code = Code::from_tree(&Tree::from_leaves(table.clone(), TieRule::Fifo).unwrap());
    let (end, mut text) = (End::Symbols(table.iter().map(|entry| entry.1).sum()), Vec::new());
    reference::decode(&code, zip::BIT_ORDER, end, payload, &mut text).unwrap();
    (table, text)
}

#[test]
fn our_own_file_reads_back_and_is_reordered_only_where_it_must_be() {
    let (rng, options, prose) =
        (&mut Rng::with_seed(5), &Options::default(), texts::english(99_000));
    let mut reordered = 0;
    for round in 0..3000 {
        let text = match round % 30 {
            0 => prose[rng.usize(..50_000)..][..rng.usize(..40_000)].to_vec(),
            1..4 => prose[rng.usize(..50_000)..][..16].repeat(900),
            4..15 => prose[rng.usize(..50_000)..][..rng.usize(..60)].to_vec(),
            _ => (0..rng.usize(..12)).map(|_| b"abcd\r\n"[rng.usize(..6)]).collect(),
        };
        let file = zip::compress(&text, TieRule::Fifo, options).unwrap();
        let mut streamed = Vec::new();
        zip::compress_stream(Cursor::new(&text), &mut streamed, TieRule::Fifo, options).unwrap();
        assert!(streamed == file && huffman_core::decompress(&file).unwrap() == text, "{round}");
        let (table, read) = as_the_handout_reads(&file);
        assert!(read == text, "{round}");

        let plain = zip::compress(&text, Ties::Only(TieRule::Fifo), options).unwrap();
        assert_eq!(file == plain, huffman_core::decompress(&plain).is_ok_and(|read| read == text));
        let (header, has_equal_counts) =
            (6 + 5 * table.len(), table.iter().all(|entry| entry.1 == table[0].1));
        assert!(has_equal_counts || file[header..] == plain[header..], "{round}: another tree");
        reordered += usize::from(file != plain);

        let has_rival = [TieRule::Jar, TieRule::Java].into_iter().any(|rule| {
            zip::decompress(&plain, Ties::Only(rule), options).is_ok_and(|other| other.text != text)
        });
        assert!(has_rival == (file != plain) || text.contains(&b'\r'), "{round}");
    }
    assert!(reordered > 300, "only {reordered} were ambiguous");
}
