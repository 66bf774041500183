//! gzip's odd corners: tables that zlib refuses, padding, and back-references.

use std::io::{self, Cursor, Read};

use fastrand::Rng;
use flate2::bufread::MultiGzDecoder;
use huffman_core::format::zip::Ties;
use huffman_core::format::{Format, any, gzip};
use huffman_core::{BitOrder, BitWriter, Code, Doubt, EOF, Error, Options, TieRule};
use huffman_testkit::{fixture_bytes, texts};

use crate::support::Chunky;

fn read_all(mut reader: impl Read) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    reader.read_to_end(&mut text).map(|_| text)
}

/// A file with no text, whose one block lists `count` literal lengths and these distance lengths.
/// The literal lengths are 0 but for those given.
fn with_table(count: usize, literals: &[(u32, usize)], distances: &[usize]) -> Vec<u8> {
    let number = |value: usize, bits: u32| (0..bits).map(move |bit| value >> bit & 1 == 1);
    let mut bits = Vec::from_iter(number(0b101, 3));
    bits.extend(number(count - 257, 5).chain(number(distances.len() - 1, 5)).chain(number(15, 4)));
    // No repeats, and each length from 0 to 15 is its own code of four bits.
    bits.extend([0; 3].into_iter().chain([4; 16]).flat_map(|len| number(len, 3)));
    let mut lens = vec![0; count];
    literals.iter().for_each(|&(symbol, len)| lens[symbol as usize] = len);
    bits.extend(lens.iter().chain(distances).flat_map(|&len| number(len, 4).rev()));
    bits.extend(Code::from_lengths(literals.to_vec()).unwrap().get(EOF).unwrap().bits());

    let empty = gzip::compress(b"", &Options::default());
    let mut file = BitWriter::new(empty[..10].to_vec(), BitOrder::LsbFirst);
    file.write_bits(bits).unwrap();
    [&file.finish().unwrap(), &empty[empty.len() - 8..]].concat()
}

#[test]
fn we_refuse_the_tables_that_zlib_refuses() {
    let two = &[(97, 1), (EOF, 1)];
    for (what, file, is_valid) in [
        ("286 literals", with_table(286, two, &[1, 1]), true),
        ("287 literals", with_table(287, two, &[1, 1]), false),
        ("288 literals", with_table(288, two, &[1, 1]), false),
        ("30 distances", with_table(257, two, &[0; 30]), true),
        ("31 distances", with_table(257, two, &[0; 31]), false),
        ("32 distances", with_table(257, two, &[5; 32]), false),
        ("too many short distances", with_table(257, two, &[1, 1, 1]), false),
        ("an incomplete distance code", with_table(257, two, &[2, 2]), false),
        ("a lone distance of one bit", with_table(257, two, &[0, 1]), true),
        ("a lone distance of two bits", with_table(257, two, &[2]), false),
        ("a lone code of one bit", with_table(257, &[(EOF, 1)], &[0]), true),
        ("a lone code of five bits", with_table(257, &[(EOF, 5)], &[0]), false),
        ("an incomplete code", with_table(257, &[(97, 1), (EOF, 2)], &[0]), false),
    ] {
        assert_eq!(read_all(MultiGzDecoder::new(&file[..])).is_ok(), is_valid, "zlib, {what}");
        match gzip::decompress(&file, &Options::default()) {
            Ok(decoded) => assert!(is_valid && decoded.text.is_empty(), "{what}"),
            Err(error) => {
                assert!(!is_valid && matches!(error, Error::Block { .. }), "{what}: {error}")
            }
        }
    }
}

const PADDINGS: [usize; 9] = [1, 11, 12, 24, 100, 512, 9 << 10, 12_000, 600_000];

#[test]
fn zeros_after_a_gzip_file_are_silent() {
    let (text, options) = (texts::english(900), Options::default());
    let (member, reader) =
        (gzip::compress(&text, &options), any::Reader::new(Ties::Detect, &options));
    for zeros in PADDINGS {
        let file = [member.clone(), vec![0; zeros]].concat();
        for decoded in
            [gzip::decompress(&file, &options).unwrap(), reader.decompress(&file).unwrap()]
        {
            assert!(decoded.text == text, "{zeros}");
        }
        assert!(read_all(gzip::Reader::new(Chunky(&file, Rng::with_seed(1)))).unwrap() == text);
        let mut listed = Vec::new();
        assert_eq!(
            reader.list(Cursor::new(&file), |file| listed.push(file.format)).unwrap(),
            zeros as u64
        );
        assert_eq!(listed, [Format::Gzip], "{zeros}");
    }
}

