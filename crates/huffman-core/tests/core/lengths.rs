//! Canonical codes, length limits, and saving a code.

use fastrand::Rng;
use huffman_core::{Code, Error, TieRule, Tree};
use proptest::prelude::*;

use crate::support::{code, random_code, seeded};

fn lengths(code: &Code) -> Vec<(u32, usize)> {
    code.iter().map(|(symbol, codeword)| (symbol, codeword.len())).collect()
}

/// The least cost of any lengths up to `max_len` that share `room` codes of that length.
fn cheapest(counts: &[u64], max_len: usize, room: u64) -> Option<u128> {
    let Some((&count, rest)) = counts.split_first() else { return Some(0) };
    let cost = |len: usize| {
        let rest = cheapest(rest, max_len, room.checked_sub(1 << (max_len - len))?)?;
        Some(u128::from(count) * len as u128 + rest)
    };
    (0..=max_len).filter_map(cost).min()
}

#[test]
fn the_vector_of_the_deflate_standard() {
    let bits = ["010", "011", "100", "101", "110", "00", "1110", "1111"];
    let expected = code(&Vec::from_iter((0..).zip(bits)));
    assert_eq!(Code::from_lengths((0..).zip([3, 3, 3, 3, 3, 2, 4, 4])).unwrap(), expected);
}

#[test]
fn lengths_that_are_no_code_are_refused() {
    let of = |lengths: &[(u32, usize)]| Code::from_lengths(lengths.iter().copied());
    let impossible = |result| matches!(result, Err(Error::ImpossibleLengths { symbol: 2, .. }));
    assert!(impossible(of(&[(0, 1), (1, 1), (2, 200)])));
    assert!(matches!(of(&[(1, 2), (1, 3)]), Err(Error::DuplicateSymbol { symbol: 1 })));
    assert!(matches!(of(&[(1, 257)]), Err(Error::CodeTooLong)));
}

#[test]
fn length_0_marks_a_symbol_that_is_not_used() {
    let table = || (0..).zip([0, 2, 0, 1, 2, 0]);
    let expected = code(&[(1, "10"), (3, "0"), (4, "11")]);
    assert_eq!(Code::from_lengths(table()).unwrap(), expected);
    assert_eq!(Code::from_lengths_in_order(table()).unwrap(), expected);
    assert_eq!(Code::from_lengths([(5, 0)]).unwrap(), code(&[]));
    assert_eq!(code(&[(5, "")]).canonical(), code(&[(5, "")]));
}

#[test]
fn a_lone_symbol_survives_in_a_table_of_lengths() {
    let limited = Code::length_limited(&[0, 0, 7], 15).unwrap();
    assert_eq!(limited, code(&[(2, "0")]));
    assert_eq!(Code::from_lengths(lengths(&limited)).unwrap(), limited);
    assert!(matches!(Code::length_limited(&[7], 0), Err(Error::LimitTooLow { .. })));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_canonical_code_keeps_its_lengths_and_is_in_order(seed: u64) {
        let code = random_code(&mut Rng::with_seed(seed));
        let canonical = Code::new(code.canonical().iter()).unwrap();
        prop_assert_eq!(lengths(&canonical), lengths(&code));
        prop_assert!(canonical.left_to_right().is_sorted_by_key(|(symbol, bits)| (bits.len(), *symbol)));
    }

    #[test]
    fn a_limited_code_is_as_cheap_as_brute_force_finds(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let top = [3, 9, 63][rng.usize(..3)];
        let counts = Vec::from_iter((0..rng.usize(..9)).map(|_| rng.u64(..) >> (63 - rng.u32(..=top))));
        let (present, max_len) = (Vec::from_iter(counts.iter().copied().filter(|&count| count > 0)), rng.usize(..6));
        // A lone symbol takes one bit, and so half of the room.
        let room = (1 << max_len) >> usize::from(present.len() == 1);
        match (Code::length_limited(&counts, max_len), cheapest(&present, max_len, room)) {
            (Ok(code), Some(cost)) => {
                prop_assert_eq!((code.cost(&counts), code.len()), (Some(cost), present.len()));
                prop_assert!(code == code.canonical() && lengths(&code).iter().all(|&(_, len)| len <= max_len));
            }
            (Err(Error::LimitTooLow { .. }), None) => {}
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn a_code_that_reserves_ones_is_as_cheap_as_brute_force_finds(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (counts, max_len) = (Vec::from_iter((0..rng.usize(..9)).map(|_| rng.u64(1..40))), rng.usize(..6));
        match (Code::length_limited_reserving_ones(&counts, max_len), cheapest(&counts, max_len, (1 << max_len) - 1)) {
            (Ok(code), Some(cost)) => {
                prop_assert_eq!((code.cost(&counts), code.len()), (Some(cost), counts.len()));
                prop_assert!(code.iter().all(|(_, word)| word.len() <= max_len && word.bits().any(|bit| !bit)));
            }
            (Err(Error::LimitTooLow { .. }), None) => {}
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn codes_of_one_length_keep_the_order_given(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let mut given = lengths(&random_code(rng));
        rng.shuffle(&mut given);
        let code = Code::from_lengths_in_order(given.clone()).unwrap();
        given.retain(|&(_, len)| len > 0);
        given.sort_by_key(|&(_, len)| len);
        prop_assert_eq!(Vec::from_iter(code.left_to_right().iter().map(|(symbol, bits)| (*symbol, bits.len()))), given);
    }

    #[test]
    fn a_code_from_counts_is_that_of_their_tree(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let top = [2, 20, 63][rng.usize(..3)];
        let counts = Vec::from_iter((0..rng.usize(..400)).map(|_| rng.u64(..) >> (63 - rng.u32(..=top))));
        let leaves = (0..).zip(counts.clone()).filter(|&(_, count)| count > 0);
        for rule in [TieRule::Java, TieRule::Jar, TieRule::Fifo] {
            let expected = Code::from_tree(&Tree::from_leaves(leaves.clone(), rule).unwrap());
            let least_bits = counts.iter().map(|&count| u128::from(count)).sum::<u128>();
            prop_assert_eq!(Code::length_limited(&counts, usize::MAX).unwrap().cost(&counts), expected.cost(&counts).max(Some(least_bits)));
            prop_assert_eq!(Code::from_counts(&counts, rule), expected);
        }
    }
}

#[test]
fn counts_that_give_codes_above_64_bits() {
    let steps = std::iter::successors(Some((1u64, 2u64)), |&(one, two)| {
        Some((two, two.checked_add(one + 1)?))
    });
    let counts = Vec::from_iter(steps.map(|(count, _)| count).take(80));
    let code = Code::from_counts(&counts, TieRule::Java);
    assert_eq!(
        lengths(&code),
        Vec::from_iter((0..80).map(|symbol| (symbol, 80 - symbol.max(1) as usize)))
    );
    assert!(Code::new(code.iter()).unwrap().is_complete());
}

#[cfg(feature = "serde")]
#[test]
fn a_saved_code_is_checked_when_it_is_loaded() {
    let (saved, code) = (r#"[[97,"0"],[98,"10"]]"#, code(&[(97, "0"), (98, "10")]));
    assert_eq!(serde_json::to_string(&code).unwrap(), saved);
    assert_eq!(serde_json::from_str::<Code>(saved).unwrap(), code);
    for (from, to, words) in [("10", "01", "prefix"), ("98", "97", "twice"), ("10", "12", "stray")]
    {
        let error = serde_json::from_str::<Code>(&saved.replace(from, to)).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
