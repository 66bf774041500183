//! The built-in texts for `--run`.
//!
//! Four of the scored texts follow a seed, so that recorded answers are of no use. The seed picks
//! their letters and keeps the letters' order. So every seed gives trees of the same shapes, and
//! catches the same bugs.

use fastrand::Rng;

pub struct Sample {
    /// The stem of its files.
    pub name: &'static str,
    pub text: Vec<u8>,
    /// Whether most courses never ask for such a text.
    pub is_unusual: bool,
}

const PROSE: &str = "\
The ferry left at six, before the bakery had opened and while the harbour was still grey.
On the upper deck a boy counted gulls. He gave a long whistle for the rare black-backed ones
and a short one for all the rest, because, as he explained to nobody, it saved breath.

\"Why not one whistle for each?\" asked the deckhand, coiling a rope.
\"There are 140 of the common kind,\" said the boy, \"and just 3 of the other. Work it out!\"

By the time the island rose from the haze he had a signal for terns, a signal for shags, and
a quite extravagant signal for the puffin that he had been promised and did not see.

His chart was all his own: {A=gull, C=coot, D=duck} [E/F/G: eiders] <J+K> (L*M) #NOP $Q %R &S
@U ^V _X_ `Y` |Z| ~2\\5\\6; 'quiz' jinx? 789 It was, he thought, the best code on the water.
";

/// The counts of the long text's letters. Each is about the sum of the two before, which gives
/// codes of more than 20 bits, too long to be parsed as a number. Three are equal and above 127,
/// where Java's boxed integers stop being one object, and the last does not fit in a `short`.
#[rustfmt::skip]
const LONG_COUNTS: [(u8, usize); 23] = [
    (b'Q', 1), (b'Z', 2), (b'X', 3), (b'J', 5), (b'K', 8), (b'V', 13), (b'B', 21), (b'G', 34),
    (b'W', 55), (b'y', 89), (b'f', 144), (b'm', 144), (b'c', 144), (b'u', 400), (b'l', 700),
    (b'd', 1100), (b'r', 1800), (b'h', 2900), (b's', 4700), (b'n', 7600), (b'o', 12_300),
    (b't', 19_900), (b'e', 46_000),
];

/// Those that programs most often hang on come last, so that they cost no other text its turn.
///
/// One edition of the no-EOF driver drops a final LF, so no text for that dialect ends in one.
pub fn all(with_eof: bool, seed: u64) -> Vec<Sample> {
    let random = &mut Rng::with_seed(seed);
    let prose = if with_eof { PROSE } else { PROSE.trim_end() };
    let lines = "Tide table\r\n\thigh 06:12\r\n\tlow 12:31\r\n\r\nBring boots";
    let ties = "Quick Zephyrs Blow, Vexing Daft Jim";
    // Its codes fill their last byte exactly, and its last symbol is not new.
    let aligned = if with_eof { "a gull on a shoal" } else { "a gull on a log" };
    let long = long_text(random);
    let high = "Smörgås på ön, 5 €".bytes().chain((0x80..0xFF).step_by(9));

    let scored = |name, text| Sample { name, text, is_unusual: false };
    let unusual = |name, text| Sample { name, text, is_unusual: true };
    vec![
        scored("prose", prose.into()),
        scored("lines", with_other_letters(lines.as_bytes(), random)),
        scored("ties", with_other_letters(ties.as_bytes(), random)),
        scored("long", with_other_letters(&long, random)),
        scored("aligned", with_other_letters(aligned.as_bytes(), random)),
        unusual("nul", b"port\0side\0\0and\0starboard".into()),
        unusual("high-bytes", high.collect()),
        unusual("one-symbol", b"zzzzzzz".into()),
        unusual("empty", Vec::new()),
    ]
}

/// Washington's classes must work with an array of counts of any length. This text fits one of 128.
pub fn for_a_short_array() -> Sample {
    Sample { name: "array-128", text: b"seven bits are enough for ASCII".into(), is_unusual: true }
}

