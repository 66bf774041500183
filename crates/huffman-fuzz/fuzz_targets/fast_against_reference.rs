//! Every kernel decodes any bits, and encodes the result, as the reference coder does.
#![no_main]

use huffman_core::{BitOrder, Counts, Decoder, EOF, Encoder, End, Kernel, Options, reference};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [splits, flags, size, rest @ ..] = input else { return };
    let (recipe, pattern) = rest.split_at(rest.len().min((*splits).into()));
    let code = huffman_fuzz::code_from(recipe, *flags);
    let order = if flags & 4 == 0 { BitOrder::LsbFirst } else { BitOrder::MsbFirst };
    // Most inputs are long enough for the lanes, which start at 4 KiB, and a few for threads.
    let bytes = if (*size, *flags) == (255, 255) {
        600_000
    } else {
        pattern.len() + 64 * usize::from(*size)
    };
    let encoded: Vec<u8> = pattern.iter().copied().cycle().take(bytes).collect();
    let ends = [
        End::Eof(EOF),
        End::Symbols(bytes as u64),
        End::Bits(7 * bytes as u64),
        End::UnusedBits(flags >> 5),
    ];
    let end = ends[usize::from(flags >> 3) % ends.len()];

    let mut text = Vec::new();
    let expected = format!("{:?}", reference::decode(&code, order, end, &encoded, &mut text));
    let expected_bytes = reference::encode(&code, order, Some(EOF), &text).unwrap().0;
    let mut counts = [0; 256];
    text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    for kernel in Kernel::available() {
        let (options, mut decoded) = (Options::default().kernel(kernel).threads(2), Vec::new());
        let result = Decoder::new(&code, order, end)
            .unwrap()
            .with_options(&options)
            .decode_into(&encoded, &mut decoded);
        assert_eq!(format!("{result:?}"), expected, "{kernel}");
        assert!(decoded == text, "{kernel}");
        let encoder = Encoder::new(&code, order, Some(EOF)).unwrap().with_options(&options);
        assert!(encoder.encode(&text).unwrap() == expected_bytes, "{kernel}");
        assert_eq!(*Counts::of_with(&text, &options), counts, "{kernel}");
    }
});