#[test]
fn stray_bytes_begin_where_the_file_ends_whatever_zeros_lead_them() {
    let options = Options::default();
    let reader = any::Reader::new(Ties::Only(TieRule::Fifo), &options);
    for member in
        [gzip::compress(b"text", &options), fixture_bytes("utf8.hzip"), fixture_bytes("utf8.zip")]
    {
        for zeros in PADDINGS.into_iter().chain([0]) {
            let file = [&member, &vec![0; zeros], &b"stray bytes, and no file"[..]].concat();
            let (offset, count) = (member.len() as u64, (file.len() - member.len()) as u64);
            let (doubt, error) = (Doubt::TrailingBytes { offset, count }, reader.decompress(&file));
            assert!(matches!(error, Err(Error::Doubtful(found)) if found == doubt), "{zeros}");
            if member[0] == 0x1F {
                let error = read_all(gzip::Reader::new(&file[..])).unwrap_err().to_string();
                assert!(
                    error.starts_with(&format!("in the file joined at byte offset {offset}:")),
                    "{error}"
                );
            }
        }
    }
}

#[test]
fn an_empty_hzip_file_may_still_stand_between_gzip_files() {
    let options = Options::default();
    let member = gzip::compress(b"text", &options);
    let file = [&member[..], &fixture_bytes("empty.hzip"), &member].concat();
    let decoded = any::Reader::new(Ties::Detect, &options).decompress(&file).unwrap();
    assert_eq!(decoded.text, b"texttext");
}

#[cfg(feature = "inflate")]
mod any_gzip {
    use flate2::read::GzEncoder;
    use flate2::{Compress, Compression, FlushCompress};

    use super::*;

    fn assert_read(file: &[u8], text: &[u8]) {
        let (options, mut streamed) = (Options::default().any_gzip().threads(2), Vec::new());
        let chunky = || Chunky(file, Rng::with_seed(file.len() as u64));
        assert!(gzip::decompress(file, &options).unwrap().text == text);
        gzip::decompress_stream(chunky(), &mut streamed, &options).unwrap();
        let pulled = read_all(gzip::Reader::new(chunky()).with_options(&options)).unwrap();
        assert!(streamed == text && pulled == text);
    }

    #[test]
    fn every_reader_takes_what_flate2_writes() {
        for (index, (_, generate)) in texts::ALL.iter().enumerate() {
            for (length, level) in [(0, 6), (50, 1), (5000, 9), (700_000, 1 + index as u32 % 9)] {
                let text = generate(length);
                let file = read_all(GzEncoder::new(&text[..], Compression::new(level))).unwrap();
                assert_read(&file.repeat(2), &text.repeat(2));
            }
        }
    }

    #[test]
    fn references_reach_back_into_our_own_blocks() {
        let start = texts::english(100_000);
        let mut writer = gzip::Writer::new(Vec::new());
        io::copy(&mut &start[..], &mut writer).and_then(|_| io::Write::flush(&mut writer)).unwrap();
        // flate2 sees the same start, so its later blocks refer to it.
        let (mut theirs, mut blocks) =
            (Compress::new(Compression::best(), false), Vec::with_capacity(1 << 20));
        theirs.compress_vec(&start, &mut blocks, FlushCompress::Sync).unwrap();
        blocks.clear();
        theirs.compress_vec(&start[70_000..], &mut blocks, FlushCompress::Finish).unwrap();
        assert!(blocks.len() < 3000);

        let text = [&start, &start[70_000..]].concat();
        let whole = gzip::compress(&text, &Options::default());
        assert_read(&[writer.get_ref(), &blocks, &whole[whole.len() - 8..]].concat(), &text);
    }

    #[test]
    fn the_hand_over_can_come_at_any_bit() {
        // flate2 puts these in the fixed code, where a high byte has nine bits, and does not align the end.
        for high_bytes in 0..8 {
            let start = Vec::from_iter((0..20).chain(200..200 + high_bytes));
            let (mut theirs, mut blocks) =
                (Compress::new(Compression::best(), false), Vec::with_capacity(200));
            theirs.compress_vec(&start, &mut blocks, FlushCompress::Partial).unwrap();
            theirs.compress_vec(&start.repeat(9), &mut blocks, FlushCompress::Finish).unwrap();
            assert_eq!(blocks[0] & 0b111, 0b010, "the first block is in the fixed code");

            let text = start.repeat(10);
            let whole = gzip::compress(&text, &Options::default());
            assert_read(&[&whole[..10], &blocks, &whole[whole.len() - 8..]].concat(), &text);
        }
    }

    #[test]
    fn damage_and_the_size_bound_still_stop_it() {
        let (text, options) = (texts::periodic(300_000), Options::default().any_gzip());
        let file = read_all(GzEncoder::new(&text[..], Compression::best())).unwrap();
        let bounded = gzip::decompress(&file, &options.max_size(299_999));
        assert!(matches!(bounded, Err(Error::TooLarge { .. })));
        for place in 0..file.len() {
            assert!(read_all(gzip::Reader::new(&file[..place]).with_options(&options)).is_err());
            let mut flipped = file.clone();
            flipped[place] ^= 1 << (place % 8);
            assert!(
                gzip::decompress(&flipped, &options)
                    .ok()
                    .is_none_or(|decoded| decoded.text == text)
            );
        }
    }
}
