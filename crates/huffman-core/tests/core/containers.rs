//! The self-contained formats: tie rules, other writers' habits, and damage.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use huffman_core::format::hzip;
use huffman_core::format::short::{self, Layout};
use huffman_core::format::zip::{self, Ties};
use huffman_core::{Counts, Doubt, Error, HeaderProblem, Options, TieRule};
use huffman_testkit::{fixture_bytes, texts};
use proptest::prelude::*;

use crate::support::{every_path, seeded};

const RULES: [TieRule; 3] = [TieRule::Fifo, TieRule::Jar, TieRule::Java];

fn zip_file(table: &[(u8, u32)], payload: &[u8]) -> Vec<u8> {
    let entries =
        table.iter().flat_map(|&(byte, count)| [&[byte][..], &count.to_be_bytes()].concat());
    [&[0x0B, 0xC0][..], &(table.len() as u32).to_be_bytes(), &Vec::from_iter(entries), payload]
        .concat()
}

fn hzip_file(length: u64, table: &[(u8, u8, &[u8])], payload: &[u8]) -> Vec<u8> {
    let entries = table.iter().flat_map(|&(byte, len, bits)| [&[byte, len][..], bits].concat());
    [
        &length.to_be_bytes()[..],
        &(table.len() as u32).to_be_bytes(),
        &Vec::from_iter(entries),
        payload,
    ]
    .concat()
}

fn unzip(file: &[u8], ties: Ties) -> Result<Vec<u8>, Error> {
    zip::decompress(file, ties, &Options::default()).map(|decoded| decoded.text)
}

/// The first place where an ambiguous file's texts differ, and each text there with its rules.
fn readings(file: &[u8]) -> (u64, Vec<(Vec<TieRule>, String)>) {
    let Err(Error::Ambiguous { offset, readings }) = unzip(file, Ties::Detect) else { panic!() };
    let reading = |it: huffman_core::Reading| (it.rules, String::from_utf8(it.excerpt).unwrap());
    (offset, readings.into_iter().map(reading).collect())
}

#[test]
fn abcd_is_ambiguous_unless_a_rule_is_named() {
    let table = [(b'a', 1), (b'b', 1), (b'c', 1), (b'd', 1)];
    let (fifo, jar) = (zip_file(&table, &[0x1B]), zip_file(&table, &[0x27]));
    assert_eq!(
        zip::compress(b"abcd", Ties::Only(TieRule::Fifo), &Options::default()).unwrap(),
        fifo
    );
    assert_eq!(zip::compress(b"abcd", TieRule::Jar, &Options::default()).unwrap(), jar);
    let (offset, readings) = readings(&fifo);
    assert_eq!((offset, &readings[0]), (1, &(vec![TieRule::Fifo], "abcd".into())));
    assert_eq!(readings[1], (vec![TieRule::Jar], "acbd".into()));
    assert_eq!(unzip(&jar, Ties::Only(TieRule::Jar)).unwrap(), b"abcd");
    assert_eq!(unzip(&jar, Ties::Prefer(TieRule::Jar)).unwrap(), b"abcd");
}

#[test]
fn only_the_order_that_we_write_proves_fifo() {
    let file = zip_file(&[(b'd', 1), (b'c', 1), (b'b', 1), (b'a', 1)], &[0x1B]);
    assert_eq!(unzip(&file, Ties::Detect).unwrap(), b"dcba");
    assert_eq!(unzip(&file, Ties::Prefer(TieRule::Jar)).unwrap(), b"dcba");
    let file = zip_file(&[(b'd', 1), (b'b', 1), (b'c', 1), (b'a', 1)], &[0x1B]);
    assert_eq!(readings(&file).1[0], (vec![TieRule::Fifo], "dbca".into()));
}