/// On other texts Shannon and Fano's code is within the tolerance of a measured size. On these counts
/// it takes 2.510 bits a byte, and Huffman's 2.408.
pub fn against_shannon_fano(seed: u64) -> Sample {
    let random = &mut Rng::with_seed(seed);
    let counts = (b'a'..).zip([391, 139, 137, 121, 89, 66, 1]);
    let mut text =
        Vec::from_iter(counts.flat_map(|(letter, count)| std::iter::repeat_n(letter, count)));
    random.shuffle(&mut text[..943]);
    Sample { name: "uneven", text: with_other_letters(&text, random), is_unusual: false }
}

/// About 100 KB, which is enough to overflow the stack of a decoder that calls itself for each bit.
fn long_text(random: &mut Rng) -> Vec<u8> {
    let letters =
        LONG_COUNTS.iter().flat_map(|&(letter, count)| std::iter::repeat_n(letter, count));
    let mut text = Vec::from_iter(letters);
    // A bug at the end of a text must meet the same symbol under every seed.
    let last = text.len() - 1;
    random.shuffle(&mut text[..last]);
    text
}

/// Replaces the letters of each case by others, and keeps their order.
fn with_other_letters(text: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut replacement: [u8; 256] = std::array::from_fn(|byte| byte as u8);
    for alphabet in [b'a'..=b'z', b'A'..=b'Z'] {
        let used = Vec::from_iter(alphabet.clone().filter(|letter| text.contains(letter)));
        let mut chosen = random.choose_multiple(alphabet, used.len());
        chosen.sort_unstable();
        used.iter().zip(chosen).for_each(|(&old, new)| replacement[usize::from(old)] = new);
    }
    text.iter().map(|&byte| replacement[usize::from(byte)]).collect()
}

#[cfg(test)]
mod tests {
    use huffman_core::format::short::make_code;
    use huffman_core::{BitOrder, Code, Counts, EOF, reference};

    fn scored(with_eof: bool, seed: u64) -> Vec<(Vec<u8>, Code)> {
        let scored = super::all(with_eof, seed).into_iter().filter(|sample| !sample.is_unusual);
        scored
            .map(|sample| (sample.text.clone(), make_code(&Counts::of(&sample.text), with_eof)))
            .collect()
    }

    #[test]
    fn one_text_ends_on_a_byte_and_one_does_not() {
        for with_eof in [true, false] {
            let padded = Vec::from_iter(scored(with_eof, 1).into_iter().map(|(text, code)| {
                let encoded =
                    reference::encode(&code, BitOrder::LsbFirst, with_eof.then_some(EOF), &text);
                !encoded.unwrap().1.bits.is_multiple_of(8)
            }));
            assert!(padded.contains(&true) && !padded[4]);
        }
    }

    #[test]
    fn the_texts_are_wide_and_one_is_long_and_skewed() {
        for with_eof in [true, false] {
            let texts = scored(with_eof, 2);
            assert!((b' '..=b'~').all(|byte| texts[0].0.contains(&byte)));
            let (long, code) = &texts[3];
            assert!((90_000..110_000).contains(&long.len()));
            assert!(Counts::of(long).iter().any(|&count| count > i16::MAX as u64));
            assert!(code.iter().any(|(_, codeword)| codeword.to_string().parse::<i64>().is_err()));
        }
    }

    #[test]
    fn a_seed_changes_the_texts_and_not_the_shapes_of_their_trees() {
        let codewords = |code: &Code| Vec::from_iter(code.iter().map(|(_, codeword)| codeword));
        for seed in 1..20 {
            for (at, (first, other)) in scored(true, 0).iter().zip(scored(true, seed)).enumerate() {
                assert_eq!(codewords(&first.1), codewords(&other.1));
                assert_eq!(first.1 == other.1, at == 0);
            }
        }
        assert!(scored(true, 7) == scored(true, 7));
    }
}
