//! Any bytes get a printable verdict as any kind of file. One that passes holds its text, and our own
//! file always passes.
#![no_main]

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short::Layout;
use huffman_core::format::{bit_string, hzip, zip};
use huffman_core::inspect::ZipHeader;
use huffman_core::{EOF, Options, TieRule};
use huffman_judge::{FileKind, Reference, Rules, Search, Text, judge, rule_on_all};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, length, rest @ ..] = input else { return };
    let (text, harm) = rest.split_at(rest.len().min(usize::from(length % 64)));
    let ties = [None, Some(TieRule::Fifo), Some(TieRule::Jar), Some(TieRule::Java)];
    let rules = Rules { ties: ties[usize::from(choice >> 6)], ..Rules::default() };
    let options = &Options::default();
    let is_bit_string = choice % 8 == 4;
    let search = Search::new(Reference::of_text(Text::of(text), choice & 8 == 0 || is_bit_string));
    let code = &search.reference.code;
    let (kind, ours) = match choice % 8 {
        0 => (FileKind::Code, code_file::to_string(code, LineEnding::Lf).into()),
        1 => {
            let ours = Layout::of(code).encode(code, text, options).unwrap();
            (FileKind::Short { name: "it", code: Some(code) }, ours)
        }
        2 => (
            FileKind::Zip,
            zip::compress(text, zip::Ties::Only(rules.zip_rule()), options).unwrap(),
        ),
        3 => (FileKind::Hzip, hzip::compress(text, options)),
        4 => (FileKind::BitString, bit_string::compress(code, Some(EOF), text).unwrap().into()),
        _ => (FileKind::Decoded, text.to_vec()),
    };
    let passes = |file: &[u8]| {
        let Ok(judged) = judge(kind, &rules, &search, file.into()) else { return false };
        let ruling = rule_on_all(&rules, &[(&judged, &search)]).remove(0);
        let words = judged.judgement.detail + &ruling.explanation.sentences().concat();
        assert!(!words.contains(char::is_control), "{words:?}");
        ruling.passed()
    };
    assert!(passes(&ours));

    // Random bytes seldom get past a header, so they also serve as changes to the right file.
    let mut changed = ours.clone();
    for change in harm.chunks_exact(2).filter(|_| !ours.is_empty()) {
        changed[ours.len() - 1 - usize::from(change[0]) % ours.len()] ^= change[1];
    }
    for file in [harm, &changed].into_iter().filter(|file| passes(file)) {
        match kind {
            FileKind::Code => _ = code_file::parse(file).unwrap(),
            FileKind::Hzip => assert_eq!(hzip::decompress(file, options).unwrap().text, text),
            FileKind::Zip => {
                assert_eq!(ZipHeader::read(file).unwrap().text_length(), text.len() as u64)
            }
            FileKind::Decoded => assert_eq!(file, text),
            _ => {}
        }
    }
});
