//! How close a file is to the reference.

use huffman_core::{Code, Counts, Symbol, TieRule};
use huffman_words::counted;
use serde::{Serialize, Serializer};

/// From best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// The reference's bytes
    Identical,
    /// Every symbol has the reference's code
    SameCode,
    /// Another prefix code that is as short
    Optimal,
    /// A code for every needed symbol that makes the text longer
    Suboptimal,
    /// Other lengths with no text to cost them, or another text from a decoder
    Different,
    /// Unreadable, or no code for the text
    Invalid,
    /// No such file
    #[default]
    Missing,
}

impl Verdict {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Identical => "identical",
            Verdict::SameCode => "same-code",
            Verdict::Optimal => "optimal",
            Verdict::Suboptimal => "suboptimal",
            Verdict::Different => "different",
            Verdict::Invalid => "invalid",
            Verdict::Missing => "missing",
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// A verdict with its particulars.
#[derive(Clone, Default, Serialize)]
pub struct Judgement {
    pub verdict: Verdict,
    /// The verdict in a sentence, with its particulars.
    pub detail: String,
    /// How much longer the encoded text is than it need be.
    pub extra_bits: Option<u128>,
    /// How many symbols do not have the reference's code.
    pub differing_symbols: usize,
    /// The first few of those.
    pub differences: Vec<Difference>,
}

/// A symbol that does not have the reference's code.
#[derive(Clone, Serialize)]
pub struct Difference {
    pub symbol: Symbol,
    /// Its name.
    pub character: String,
    /// Its code in the reference.
    pub expected: Option<String>,
    /// Its code in the file.
    pub actual: Option<String>,
    /// Where the submitted file lists the symbol.
    pub line: Option<usize>,
}

impl Judgement {
    pub fn new(verdict: Verdict, detail: impl Into<String>) -> Judgement {
        Judgement { verdict, detail: detail.into(), ..Judgement::default() }
    }

    /// For a file that is the reference, byte for byte.
    pub fn identical() -> Judgement {
        Judgement::new(Verdict::Identical, "The file has the reference's bytes.")
    }

    /// The verdict on another code for a text with these counts and no EOF.
    pub(crate) fn of_code(code: &Code, counts: &Counts) -> Judgement {
        Judgement::of_cost(code.cost(counts).unwrap_or(0), least_bits(counts))
    }

    /// The verdict on another code for a text that takes `bits` with it, and `least` at best.
    pub fn of_cost(bits: u128, least: u128) -> Judgement {
        let extra = bits.saturating_sub(least);
        let more = counted(extra as u64, "bit");
        let (verdict, detail) = match extra {
            0 => (
                Verdict::Optimal,
                "This is another prefix code that is as short for the text.".into(),
            ),
            _ => (
                Verdict::Suboptimal,
                format!(
                    "The text takes {bits} bits with this code, {more} more than the {least} that it needs."
                ),
            ),
        };
        Judgement { extra_bits: Some(extra), ..Judgement::new(verdict, detail) }
    }
}

/// The length of a text under an optimal code.
pub fn least_bits(counts: &Counts) -> u128 {
    Code::from_counts(counts, TieRule::Java).cost(counts).unwrap_or(0)
}