#[test]
fn a_named_rule_is_the_only_one_and_a_preferred_one_is_not() {
    let (file, text) = (fixture_bytes("lighthouse.zip"), fixture_bytes("lighthouse.txt"));
    let mut written = Vec::new();
    let result = zip::decompress_stream(
        Cursor::new(&file),
        &mut written,
        Ties::Only(TieRule::Jar),
        &Options::default(),
    );
    assert!(
        matches!(result, Err(Error::CountMismatch { .. } | Error::CutShort { .. })),
        "{result:?}"
    );
    assert_eq!(written, b"");
    assert_eq!(unzip(&file, Ties::Prefer(TieRule::Jar)).unwrap(), text);
}

#[test]
fn a_large_file_is_found_ambiguous_by_its_trees() {
    let tied = [b"ad".repeat(1_100_000), b"bc".repeat(1_100_000)].concat();
    let file = zip::compress(&tied, TieRule::Jar, &Options::default()).unwrap();
    let jars = readings(&file).1.into_iter().find(|(rules, _)| rules.contains(&TieRule::Jar));
    assert!(jars.unwrap().1.ends_with(&format!("{}{}", "ad".repeat(10), "bc".repeat(15))));
    let ours = zip::compress(&tied, TieRule::Fifo, &Options::default()).unwrap();
    assert!(unzip(&ours, Ties::Detect).unwrap() == tied);
    // Here the rules give different trees, in which bytes of different counts change places.
    let untied = fixture_bytes("lighthouse.txt").repeat(2500);
    let file = zip::compress(&untied, TieRule::Jar, &Options::default()).unwrap();
    assert!(unzip(&file, Ties::Detect).unwrap() == untied);
}

#[test]
fn a_draft_ends_with_the_valid_reading_alone() {
    let options = Options::default().threads(2);
    let story = fixture_bytes("lighthouse.txt");
    for text in [story.repeat(2500), story, vec![b'a'; 9], vec![]] {
        for rule in [TieRule::Fifo, TieRule::Jar] {
            let file = Cursor::new(zip::compress(&text, rule, &options).unwrap());
            let mut draft = Cursor::new(b"kept".to_vec());
            draft.seek(SeekFrom::End(0)).unwrap();
            zip::decompress_to_draft(file, &mut draft, Ties::Detect, &options).unwrap();
            assert!(draft.into_inner() == [b"kept", &text[..]].concat(), "{rule}, {}", text.len());
        }
    }
}

#[test]
fn an_entry_with_count_zero_is_a_leaf() {
    assert_eq!(unzip(&zip_file(&[(0, 0)], &[]), Ties::Detect).unwrap(), b"");
    for table in [[(0, 0), (b'a', 4)], [(b'a', 4), (0, 0)], [(b'a', 4), (b'b', 0)]] {
        assert_eq!(unzip(&zip_file(&table, &[0xF0]), Ties::Detect).unwrap(), b"aaaa");
    }
}

#[test]
fn damaged_zip_headers_are_refused_with_the_cause() {
    let problem = |file: &[u8]| match unzip(file, Ties::Detect) {
        Err(Error::Header { offset, problem, .. }) => (offset, problem),
        other => panic!("{other:?}"),
    };
    assert_eq!(problem(b"PK\x03\x04"), (0, HeaderProblem::Signature { found: 0x504B }));
    assert_eq!(
        problem(&[0x0B, 0xC0, 0, 0, 1, 1]),
        (2, HeaderProblem::TooManyEntries { found: 257 })
    );
    assert_eq!(
        problem(&zip_file(&[(7, 1), (7, 1)], &[0])),
        (11, HeaderProblem::Duplicate { byte: 7 })
    );
    assert_eq!(problem(&zip_file(&[(7, 1)], &[])[..9]), (7, HeaderProblem::CutShort));
    let boast = unzip(&zip_file(&[(1, u32::MAX), (2, 1)], &[0]), Ties::Detect);
    assert!(matches!(boast, Err(Error::PayloadTooShort { needed: 536_870_912, actual: 1, .. })));
    let miscounted = unzip(&zip_file(&[(1, 1), (2, 2)], &[0]), Ties::Detect);
    assert!(matches!(miscounted, Err(Error::CountMismatch { byte: 1, expected: 1, actual: 3 })));
}

