//! The built-in texts for `--run`.

pub struct Sample {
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
";

/// Those that programs most often hang on come last, so that they cost no other text its turn.
///
/// One edition of the no-EOF driver drops a final LF, so no text for that dialect ends in one.
pub fn all(with_eof: bool) -> Vec<Sample> {
    let prose = if with_eof { PROSE } else { PROSE.trim_end() };
    // Equal counts above 127, where Java's boxed integers stop being one object.
    let long = "tide and moon, ebb; ".repeat(160) + "Zigzag quay";
    // Its codes fill their last byte exactly.
    let aligned = if with_eof { "a gull on a rock" } else { "a gull on a buoy" };
    let high: Vec<u8> = "Smörgås på ön, 5 €".bytes().chain((0x80..0xFF).step_by(9)).collect();
    let samples: [(_, &[u8], _); 9] = [
        ("prose", prose.as_bytes(), false),
        ("lines", b"Tide table\r\n\thigh 06:12\r\n\tlow 12:31\r\n\r\nBring boots", false),
        ("ties", b"Quick zephyrs blow, vexing daft Jim", false),
        ("long", long.as_bytes(), false),
        ("aligned", aligned.as_bytes(), false),
        ("nul", b"port\0side\0\0and\0starboard", true),
        ("high-bytes", &high, true),
        ("one-symbol", b"zzzzzzz", true),
        ("empty", b"", true),
    ];
    samples.map(|(name, text, is_unusual)| Sample { name, text: text.into(), is_unusual }).into()
}

#[cfg(test)]
mod tests {
    use huffman_core::format::short::make_code;
    use huffman_core::{BitOrder, Counts, EOF, reference};

    #[test]
    fn one_text_ends_on_a_byte_and_one_does_not() {
        for with_eof in [true, false] {
            let ordinary = super::all(with_eof).into_iter().filter(|sample| !sample.is_unusual);
            let padded = ordinary.map(|sample| {
                let code = make_code(&Counts::of(&sample.text), with_eof);
                let encoded = reference::encode(
                    &code,
                    BitOrder::LsbFirst,
                    with_eof.then_some(EOF),
                    &sample.text,
                );
                !encoded.unwrap().1.bits.is_multiple_of(8)
            });
            assert_eq!(std::collections::HashSet::<bool>::from_iter(padded).len(), 2);
        }
    }
}
