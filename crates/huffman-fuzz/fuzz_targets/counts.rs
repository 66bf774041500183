//! Any text is refused in printable words, or gives counts that can be printed, read again and drawn.
#![no_main]

use huffman_core::TieRule;
use huffview::{Subject, counts, table};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match counts::parse(text) {
        Ok(pasted) => {
            let lines =
                pasted.counts.iter().zip(0..).map(|(count, byte)| format!("{byte} {count}\n"));
            assert!(counts::parse(&String::from_iter(lines)).unwrap().counts == pasted.counts);
            table::render(&Subject::built("", pasted.counts, TieRule::Java, true));
        }
        Err(refusal) => {
            let sentence = refusal.to_string();
            assert!(sentence.starts_with("Line ") && !sentence.contains(char::is_control));
        }
    }
});
