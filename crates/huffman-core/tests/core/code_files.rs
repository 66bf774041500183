//! Reading and writing `.code` files.

use fastrand::Rng;
use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::{EOF, Error};
use huffman_testkit::{fixture_bytes, resaved};
use proptest::prelude::*;

use crate::support::{code, random_code, seeded};

fn refusal(file: impl AsRef<[u8]>) -> String {
    code_file::parse(file.as_ref()).unwrap_err().to_string()
}

#[test]
fn every_resaved_form_gives_the_clean_file_back() {
    let clean = fixture_bytes("lighthouse.code");
    for (form, file) in resaved::forms(&clean) {
        let code = code_file::parse(&file).unwrap_or_else(|error| panic!("{form}: {error}"));
        assert_eq!(code_file::to_string(&code, LineEnding::Lf).as_bytes(), clean, "{form}");
    }
}

#[test]
fn a_lone_leaf_has_an_empty_line() {
    for file in ["256\n\n", "256\n", "\r\n256\r\n\r\n\r\n"] {
        assert_eq!(code_file::parse(file.as_bytes()).unwrap(), code(&[(EOF, "")]));
    }
    assert_eq!(code_file::parse(b"").unwrap(), code(&[]));
}

#[test]
fn refusals_name_the_line() {
    assert_eq!(
        refusal("9\n0\n10\n10\n10\n11\n"),
        "line 5: duplicate symbol 10, already listed on line 3"
    );
    assert_eq!(
        refusal("97\n011\n98\n1\n99\n0\n"),
        "line 6: the code of symbol 99 is a prefix of the code of symbol 97 on line 2"
    );
    assert_eq!(
        refusal("97\n0\n98\n0\n"),
        "line 2: the code of symbol 97 is a prefix of the code of symbol 98 on line 4"
    );
    assert_eq!(refusal("97\n0\n98\n"), "line 3: symbol 98 has no code on the next line");
    assert_eq!(refusal("97"), "line 1: symbol 97 has no code on the next line");
    assert_eq!(
        refusal("97\r\n 0098\r\n"),
        "line 2: stray character '9' in column 4: expected a code of 0 and 1 for symbol 97"
    );
    assert_eq!(
        refusal("\0\r\n"),
        "line 1: stray zero byte (save the file as UTF-8, if it is text) in column 1: expected a symbol in decimal digits"
    );
    assert_eq!(
        refusal(b"\n\xBA\n"),
        "line 2: stray binary data in column 1: expected a symbol in decimal digits"
    );
    assert_eq!(refusal("99999999999\n0\n"), "line 1: the number is too large for a symbol");
    assert_eq!(
        refusal(format!("1\n{}", "0".repeat(257))),
        "line 2: the code of symbol 1 is longer than 256 bits"
    );
}

#[test]
fn an_endless_file_is_refused_at_the_limit() {
    assert!(matches!(
        code_file::read_bytes(std::io::repeat(b'0')),
        Err(Error::CodeFileTooLarge { limit: 1_048_576 })
    ));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_code_survives_its_file(seed: u64) {
        let code = random_code(&mut Rng::with_seed(seed));
        prop_assert_eq!(code_file::parse(code_file::to_string(&code, LineEnding::CrLf).as_bytes()).unwrap(), code);
    }
}

#[test]
fn an_encoding_that_is_not_read_is_refused_with_the_way_out() {
    let utf32 = Vec::from_iter("\u{FEFF}97\n0\n".chars().flat_map(|c| u32::from(c).to_le_bytes()));
    for file in [&b"9\x007\x00\n\x000\x00\n\x00"[..], &utf32] {
        assert!(code_file::parse(file).unwrap_err().to_string().contains("save the file as UTF-8"));
    }
}
