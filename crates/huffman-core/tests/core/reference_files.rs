//! The formats against the answer key in `fixtures/`.

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short::{self, Layout};
use huffman_core::format::zip::{self, Ties};
use huffman_core::format::{Format, hzip, sniff};
use huffman_core::{Counts, Error, Options, TieRule};
use huffman_testkit::{files_in, fixture, fixture_bytes, read};

use crate::support::{code, every_path};

/// Each file with that extension in a folder of fixtures, with its name and its text.
fn cases(
    folder: &str,
    extension: &str,
) -> impl Iterator<Item = (std::path::PathBuf, Vec<u8>, Vec<u8>)> {
    files_in(&fixture(folder), extension)
        .into_iter()
        .map(|path| (path.clone(), read(&path), read(path.with_extension("txt"))))
}

#[test]
fn code_and_short_in_both_dialects() {
    for (folder, with_eof) in [("", true), ("no-eof", false)] {
        for (path, encoded, text) in cases(folder, "short") {
            let code = short::make_code(&Counts::of(&text), with_eof);
            assert_eq!(
                code_file::to_string(&code, LineEnding::Lf).as_bytes(),
                read(path.with_extension("code")),
                "{path:?}"
            );
            for options in every_path() {
                assert_eq!(
                    Layout::of(&code).encode(&code, &text, &options).unwrap(),
                    encoded,
                    "{path:?}"
                );
                let decoded = Layout::of(&code).decode(&code, &encoded, &options).unwrap();
                assert_eq!(decoded.text, text, "{path:?}");
            }
        }
    }
}

#[test]
fn no_eof_keeps_the_length_of_the_simplest_texts() {
    let options = Options::default();
    for (text, file, encoded) in [(&b""[..], "", &[0][..]), (b"aaa", "97\n0\n", &[5, 0])] {
        let code = short::make_code(&Counts::of(text), false);
        assert_eq!(code_file::to_string(&code, LineEnding::Lf), file);
        assert_eq!(Layout::of(&code).encode(&code, text, &options).unwrap(), encoded);
        assert_eq!(Layout::of(&code).decode(&code, encoded, &options).unwrap().text, text);
    }
    let javas = code(&[(97, "")]);
    assert!(matches!(
        Layout::of(&javas).decode(&javas, &[0], &options),
        Err(Error::LengthLost { symbol: 97 })
    ));
    assert!(matches!(
        Layout::of(&javas).encode(&javas, b"a", &options),
        Err(Error::LengthLost { symbol: 97 })
    ));
    assert!(Layout::of(&code(&[(97, "0")])).decode(&code(&[(97, "0")]), &[5], &options).is_err());
}

#[test]
fn zip_under_both_rules() {
    for (folder, rule) in [("", TieRule::Fifo), ("jar-ties", TieRule::Jar)] {
        for (path, file, text) in cases(folder, "zip") {
            assert_eq!(
                zip::compress(&text, Ties::Only(rule), &Options::default()).unwrap(),
                file,
                "{path:?}"
            );
            assert_eq!(
                zip::decompress(&file, Ties::Only(rule), &Options::default()).unwrap().text,
                text,
                "{path:?}"
            );
            match zip::decompress(&file, Ties::Detect, &Options::default()) {
                Ok(detected) => assert_eq!(detected.text, text, "{path:?}"),
                Err(error) => assert!(matches!(error, Error::Ambiguous { .. }), "{path:?}"),
            }
            assert_eq!(sniff(&file), Format::Zip);
        }
    }
}

#[test]
fn hzip_both_ways() {
    for (path, file, text) in cases("", "hzip") {
        assert_eq!(hzip::compress(&text, &Options::default()), file, "{path:?}");
        assert_eq!(huffman_core::decompress(&file).unwrap(), text, "{path:?}");
        assert_eq!(sniff(&file), Format::Hzip);
    }
}

#[test]
fn other_files_are_recognised() {
    assert_eq!(sniff(&fixture_bytes("lighthouse.code")), Format::CodeFile);
    assert_eq!(sniff(&fixture_bytes("utf8.txt")), Format::Text);
    assert_eq!(sniff(&fixture_bytes("lighthouse.short")), Format::Binary);
}
