//! gzip against flate2, which is another implementation of the standard.

use std::collections::HashSet;
use std::io::{self, Cursor, Read, Write};

use fastrand::Rng;
use flate2::bufread::{DeflateDecoder, MultiGzDecoder};
use flate2::{Compression, GzBuilder};
use huffman_core::BitOrder::LsbFirst;
use huffman_core::format::zip::Ties;
use huffman_core::format::{any, gzip};
use huffman_core::{BitReader, BitWriter, Error, Options};
use huffman_testkit::texts;
use proptest::prelude::*;

use crate::support::{Chunky, every_path, seeded};

const BLOCK: usize = 128 << 10;

fn read_all(mut reader: impl Read) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    reader.read_to_end(&mut text).map(|_| text)
}

fn by_flate2(builder: GzBuilder, text: &[u8], level: u32) -> Vec<u8> {
    read_all(builder.read(text, Compression::new(level))).unwrap()
}

fn helped(options: &Options) -> any::Reader {
    any::Reader::new(Ties::Detect, options)
        .inflating_with(|blocks, text| io::copy(&mut DeflateDecoder::new(blocks), text).map(drop))
}

/// Texts of up to three natures, one after another.
fn mixed(rng: &mut Rng) -> Vec<u8> {
    let most = [40, 3000, 500_000][rng.usize(..3)];
    let parts = (0..rng.usize(1..4))
        .map(|_| texts::ALL[rng.usize(..texts::ALL.len())].1(rng.usize(..most)));
    Vec::from_iter(parts).concat()
}