#[test]
fn hzip_codes_are_read_in_every_alignment() {
    // A chain: byte n has n ones and a zero, and byte 9 has nine ones.
    let left =
        |len: u8, code: u16| (code << (16 - len)).to_be_bytes()[..len.div_ceil(8).into()].to_vec();
    let right = |len: u8, code: u16| code.to_be_bytes()[usize::from(len <= 8)..].to_vec();
    let tail = |len: u8, code: u16| {
        if len <= 8 { vec![code as u8] } else { vec![(code >> 1) as u8, code as u8 & 1] }
    };
    for pack in [&left as &dyn Fn(u8, u16) -> Vec<u8>, &right, &tail] {
        let codes = (0..9).map(|ones| (ones, ones + 1, pack(ones + 1, (2 << ones) - 2)));
        let codes: Vec<_> = codes.chain([(9, 9, pack(9, 511))]).rev().collect();
        let table: Vec<_> =
            codes.iter().map(|(byte, len, bits)| (*byte, *len, &bits[..])).collect();
        let file = hzip_file(4, &table, &[0b1111_1111, 0b0010_1111, 0b1111_1000]);
        assert_eq!(huffman_core::decompress(&file).unwrap(), [8, 0, 1, 9]);
    }
    assert_eq!(huffman_core::decompress(&hzip_file(3, &[(7, 1, &[0])], &[0])).unwrap(), [7; 3]);
}

#[test]
fn damaged_hzip_headers_are_refused_with_the_cause() {
    let refusal =
        |file: Vec<u8>| hzip::decompress(&file, &Options::default()).unwrap_err().to_string();
    assert!(
        refusal(hzip_file(5, &[], &[])).contains("the table is empty, but the text has 5 bytes")
    );
    assert!(
        refusal(hzip_file(1, &[(1, 1, &[0]), (2, 2, &[0x80])], &[0]))
            .contains("not a complete prefix code")
    );
    assert!(
        refusal(hzip_file(1, &[(1, 0, &[]), (2, 1, &[0])], &[0]))
            .contains("not a complete prefix code")
    );
    assert!(
        refusal(hzip_file(u64::MAX, &[(1, 1, &[0]), (2, 1, &[0x80])], &[0])).contains("cut short")
    );
}

#[test]
fn a_length_with_no_payload_is_bounded() {
    let claiming = |length| hzip_file(length, &[(7, 0, &[])], &[]);
    let streamed = |length, options| {
        hzip::decompress_stream(Cursor::new(claiming(length)), io::sink(), &options)
    };
    assert_eq!(streamed(4 << 30, Options::default()).unwrap().text_bytes, 4 << 30);
    assert!(matches!(streamed((4 << 30) + 1, Options::default()), Err(Error::TooLarge { .. })));
    assert!(streamed(5 << 30, Options::default().max_size(5 << 30)).is_ok());
    assert!(matches!(
        huffman_core::decompress(&claiming(1 << 30)),
        Err(Error::TooLarge { limit: 16_777_216, .. })
    ));
    assert!(matches!(
        unzip(&zip_file(&[(7, 1 << 30)], &[]), Ties::Detect),
        Err(Error::TooLarge { .. })
    ));
    let bounded =
        hzip::decompress(&fixture_bytes("lighthouse.hzip"), &Options::default().max_size(872));
    assert!(matches!(bounded, Err(Error::TooLarge { size: 873, limit: 872 })));
}

#[test]
fn only_zeros_and_white_space_may_follow_a_file() {
    for name in ["lighthouse.zip", "lighthouse.hzip", "one-symbol.hzip"] {
        let then = |more: &[u8]| huffman_core::decompress(&[&fixture_bytes(name), more].concat());
        let text = fixture_bytes(&format!("{}.txt", name.split('.').next().unwrap()));
        assert_eq!(then(b"\0\0 \r\n").unwrap(), text);
        let doubt = Doubt::TrailingBytes { offset: fixture_bytes(name).len() as u64, count: 2 };
        assert!(matches!(then(b"\nx"), Err(Error::Doubtful(found)) if found == doubt));
    }
}

