//! The assignments in a student's words, and the files that the tools write for a text.

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short::{self, Dialect};
use huffman_core::format::{hzip, zip};
use huffman_core::{Code, Counts, Options, Result, TieRule};
use huffman_judge::Rules;
use huffview::Subject;

/// What an assignment decides.
pub struct Assignment {
    /// How the page offers it.
    pub words: &'static str,
    pub(crate) with_eof: bool,
    rule: TieRule,
}

/// In the order in which the page offers them.
pub static ASSIGNMENTS: [Assignment; 6] = [
    Assignment {
        words: "Washington, with an EOF (.code and .short)",
        with_eof: true,
        rule: TieRule::Java,
    },
    Assignment {
        words: "Washington, with no EOF (.code and .short)",
        with_eof: false,
        rule: TieRule::Java,
    },
    Assignment {
        words: "Boston College, as the handout says (.zip)",
        with_eof: false,
        rule: TieRule::Fifo,
    },
    Assignment {
        words: "Boston College, as Huff.jar does it (.zip)",
        with_eof: false,
        rule: TieRule::Jar,
    },
    Assignment {
        words: "Bellevue College (a string of 0 and 1)",
        with_eof: true,
        rule: TieRule::Java,
    },
    Assignment {
        words: "HuffmanEncode and HuffmanDecode (.hzip)",
        with_eof: false,
        rule: TieRule::Java,
    },
];

impl Assignment {
    pub(crate) fn subject(&self, name: &str, text: &[u8]) -> Subject {
        Subject::built(name, Counts::of(text), self.rule, self.with_eof)
    }

    /// What `makecode` makes of the text.
    pub(crate) fn code(&self, text: &[u8]) -> Code {
        short::make_code(&Counts::of(text), self.with_eof)
    }

    /// Only the jars insist on one tie rule.
    pub(crate) fn rules(&self) -> Rules {
        let mut rules = Rules::default();
        rules.ties = Some(self.rule).filter(|&rule| rule == TieRule::Jar);
        rules
    }

    /// The jars' rule if that was chosen, and else the handout's.
    pub(crate) fn zip_rule(&self) -> TieRule {
        if self.rule == TieRule::Jar { TieRule::Jar } else { TieRule::Fifo }
    }

    /// The file with this extension. Any other than the four formats' gives the bit string.
    pub(crate) fn file(&self, extension: &str, text: &[u8]) -> Result<Vec<u8>> {
        let (code, options) = (self.code(text), &Options::default());
        match extension {
            "code" => Ok(code_file::to_string(&code, LineEnding::Lf).into()),
            "short" => short::encode(&code, Dialect::of(&code), text, options),
            "zip" => zip::compress(text, self.zip_rule(), options),
            "hzip" => Ok(hzip::compress(text, options)),
            _ => {
                let mut bits = Vec::new();
                huffview::bits::write(&self.subject("", text), text, false, &mut bits)
                    .map(|()| bits)
            }
        }
    }
}
