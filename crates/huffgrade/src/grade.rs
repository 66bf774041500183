//! One file against one reference.

use std::collections::BTreeMap;

use huffman_cli::terminal::counted;
use huffman_core::format::code_file::Listing;
use huffman_core::format::short::give_lone_byte_a_bit;
use huffman_core::{Code, Symbol, symbol_name};
use serde::Serialize;

use crate::cause::Cause;
use crate::reference::Reference;
use crate::verdict::Verdict;
use crate::{form, mistakes};

const SHOWN_SYMBOLS: usize = 5;

#[derive(Serialize)]
pub struct Grade {
    pub verdict: Verdict,
    pub causes: Vec<Cause>,
    /// The verdict in a sentence, with its particulars.
    pub detail: String,
    /// Whether the code differs for a reason that none of the causes gives.
    pub unexplained: bool,
    /// How much longer the encoded text is than it need be.
    pub extra_bits: Option<u128>,
    pub differing_symbols: usize,
    /// The first few of those.
    pub differences: Vec<Difference>,
}

#[derive(Serialize)]
pub struct Difference {
    pub symbol: Symbol,
    pub character: String,
    pub expected: Option<String>,
    pub actual: Option<String>,
    /// Where the submitted file lists the symbol.
    pub line: Option<usize>,
}

impl Grade {
    pub fn plain(verdict: Verdict, detail: impl Into<String>) -> Grade {
        let (causes, differences, detail) = (Vec::new(), Vec::new(), detail.into());
        Grade {
            verdict,
            causes,
            detail,
            unexplained: false,
            extra_bits: None,
            differing_symbols: 0,
            differences,
        }
    }

    pub fn unreadable(why: impl std::fmt::Display) -> Grade {
        Grade::plain(Verdict::Invalid, format!("The file cannot be read: {why}."))
    }

    /// The grade of a file, and its code if it holds one.
    pub fn of(bytes: &[u8], reference: &Reference) -> (Grade, Option<Code>) {
        if bytes == reference.bytes {
            return (
                Grade::plain(Verdict::Identical, "The file has the reference's bytes."),
                Some(reference.code.clone()),
            );
        }
        let listing = match Listing::parse(bytes) {
            Ok(listing) => listing,
            Err(error) => return (Grade::unreadable(error), None),
        };
        let code = listing.to_code().map(give_lone_byte_a_bit);
        let same_code = code.as_ref().is_ok_and(|code| *code == reference.code);
        let mut grade = match &code {
            Ok(_) if same_code => Grade::plain(
                Verdict::SameCode,
                "Every symbol has the reference's code; the file differs only in form.",
            ),
            Ok(code) => Grade::of_other_code(code, reference).with_causes(code, reference),
            Err(error) => {
                Grade::plain(Verdict::Invalid, format!("The file is not a prefix code: {error}."))
            }
        };
        if code.is_ok() {
            let mirrored = grade.causes.contains(&Cause::Mirrored);
            grade.causes.extend(form::causes(&listing, &reference.listing, same_code, mirrored));
        }
        if !same_code {
            grade.note_differences(&listing, &reference.code);
        }
        (grade, code.ok())
    }

    fn of_other_code(code: &Code, reference: &Reference) -> Grade {
        let needed = reference.text.as_ref().map_or(&reference.code, |text| &text.best);
        let lacking: Vec<_> = needed
            .iter()
            .map(|(symbol, _)| symbol)
            .filter(|&symbol| code.get(symbol).is_none())
            .collect();
        if !lacking.is_empty() {
            let shown = lacking
                .iter()
                .take(SHOWN_SYMBOLS)
                .map(|&symbol| format!("{symbol} ({})", symbol_name(symbol)));
            let more = (lacking.len() > SHOWN_SYMBOLS)
                .then(|| format!("and {} more", lacking.len() - SHOWN_SYMBOLS));
            let list = shown.chain(more).collect::<Vec<_>>().join(", ");
            return Grade::plain(Verdict::Invalid, format!("A needed symbol has no code: {list}."));
        }
        let same_lengths = needed.iter().all(|(symbol, ours)| {
            code.get(symbol).is_some_and(|theirs| theirs.len() == ours.len())
        });
        match reference.text.as_ref().and_then(|text| text.cost(code).zip(text.cost(&text.best))) {
            Some((bits, least)) if bits <= least => Grade {
                extra_bits: Some(0),
                ..Grade::plain(
                    Verdict::Optimal,
                    "This is another prefix code that is as short for the text.",
                )
            },
            Some((bits, least)) => {
                let extra = bits - least;
                let detail = format!(
                    "The text takes {bits} bits with this code, {} more than the {least} that it needs.",
                    counted(extra as u64, "bit")
                );
                Grade { extra_bits: Some(extra), ..Grade::plain(Verdict::Suboptimal, detail) }
            }
            None if same_lengths => Grade::plain(
                Verdict::Optimal,
                "This is another prefix code with the reference's lengths.",
            ),
            None => Grade::plain(
                Verdict::Different,
                "This prefix code has other lengths than the reference, and there is no text to cost it.",
            ),
        }
    }

    fn with_causes(mut self, code: &Code, reference: &Reference) -> Grade {
        let from_text = reference.text.as_ref().and_then(|text| text.mistakes.explain(code));
        match from_text
            .into_iter()
            .chain(mistakes::explain_from_reference(&reference.code, code))
            .min_by_key(Vec::len)
        {
            Some(causes) if causes.is_empty() => {
                self.detail += " It is the code that the text gives, and the reference is not."
            }
            Some(causes) => self.causes = causes,
            None if self.verdict == Verdict::Optimal => self.causes = vec![Cause::OtherTies],
            None => self.unexplained = true,
        }
        self
    }

    fn note_differences(&mut self, listing: &Listing, expected: &Code) {
        let mut found: BTreeMap<_, _> = expected.iter().map(|(symbol, _)| (symbol, None)).collect();
        found.extend(listing.entries.iter().map(|entry| (entry.symbol, Some(entry))));
        found.retain(|&symbol, entry| entry.map(|entry| entry.codeword) != expected.get(symbol));
        self.differing_symbols = found.len();
        let shown = found.into_iter().take(SHOWN_SYMBOLS).map(|(symbol, entry)| Difference {
            symbol,
            character: symbol_name(symbol),
            expected: expected.get(symbol).map(|codeword| codeword.to_string()),
            actual: entry.map(|entry| entry.codeword.to_string()),
            line: entry.map(|entry| entry.line),
        });
        self.differences = shown.collect();
    }
}
