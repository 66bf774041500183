//! The assignments in a student's words, and the files that the tools write for a text.

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short::{self, Dialect};
use huffman_core::format::{hzip, zip};
use huffman_core::{Code, Counts, Options, Result, TieRule};
use huffman_judge::Rules;
use huffview::Subject;

use crate::dropped::Kind;

/// What an assignment decides.
#[derive(PartialEq)]
pub struct Assignment {
    /// How the page offers it.
    pub words: &'static str,
    /// How a link names it.
    pub name: &'static str,
    pub(crate) with_eof: bool,
    rule: TieRule,
    /// What its encoder writes.
    encoded: Kind,
}

/// In the order in which the page offers them.
pub static ASSIGNMENTS: [Assignment; 6] = [
    Assignment {
        words: "Washington, with an EOF (.code and .short)",
        name: "washington",
        with_eof: true,
        rule: TieRule::Java,
        encoded: Kind::Short,
    },
    Assignment {
        words: "Washington, with no EOF (.code and .short)",
        name: "washington-no-eof",
        with_eof: false,
        rule: TieRule::Java,
        encoded: Kind::Short,
    },
    Assignment {
        words: "Boston College, as the handout says (.zip)",
        name: "boston",
        with_eof: false,
        rule: TieRule::Fifo,
        encoded: Kind::Zip,
    },
    Assignment {
        words: "Boston College, as Huff.jar does it (.zip)",
        name: "boston-jar",
        with_eof: false,
        rule: TieRule::Jar,
        encoded: Kind::Zip,
    },
    Assignment {
        words: "Bellevue College (a string of 0 and 1)",
        name: "bellevue",
        with_eof: true,
        rule: TieRule::Java,
        encoded: Kind::BitString,
    },
    Assignment {
        words: "HuffmanEncode and HuffmanDecode (.hzip)",
        name: "hzip",
        with_eof: false,
        rule: TieRule::Java,
        encoded: Kind::Hzip,
    },
];

impl Assignment {
    /// Its words without the files.
    pub(crate) fn title(&self) -> &'static str {
        self.words.split(" (").next().unwrap_or(self.words)
    }

    /// Whether its programs write files of this kind.
    pub(crate) fn has(&self, kind: Kind) -> bool {
        kind == self.encoded
            || kind == Kind::Decoded
            || (kind == Kind::Code && self.encoded == Kind::Short)
    }

    pub(crate) fn subject(&self, name: &str, counts: Counts) -> Subject {
        Subject::built(name, counts, self.rule, self.with_eof)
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

    /// The size of what its encoder writes. A bit string is no file.
    pub(crate) fn encoded_bytes(&self, text: &[u8]) -> Option<u64> {
        let kind = Some(self.encoded).filter(|&kind| kind != Kind::BitString)?;
        Some(self.file(kind, text).ok()?.len() as u64)
    }

    /// Any kind other than the four formats' gives the bit string.
    pub(crate) fn file(&self, kind: Kind, text: &[u8]) -> Result<Vec<u8>> {
        let (code, options) = (self.code(text), &Options::default());
        match kind {
            Kind::Code => Ok(code_file::to_string(&code, LineEnding::Lf).into()),
            Kind::Short => short::encode(&code, Dialect::of(&code), text, options),
            Kind::Zip => zip::compress(text, self.rules().zip_rule(), options),
            Kind::Hzip => Ok(hzip::compress(text, options)),
            _ => {
                let (subject, mut bits) = (self.subject("", Counts::of(text)), Vec::new());
                huffview::bits::write(&subject, text, false, &mut bits).map(|()| bits)
            }
        }
    }
}
