//! What the one judge passes, and what it must not.

use huffman_core::TieRule;
use huffman_judge::{Cause, FileKind, Reference, Rules, Search, Text, Verdict, judge, rule_on_all};
use huffman_testkit::fixture_bytes;

fn search(text: &[u8]) -> Search {
    Search::new(Reference::of_text(Text::of(text), false))
}

fn verdict(kind: FileKind<'_>, text: &[u8], file: impl Into<Vec<u8>>) -> Verdict {
    judge(kind, &Rules::default(), &search(text), file.into()).unwrap().judgement.verdict
}

#[test]
fn a_file_is_identical_only_to_the_key_itself() {
    let [fifo, jar] = ["lighthouse.zip", "jar-ties/lighthouse.zip"].map(fixture_bytes);
    let text = Text::of(&fixture_bytes("lighthouse.txt"));
    let key = Search::new(Reference::of_packed(jar.clone(), text));
    let verdict =
        |file| judge(FileKind::Zip, &Rules::default(), &key, file).unwrap().judgement.verdict;
    assert_eq!([fifo, jar].map(verdict), [Verdict::SameCode, Verdict::Identical]);
}

#[test]
fn a_file_with_no_text_to_compare_is_not_judged() {
    let reference = Reference::parse(fixture_bytes("lighthouse.code"), None, false).unwrap();
    let file = fixture_bytes("lighthouse.zip");
    assert!(judge(FileKind::Zip, &Rules::default(), &Search::new(reference), file).is_err());
}

#[test]
fn two_hzip_files_joined_are_not_one() {
    let [text, file, empty] = ["utf8.txt", "utf8.hzip", "empty.hzip"].map(fixture_bytes);
    assert_eq!(verdict(FileKind::Hzip, &text, file.clone()), Verdict::Identical);
    for (text, joined) in [
        (text.repeat(2), file.repeat(2)),
        (text.clone(), [&file[..], &empty].concat()),
        (text.clone(), [&empty[..], &file].concat()),
        (Vec::new(), empty.repeat(2)),
    ] {
        assert_eq!(verdict(FileKind::Hzip, &text, joined), Verdict::Invalid);
    }
}

#[test]
fn a_bit_string_must_be_its_text() {
    let of = |bits: &str| verdict(FileKind::BitString, b"ab ab cab", bits);
    // With the EOF, with its leaf alone, and with neither.
    for right in ["1110001110000101110011", "1110001110000101110", "111000111000011110"] {
        assert_eq!(of(right), Verdict::Optimal, "{right}");
        assert_eq!(of(&"0".repeat(right.len())), Verdict::Invalid);
    }
    // `ba ab cab`, and an EOF that is the code of `c`.
    assert_eq!([of("1011001110000101110011"), of("1110001110000101110010")], [Verdict::Invalid; 2]);
    let lone =
        ["", "0000", "11110", "0101"].map(|bits| verdict(FileKind::BitString, b"zzzz", bits));
    assert_eq!(lone, [Verdict::Optimal, Verdict::Optimal, Verdict::Optimal, Verdict::Invalid]);
}

#[test]
fn a_chosen_tie_rule_is_the_only_right_one() {
    let abcd = |payload: u8| {
        let table = b"abcd".map(|byte| [byte, 0, 0, 0, 1]);
        [&[0x0B, 0xC0, 0, 0, 0, 4], table.as_flattened(), &[payload]].concat()
    };
    for (rule, right, other) in [(TieRule::Fifo, 0x1B, 0x27), (TieRule::Jar, 0x27, 0x1B)] {
        let rules = Rules { ties: Some(rule), ..Rules::default() };
        let judged =
            |payload| judge(FileKind::Zip, &rules, &search(b"abcd"), abcd(payload)).unwrap();
        assert_eq!(judged(right).judgement.verdict, Verdict::Identical);
        assert_eq!(judged(other).judgement.verdict, Verdict::Optimal);
        assert_eq!(judged(right).puff_jar_reads_it, Some(rule == TieRule::Jar));
    }
}

#[test]
fn a_code_file_past_the_limit_is_not_judged_by_its_start() {
    let padded = |size: usize| {
        let mut file = b"97\n0\n98\n1\n".to_vec();
        file.resize(size, b'\n');
        judge(FileKind::Code, &Rules::default(), &search(b"abb"), file).unwrap().judgement
    };
    assert_eq!(padded(1 << 20).verdict, Verdict::SameCode);
    let refused = padded((1 << 20) + 1);
    assert_eq!(refused.verdict, Verdict::Invalid);
    assert!(refused.detail.contains("too large to be a code file"), "{}", refused.detail);
}

#[test]
fn bits_as_characters_cannot_excuse_a_wrong_tree() {
    // Eight bits for each byte, and a character for each bit.
    let file = |bytes: usize| b"01100001".repeat(bytes);
    let kind = FileKind::Own { first_size: Some(file(1 << 16).len() as u64) };
    let rules = Rules { allowed: Cause::BitsAsCharacters.into(), ..Rules::default() };
    let search = search(b"abcd");
    let judged = judge(kind, &rules, &search, file(2 << 16)).unwrap();
    let ruling = &rule_on_all(&rules, &[(&judged, &search)])[0];
    assert_eq!((ruling.passed(), ruling.explanation.causes), (false, rules.allowed));
}
