//! A decoding cause must fit all of a student's texts.

use huffman_core::Counts;
use huffman_core::format::short::make_code;
use huffman_judge::decoding::{DecoderOutput, explain, refuted_by};
use huffman_judge::{Cause, CauseSet};

/// The causes that remain for each text that `decoder` gets.
fn causes(texts: &[&str], decoder: impl Fn(&str) -> String) -> Vec<CauseSet> {
    let runs = Vec::from_iter(texts.iter().map(|&text| {
        let (code, got) = (make_code(&Counts::of(text.as_bytes()), false), decoder(text));
        let alone = explain(got.as_bytes(), text.as_bytes(), &code, CauseSet::empty());
        (text, code, got, alone)
    }));
    let outputs = Vec::from_iter(runs.iter().map(|(text, code, got, alone)| DecoderOutput {
        text: text.as_bytes(),
        code,
        got: Some(got.as_bytes()),
        is_ordinary: true,
        alone,
    }));
    outputs.iter().map(|output| output.explained(refuted_by(&outputs)).causes).collect()
}

#[test]
fn a_lost_entry_is_not_a_lost_last_symbol() {
    let none = CauseSet::empty();
    assert_eq!(causes(&["a gull on a buoy", "my yawl"], |text| text.replace('y', "")), [none; 2]);
    assert_eq!(causes(&["a gull on a buoy"], |text| text.replace('y', "")), [none]);
    assert_eq!(causes(&["a buoy", "a ferry", "my yawl"], |text| text.replace('y', "")), [none; 3]);
}

#[test]
fn a_last_symbol_may_be_lost_in_some_texts_only() {
    let decoder = |text: &str| text.strip_suffix('g').unwrap_or(text).to_owned();
    let expected = [Cause::LastSymbolLost.into(), CauseSet::empty()];
    assert_eq!(causes(&["a gull on a log", "my yawl"], decoder), expected);
}

#[test]
fn a_newline_that_only_one_text_gains_is_not_added_to_all() {
    let decoder = |text: &str| text.replace("boots", "boots\n");
    assert!(!causes(&["bring\nboots", "my yawl"], decoder)[0].contains(Cause::NewlineAdded));
}

#[test]
fn a_decoder_that_writes_one_text_whole_needs_no_flush() {
    let long = "a gull ".repeat(2000);
    for (written, lacks_a_flush) in [(0, true), (8192, true), (long.len(), false)] {
        let decoder = |text: &str| text[..if text == long { written } else { 0 }].to_owned();
        let causes = causes(&["my yawl", &long], decoder)[0];
        assert_eq!(causes.contains(Cause::NoOutput), lacks_a_flush, "{written}");
    }
}

#[test]
fn a_loop_on_a_code_of_one_symbol_is_not_decoding_past_the_end() {
    assert_eq!(causes(&["aaaa"], |_| "a".repeat(5000)), [CauseSet::empty()]);
}

#[test]
fn only_an_output_that_stops_at_a_buffer_is_told_to_flush() {
    let (text, none) = ("a gull ".repeat(2000), CauseSet::empty());
    let code = make_code(&Counts::of(text.as_bytes()), false);
    for (written, is_told) in [(0, false), (8192, true), (9000, false)] {
        let (text, got) = (text.as_bytes(), &text.as_bytes()[..written]);
        let alone = &explain(got, text, &code, none);
        let output = DecoderOutput { text, code: &code, got: Some(got), is_ordinary: true, alone };
        assert_eq!(output.explained(none).sentences().concat().contains("flush"), is_told);
    }
}
