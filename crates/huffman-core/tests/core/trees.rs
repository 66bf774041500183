//! Trees under each tie rule, and ways to look at them.

use huffman_core::format::{bit_string, short};
use huffman_core::{Code, Counts, EOF, Error, TieRule, Tree, inspect};
use proptest::prelude::*;

use crate::support::{code, seeded};

#[test]
fn the_java_vectors() {
    let counts = Counts::of(b"aaabbbcxyy");
    let without = code(&[(121, "00"), (99, "010"), (120, "011"), (97, "10"), (98, "11")]);
    assert_eq!(Code::from_tree(&Tree::from_counts(&counts, TieRule::Java)), without);
    let with =
        code(&[(121, "00"), (256, "010"), (99, "0110"), (120, "0111"), (97, "10"), (98, "11")]);
    assert_eq!(Code::from_tree(&Tree::from_counts_with_eof(&counts, TieRule::Java)), with);
}

#[test]
fn the_eof_is_the_length_of_the_counts() {
    for len in [0, 101, 70_000] {
        let tree = Tree::from_counts_with_eof(&vec![2; len], TieRule::Java);
        assert_eq!(tree.codes().map(|(symbol, _)| symbol).max(), Some(len as u32));
        assert_eq!(tree.codes().count(), len + 1);
    }
    assert!(Tree::from_counts(&[0; 9], TieRule::Java).root().is_none());
}

#[test]
fn weights_do_not_overflow() {
    let tree = Tree::from_counts(&[u64::MAX; 4], TieRule::Fifo);
    assert_eq!(tree.root().unwrap().weight(), Some(4 * u128::from(u64::MAX)));
    assert_eq!(Code::from_tree(&tree), code(&[(0, "00"), (1, "01"), (2, "10"), (3, "11")]));
}

#[test]
fn leaves_are_refused_when_doubled_or_too_deep() {
    assert!(matches!(
        Tree::from_leaves([(1, 1), (1, 2)], TieRule::Java),
        Err(Error::DuplicateSymbol { symbol: 1 })
    ));
    let chain = |leaves| {
        inspect::tree_ordered_by((0..leaves).map(|symbol| (symbol, 1)), TieRule::Java, |a, b| {
            b.cmp(a)
        })
    };
    assert_eq!(chain(257).unwrap().codes().map(|(_, codeword)| codeword.len()).max(), Some(256));
    assert!(matches!(chain(258), Err(Error::CodeTooLong)));
}

#[test]
fn merges_queue_and_sideways_tree() {
    let tree = Tree::from_counts_with_eof(&Counts::of(b"ab ab cab"), TieRule::Java);
    assert_eq!(Vec::from_iter(tree.merges().map(|parent| parent.weight().unwrap())), [2, 4, 6, 10]);
    let queue = |merges| Vec::from_iter(tree.queue_after(merges).iter().map(ToString::to_string));
    assert_eq!(queue(0), ["1 c", "1 eof", "2 space", "3 b", "3 a"]);
    assert_eq!(queue(2), ["3 b", "3 a", "4"]);
    assert_eq!(queue(4), ["10"]);
    let lines = [
        "        3 a",
        "    6",
        "        3 b",
        "10",
        "            1 eof",
        "        2",
        "            1 c",
        "    4",
        "        2 space",
    ];
    assert_eq!(Vec::from_iter(tree.sideways().lines()), lines);
    assert_eq!(code(&[(97, "01")]).to_tree().sideways(), "*\n        * a\n    *\n");
}

#[test]
fn the_bit_string_vectors() {
    let code = short::make_code(&Counts::of(b"ab ab cab"), true);
    assert_eq!(bit_string::compress(&code, Some(EOF), b"bac aca").unwrap(), "1011010001101011011");
    let (misprinted, mut text) = (b"101101 000110\r\n111011", Vec::new());
    let read = bit_string::decompress_stream(&code, Some(EOF), &misprinted[..], &mut text);
    assert!(matches!(read, Err(Error::Doubtful(huffman_core::Doubt::TrailingBits { count: 4 }))));
    assert_eq!(text, b"bac a");
    let failure = |bits| bit_string::decompress(&code, Some(EOF), bits).unwrap_err();
    assert!(matches!(failure("10 12"), Error::StrayCharacter { found: '2', offset: 4 }));
    assert!(matches!(failure("011é"), Error::StrayCharacter { found: 'é', offset: 3 }));
    assert!(matches!(failure("10110"), Error::CutShort { bit_offset: 4, decoded: 2 }));
}

#[test]
fn a_given_code_takes_weights_from_a_text() {
    let given = code(&[(97, "00"), (98, "01"), (99, "11")]);
    let tree = inspect::weighted(&given.to_tree(), |symbol| [5, 1, 2][symbol as usize - 97]);
    assert_eq!(Code::from_tree(&tree), given);
    assert_eq!(Vec::from_iter(tree.merges().map(|parent| parent.weight().unwrap())), [2, 6, 8]);
    assert_eq!(
        Vec::from_iter(tree.queue_after(1).iter().map(ToString::to_string)),
        ["5 a", "1 b", "2"]
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_rule_is_optimal(counts in prop::collection::vec(0..9u64, 2..300)) {
        // The cost of a Huffman code is the sum of the weights of its merges.
        let mut weights: Vec<u128> = counts.iter().filter(|&&count| count > 0).map(|&count| count.into()).collect();
        let mut least = 0;
        while weights.len() > 1 {
            weights.sort();
            let merged = weights.drain(..2).sum();
            weights.push(merged);
            least += merged;
        }
        for rule in [TieRule::Java, TieRule::Fifo, TieRule::Jar] {
            let code = Code::from_tree(&Tree::from_counts(&counts, rule));
            prop_assert_eq!(code.cost(&counts), Some(least));
            prop_assert_eq!(Code::from_tree(&code.to_tree()), code);
        }
    }
}
