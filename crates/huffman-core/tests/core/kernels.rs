//! The loops that suit only some texts, against `portable`, on texts that suit them and then do not.

use fastrand::Rng;
use huffman_core::{Code, Counts, Encoder, Kernel, Options, reference};
use proptest::prelude::*;

use crate::support::{ORDERS, seeded};
use crate::tuning::*;

/// Mostly a few ASCII bytes of falling counts, with single strangers and stretches of noise.
fn text(rng: &mut Rng, length: usize) -> Vec<u8> {
    let top = [128, 128, 256][rng.usize(..3)];
    let common = Vec::from_iter((0..rng.usize(1..70)).map(|_| rng.u32(1..top) as u8));
    let mut text = Vec::from_iter((0..length).map(|_| {
        let reach = rng.usize(1..=common.len());
        common[rng.usize(..reach)]
    }));
    for _ in 0..rng.usize(..length / 200 + 1) >> rng.u32(..8) {
        text[rng.usize(..length)] = rng.u8(..);
    }
    for _ in 0..rng.usize(..3) {
        let (start, noise) = (rng.usize(..length), rng.usize(..40_000) >> rng.u32(..12));
        text[start..].iter_mut().take(noise).for_each(|byte| *byte = rng.u8(..));
    }
    text
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_kernel_counts_and_encodes_as_portable_does(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let near = [SHUFFLES_FROM_BYTES, BIT_PLANES_FROM_BYTES, rng.usize(40..200_000), PAIRS_BEAT_SHUFFLES_FROM_BYTES];
        let length = near[rng.usize(..16) / 5] + rng.usize(..70) - 35;
        let text = text(rng, length);
        // The code of a part lacks some bytes, and has long codewords for others.
        let part = if rng.bool() { &text } else { &text[..rng.usize(1..length)] };
        let code = Code::length_limited(&Counts::of(part), rng.usize(8..20)).unwrap();
        let encoder = Encoder::new(&code, ORDERS[rng.usize(..2)], None).unwrap();
        let run = |kernel| {
            let options = Options::default().kernel(kernel);
            let encoded = encoder.clone().with_options(&options).encode(&text);
            (Counts::of_with(&text, &options), encoded.map_err(|error| error.to_string()))
        };
        let expected = run("portable".parse().unwrap());
        for kernel in Kernel::available() {
            prop_assert!(run(kernel) == expected, "{kernel}");
        }
    }
}

#[test]
fn counters_of_one_byte_do_not_overflow() {
    for kernel in Kernel::available() {
        let counts = Counts::of_with(&[b'a'; 300_001], &Options::default().kernel(kernel));
        assert_eq!(Vec::from_iter(counts.present()), [(b'a', 300_001)]);
    }
}

#[test]
fn a_part_with_much_longer_codes_than_the_whole_is_encoded_as_the_reference_does() {
    let mut rng = Rng::with_seed(1);
    for noise in [EARLY_OVERFLOW_BYTES, SMALL_GROUPS_BYTES + 1, 5 * SMALL_GROUPS_BYTES, 300_003] {
        let mut text = vec![0; 3 * noise];
        text.extend((0..noise).map(|_| rng.u8(..)));
        let code = Code::length_limited(&Counts::of(&text), 20).unwrap();
        let (expected, _) = reference::encode(&code, ORDERS[0], None, &text).unwrap();
        for kernel in Kernel::available() {
            let encoder = Encoder::new(&code, ORDERS[0], None).unwrap();
            let encoder = encoder.with_options(&Options::default().kernel(kernel));
            assert!(encoder.encode(&text).unwrap() == expected, "{kernel} {noise}");
        }
    }
}
