//! One `.code` file against one reference.

use std::collections::BTreeMap;

use huffman_core::format::code_file;
use huffman_core::format::short::give_lone_byte_a_bit;
use huffman_core::inspect::Listing;
use huffman_core::{Code, Error, symbol_name};

use crate::symbols::{SHOWN_SYMBOLS, list, only_in};
use crate::{Difference, JudgedFile, Judgement, Reference, Verdict};

const SAME_CODE: &str = "Every symbol has the reference's code; the file differs only in form.";
const SAME_LENGTHS: &str = "This is another prefix code with the reference's lengths.";
const OTHER_LENGTHS: &str =
    "This prefix code has other lengths than the reference, and there is no text to cost it.";

impl JudgedFile {
    pub fn of_code(bytes: Vec<u8>, reference: &Reference) -> JudgedFile {
        // A caller may have read only the start of so long a file, and that must not be judged.
        if bytes.len() > code_file::MAX_BYTES {
            return JudgedFile::unreadable(Error::CodeFileTooLarge { limit: code_file::MAX_BYTES });
        }
        let listing = match Listing::parse(&bytes) {
            Ok(listing) => listing,
            Err(error) => {
                return JudgedFile { bytes: Some(bytes), ..JudgedFile::unreadable(error) };
            }
        };
        let code = listing.to_code().map(give_lone_byte_a_bit);
        let mut judgement = match &code {
            _ if bytes == reference.bytes => Judgement::identical(),
            Ok(code) if *code == reference.code => Judgement::new(Verdict::SameCode, SAME_CODE),
            Ok(code) => judge_other_code(code, reference),
            Err(error) => {
                Judgement::new(Verdict::Invalid, format!("The file is not a prefix code: {error}."))
            }
        };
        if judgement.verdict > Verdict::SameCode {
            note_differences(&mut judgement, &listing, &reference.code);
        }
        let (bytes, listing, code) = (Some(bytes), Some(listing), code.ok());
        JudgedFile { bytes, listing, code, ..JudgedFile::absent(judgement) }
    }
}

fn judge_other_code(code: &Code, reference: &Reference) -> Judgement {
    let needed = reference.needed();
    let lacking = only_in(needed, code);
    if !lacking.is_empty() {
        let detail = format!("A needed symbol has no code: {}.", list(&lacking));
        return Judgement::new(Verdict::Invalid, detail);
    }
    let same_lengths =
        needed.iter().all(|(symbol, ours)| code.get(symbol).map(|it| it.len()) == Some(ours.len()));
    match reference.text.as_ref().and_then(|text| text.cost(code).zip(text.cost(&text.best))) {
        Some((bits, least)) => Judgement::of_cost(bits, least),
        None if same_lengths => Judgement::new(Verdict::Optimal, SAME_LENGTHS),
        None => Judgement::new(Verdict::Different, OTHER_LENGTHS),
    }
}

fn note_differences(judgement: &mut Judgement, listing: &Listing, expected: &Code) {
    let mut found: BTreeMap<_, _> = expected.iter().map(|(symbol, _)| (symbol, None)).collect();
    found.extend(listing.entries.iter().map(|entry| (entry.symbol, Some(entry))));
    found.retain(|&symbol, entry| entry.map(|entry| entry.codeword) != expected.get(symbol));
    judgement.differing_symbols = found.len();
    let shown = found.into_iter().take(SHOWN_SYMBOLS).map(|(symbol, entry)| Difference {
        symbol,
        character: symbol_name(symbol),
        expected: expected.get(symbol).map(|codeword| codeword.to_string()),
        actual: entry.map(|entry| entry.codeword.to_string()),
        line: entry.map(|entry| entry.line),
    });
    judgement.differences = shown.collect();
}