#[test]
fn an_hzip_file_with_a_bit_of_its_length_cleared_is_refused() {
    let right = fixture_bytes("lighthouse.hzip");
    for bit in (0..10).filter(|bit| 873 >> bit & 1 == 1) {
        let mut file = right.clone();
        file[7 - bit / 8] ^= 1 << (bit % 8);
        assert!(matches!(huffman_core::decompress(&file), Err(Error::Doubtful(_))), "{bit}");
    }
}

#[test]
fn the_first_call_that_a_newcomer_takes_has_a_checksum() {
    let text = fixture_bytes("lighthouse.txt");
    let mut file = huffman_core::compress(&text);
    assert_eq!(huffman_core::decompress(&file).unwrap(), text);
    let crc = file.len() - 8;
    file[crc] ^= 1;
    assert!(matches!(huffman_core::decompress(&file), Err(Error::ChecksumMismatch { .. })));
}

/// A file that becomes another once it has been read to its end.
struct Changing(Cursor<Vec<u8>>, Vec<u8>);

impl Read for Changing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for Changing {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if self.0.position() == self.0.get_ref().len() as u64 {
            self.0.get_mut().clone_from(&self.1);
        }
        self.0.seek(to)
    }
}

#[test]
fn an_input_that_changes_between_passes_is_an_error() {
    let (options, code) = (Options::default(), short::make_code(&Counts::of(b"aab"), false));
    for later in ["abb", "aa", "aaba", "aac", "aba"] {
        let input = || Changing(Cursor::new(b"aab".into()), later.into());
        let results = [
            zip::compress_stream(input(), io::sink(), TieRule::Fifo, &options),
            hzip::compress_stream(input(), io::sink(), &options),
            Layout::of(&code).encode_stream(&code, input(), io::sink(), &options),
        ];
        assert!(
            results.iter().all(|result| matches!(result, Err(Error::InputChanged))),
            "{later}: {results:?}"
        );
    }
}

#[test]
fn large_files_are_the_same_on_every_path() {
    let text = texts::patchy(3 << 20);
    let expected = zip::compress(&text, TieRule::Jar, &Options::default()).unwrap();
    for options in every_path() {
        let (mut file, mut back) = (Vec::new(), Vec::new());
        zip::compress_stream(Cursor::new(&text), &mut file, TieRule::Jar, &options).unwrap();
        zip::decompress_stream(Cursor::new(&file), &mut back, Ties::Only(TieRule::Jar), &options)
            .unwrap();
        assert!(file == expected && back == text, "{options:?}");
    }
}

fn tie_heavy_text() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![prop::collection::vec(0..6u8, 0..30), prop::collection::vec(any::<u8>(), 0..80)]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn zip_round_trips_and_no_truncation_passes(text in tie_heavy_text()) {
        for rule in RULES {
            let file = zip::compress(&text, rule, &Options::default()).unwrap();
            prop_assert_eq!(&unzip(&file, Ties::Only(rule)).unwrap(), &text);
            match unzip(&file, Ties::Detect) {
                Ok(detected) => prop_assert_eq!(&detected, &text),
                Err(error) => prop_assert!(matches!(error, Error::Ambiguous { .. }) && rule != TieRule::Fifo, "{}", error),
            }
            prop_assert!((0..file.len()).all(|len| unzip(&file[..len], Ties::Detect).is_err()));
        }
    }

    #[test]
    fn hzip_round_trips_and_no_truncation_passes(text in tie_heavy_text()) {
        let file = hzip::compress(&text, &Options::default());
        prop_assert_eq!(huffman_core::decompress(&file).unwrap(), text);
        prop_assert!((0..file.len()).all(|len| huffman_core::decompress(&file[..len]).is_err()));
    }
}