/// Every path writes one file, which flate2 and every path read.
fn assert_exchanges(text: &[u8]) {
    let file = gzip::compress(text, &Options::default());
    assert!(read_all(MultiGzDecoder::new(&file[..])).unwrap() == text);
    assert!(file.len() <= text.len() + text.len() / 2000 + 25, "stored blocks bound the growth");
    for options in every_path() {
        let chunky = |bytes| Chunky(bytes, Rng::with_seed(text.len() as u64));
        let (mut streamed, mut writer) =
            (Vec::new(), gzip::Writer::new(Vec::new()).with_options(&options));
        let report = gzip::compress_stream(chunky(text), &mut streamed, &options).unwrap();
        assert_eq!(
            (report.text_bytes, report.encoded_bytes),
            (text.len() as u64, file.len() as u64)
        );
        io::copy(&mut chunky(text), &mut writer).unwrap();
        assert!(streamed == file && writer.finish().unwrap() == file, "{options:?}");
        assert!(gzip::compress(text, &options) == file, "{options:?}");

        streamed.clear();
        gzip::decompress_stream(chunky(&file), &mut streamed, &options).unwrap();
        let pulled = read_all(gzip::Reader::new(chunky(&file)).with_options(&options)).unwrap();
        assert!(streamed == text && pulled == text, "{options:?}");
        assert!(gzip::decompress(&file, &options).unwrap().text == text, "{options:?}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn flate2_reads_what_we_write(seed: u64) {
        assert_exchanges(&mixed(&mut Rng::with_seed(seed)));
    }

    #[test]
    fn we_read_what_flate2_writes_at_any_level(seed: u64) {
        let (text, options) = (mixed(&mut Rng::with_seed(seed)), Options::default().threads(2));
        for level in 0..=9 {
            let (file, mut decoded) = (by_flate2(GzBuilder::new(), &text, level), Vec::new());
            helped(&options).decompress_stream(Cursor::new(file.repeat(2)), &mut decoded).unwrap();
            prop_assert!(decoded == text.repeat(2));
            match gzip::decompress(&file, &options) {
                Ok(decoded) => prop_assert!(decoded.text == text),
                Err(Error::BackReference { .. }) => prop_assert!(level > 0),
                Err(error) => panic!("{error}"),
            }
        }
    }
}

#[test]
fn texts_at_the_edges() {
    // Counts like Fibonacci's numbers would give codes of more than 15 bits.
    let steep = (0..23).flat_map(|byte| vec![byte; 1.62f64.powi(byte.into()) as usize]);
    let mut steep = Vec::from_iter(steep);
    Rng::with_seed(1).shuffle(&mut steep);
    let whole_blocks = [(128 << 10) - 1, 128 << 10, 1 << 20, (6 << 20) + 1].map(texts::english);
    let random = [65_535, 65_536, 131_071].map(texts::random);
    for text in
        [vec![], vec![7], vec![0; 700_000], steep].iter().chain(&whole_blocks).chain(&random)
    {
        assert_exchanges(text);
    }
}

#[test]
fn a_reference_reaches_into_a_literal_block_that_ends_at_any_bit() {
    let (options, mut ends) = (Options::default().threads(2), HashSet::new());
    for length in (3000..3040).chain([900_000]) {
        let start = texts::drawn_from(b"abcdefghijk", length);
        let file = gzip::compress(&start, &options);
        let mut bits =
            Vec::from_iter(BitReader::new(&file[10..file.len() - 8], LsbFirst).flatten());
        // Our last block becomes an inner one. The code of its end is the longest, so all ones.
        let all_blocks =
            8 * (gzip::compress(&start[..length / BLOCK * BLOCK], &options).len() - 20);
        bits[all_blocks] = false;
        bits.truncate(bits.iter().rposition(|&bit| bit).unwrap() + 1);
        ends.insert(bits.len() % 8);
        // A final block in the fixed code: repeat 3 bytes from 32,768 or from 5 back, and end.
        let (distance, fields) =
            if length > BLOCK { (32_768, "11101 1111111111111") } else { (5, "00100 0") };
        let last = format!("1 10 0000001 {fields} 0000000").replace(' ', "");
        let mut blocks = BitWriter::new(Vec::new(), LsbFirst);
        blocks.write_bits(bits.into_iter().chain(last.chars().map(|bit| bit == '1'))).unwrap();

        let text = [&start, &start[length - distance..][..3]].concat();
        let theirs = by_flate2(GzBuilder::new(), &text, 0);
        let file = [&theirs[..10], &blocks.finish().unwrap(), &theirs[theirs.len() - 8..]].concat();
        assert!(read_all(MultiGzDecoder::new(&file[..])).unwrap() == text);
        let mut decoded = Vec::new();
        helped(&options).decompress_stream(Cursor::new(&file), &mut decoded).unwrap();
        assert!(decoded == text);
        assert!(matches!(gzip::decompress(&file, &options), Err(Error::BackReference { .. })));
    }
    assert_eq!(ends.len(), 8);
}

#[test]
fn every_header_field_is_read_and_checked() {
    let builder = GzBuilder::new()
        .extra(vec![0; 60_000])
        .filename(vec![b'n'; 65_000])
        .comment(vec![b'c'; 65_000]);
    let mut file = by_flate2(builder.mtime(7), b"text", 0);
    let blocks = file.len() - 8 - 9;
    file[3] |= 2;
    let mut crc = flate2::Crc::new();
    crc.update(&file[..blocks]);
    file.splice(blocks..blocks, (crc.sum() as u16).to_le_bytes());
    assert_eq!(read_all(MultiGzDecoder::new(&file[..])).unwrap(), b"text");
    assert_eq!(gzip::decompress(&file, &Options::default()).unwrap().text, b"text");
    assert_eq!(read_all(gzip::Reader::new(Chunky(&file, Rng::with_seed(1)))).unwrap(), b"text");
    file[70_000] = b'm';
    assert!(matches!(gzip::decompress(&file, &Options::default()), Err(Error::Header { .. })));
}

#[test]
fn no_flipped_bit_or_cut_gives_a_wrong_text() {
    let options = Options::default();
    let parts = [texts::english(700), texts::random(60), b"fixed".to_vec(), texts::periodic(300)];
    let mut members = parts.each_ref().map(|text| gzip::compress(text, &options));
    members[3] = by_flate2(GzBuilder::new(), &parts[3], 6);
    let (file, text) = (members.concat(), parts.concat());
    let read = |file: &[u8]| helped(&options).decompress(file).map(|decoded| decoded.text);
    assert!(read(&file).unwrap() == text);
    for bit in 0..8 * file.len() {
        let mut flipped = file.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert!(read(&flipped).ok().is_none_or(|decoded| decoded == text), "bit {bit}");
    }
    // What is left after a cut between members is a whole file, for any reader.
    let between = [1, 2, 3].map(|whole| members[..whole].concat().len());
    for cut in (0..file.len()).filter(|cut| !between.contains(cut)) {
        assert!(read(&file[..cut]).is_err(), "cut at {cut}");
        assert!(read_all(gzip::Reader::new(&file[..cut])).is_err(), "cut at {cut}");
    }
}

#[test]
fn the_size_bound_holds_for_every_kind_of_block() {
    let (text, options) = (texts::english(3_000_000), Options::default().max_size(999_999));
    let ours = gzip::compress(&text, &options);
    for file in
        [by_flate2(GzBuilder::new(), &text, 0), by_flate2(GzBuilder::new(), &text, 6), ours.clone()]
    {
        let mut written = Vec::new();
        let result = helped(&options).decompress_stream(Cursor::new(file), &mut written);
        assert!(matches!(result, Err(Error::TooLarge { .. })) && written.len() <= 999_999);
    }
    assert!(read_all(gzip::Reader::new(&ours[..]).with_options(&options)).is_err());
}

#[test]
fn a_flush_lets_a_reader_catch_up_and_a_drop_finishes() {
    let mut file = Vec::new();
    let mut writer = gzip::Writer::new(&mut file);
    writer.write_all(b"so far").and_then(|()| writer.flush()).unwrap();
    let mut so_far = [0; 6];
    gzip::Reader::new(&writer.get_ref()[..]).read_exact(&mut so_far).unwrap();
    assert_eq!(&so_far, b"so far");
    writer.write_all(b", so good").unwrap();
    drop(writer);
    assert_eq!(read_all(MultiGzDecoder::new(&file[..])).unwrap(), b"so far, so good");
}
