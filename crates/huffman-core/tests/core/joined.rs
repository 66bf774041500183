//! Files joined end to end, and what a reader may leave unsaid about ties.

use std::collections::HashSet;
use std::io::Cursor;

use fastrand::Rng;
use huffman_core::format::any::Reader;
use huffman_core::format::hzip;
use huffman_core::format::zip::{self, Ties};
use huffman_core::{Doubt, Error, Options, TieRule};
use huffman_testkit::{fixture_bytes, texts};

use crate::support::{Chunky, every_path};

const STEMS: [&str; 6] = ["lighthouse", "empty", "one-symbol", "all-bytes", "empty", "deep-tree"];

fn joined(extension: &str) -> Vec<u8> {
    STEMS.map(|stem| fixture_bytes(&format!("{stem}.{extension}"))).concat()
}

#[test]
fn every_file_of_a_joined_stream_is_decoded() {
    let (options, fifo, text) = (Options::default(), Ties::Prefer(TieRule::Fifo), joined("txt"));
    let both = [joined("zip"), joined("hzip")].concat();
    for (decoded, times) in [
        (hzip::decompress(&joined("hzip"), &options), 1),
        (zip::decompress(&joined("zip"), fifo, &options), 1),
        (Reader::new(fifo, &options).decompress(&both), 2),
    ] {
        let decoded = decoded.unwrap();
        assert!(decoded.text == text.repeat(times));
    }
    let mut sizes = Vec::new();
    Reader::new(fifo, &options).list(Cursor::new(&both), |file| sizes.push(file)).unwrap();
    let expected = ["zip", "hzip"].map(|extension| {
        STEMS.map(|stem| {
            [extension, "txt"].map(|kind| fixture_bytes(&format!("{stem}.{kind}")).len() as u64)
        })
    });
    let sizes = sizes.iter().map(|file| [file.encoded_bytes, file.text_bytes]);
    assert_eq!(Vec::from_iter(sizes), expected.concat());
}

#[test]
fn long_joined_files_on_every_path() {
    let parts = [texts::english(2_100_000), texts::dna(70), texts::random(700_001)];
    let options = Options::default();
    let hzips = parts.each_ref().map(|text| hzip::compress(text, &options)).concat();
    let zips = parts.each_ref().map(|text| zip::compress(text, TieRule::Jar, &options).unwrap());
    for options in every_path() {
        let (mut piped, mut sought) = (Vec::new(), Vec::new());
        hzip::decompress_stream(Chunky(&hzips, Rng::with_seed(1)), &mut piped, &options).unwrap();
        let file = Cursor::new(zips.concat());
        zip::decompress_stream(file, &mut sought, Ties::Prefer(TieRule::Jar), &options).unwrap();
        assert!(piped == parts.concat() && sought == piped, "{options:?}");
    }
}

#[test]
fn what_follows_is_a_file_or_an_error() {
    let (file, options) = (fixture_bytes("lighthouse.hzip"), Options::default());
    let then = |more: &[u8]| hzip::decompress(&[&file, more].concat(), &options);
    let offset = file.len() as u64;
    let doubt = Doubt::TrailingBytes { offset, count: 4 };
    assert!(matches!(then(b"junk"), Err(Error::Doubtful(found)) if found == doubt));
    let cut = then(&file[..600]).unwrap_err();
    assert!(matches!(cut, Error::InJoinedFile { offset: at, .. } if at == offset), "{cut}");
    let bounded = hzip::decompress(&file.repeat(2), &options.max_size(2 * 873 - 1));
    assert!(matches!(bounded, Err(Error::TooLarge { size: 1746, .. })));
}

#[test]
fn a_jars_file_is_never_misread_in_silence() {
    let (rng, options) = (&mut Rng::with_seed(7), Options::default());
    let mut refused = 0;
    for _ in 0..3000 {
        let words = ["a", "b", "c", "d", "ee", "\r\n", "\r\n"];
        let text: String = (0..rng.usize(2..14)).map(|_| words[rng.usize(..words.len())]).collect();
        let file = zip::compress(text.as_bytes(), TieRule::Jar, &options).unwrap();
        match zip::decompress(&file, Ties::Detect, &options) {
            Ok(decoded) => assert!(decoded.text == text.as_bytes(), "{text:?}"),
            Err(Error::Ambiguous { readings, .. }) => {
                refused += 1;
                assert!(readings.iter().any(|it| it.rules.contains(&TieRule::Jar)), "{text:?}");
            }
            Err(error) => panic!("{text:?}: {error}"),
        }
    }
    assert!(refused > 100, "the texts must be tie-heavy");
}

#[test]
fn of_cr_lf_and_lf_cr_the_first_is_meant() {
    let options = Options::default();
    let read = |text: &str, ties| {
        let file = zip::compress(text.as_bytes(), Ties::Only(TieRule::Fifo), &options).unwrap();
        zip::decompress(&file, ties, &options)
    };
    let has_only_that_rival = |text: &String| {
        let rivals = [TieRule::Jar, TieRule::Java].map(|rule| read(text, Ties::Only(rule)));
        let rivals = rivals.into_iter().flatten().filter(|rival| rival.text != text.as_bytes());
        let turned = text.replace("\r\n", "\n\r").into_bytes();
        HashSet::from_iter(rivals.map(|rival| rival.text)) == HashSet::from([turned])
    };
    let mut rng = Rng::with_seed(2);
    let mut runs =
        || ["a", "b", "\r\n", "c", "d"].map(|part| part.repeat(rng.usize(1..99))).concat();
    let text = (0..99).map(|_| runs()).find(has_only_that_rival).expect("a text with that rival");
    for text in [text.repeat(6_000_000 / text.len()), text] {
        let decoded = read(&text, Ties::Detect).unwrap();
        assert!(decoded.text == text.as_bytes());
        // Here it is the rival that has CR LF.
        let turned = text.replace("\r\n", "\n\r");
        assert!(read(&turned, Ties::Detect).unwrap().text == text.as_bytes());
        let ours = zip::compress(turned.as_bytes(), TieRule::Fifo, &options).unwrap();
        assert!(huffman_core::decompress(&ours).unwrap() == turned.as_bytes());
    }
}
