//! What each assignment asks for. The grader and the page both read it from here.

use huffman_core::{Code, TieRule};
use serde::Serialize;

use crate::{FileKind, Rules};

/// One assignment, or one edition of it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Assignment {
    /// How a link or a flag names it.
    pub name: &'static str,
    /// How a student knows it, with its files in brackets.
    pub words: &'static str,
    /// What its encoder writes.
    pub encoded: FileKind<'static>,
    /// Whether our code for a text has an EOF.
    pub has_eof: bool,
    /// The rule by which our tree for a text is built.
    pub tie_rule: TieRule,
    /// What a whole solution can do.
    pub steps: &'static [Step],
}

/// One job of a student's program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    /// A text in, a `.code` file out.
    MakeCode,
    /// A text in, an encoded file out.
    Encode,
    /// An encoded file in, the text out.
    Decode,
}

impl Step {
    /// In the order in which they run.
    pub const ALL: [Step; 3] = [Step::MakeCode, Step::Encode, Step::Decode];

    pub fn named(name: &str) -> Option<Step> {
        Step::ALL.into_iter().find(|step| step.name() == name)
    }

    /// Its name in flags, recipes and reports.
    pub fn name(self) -> &'static str {
        match self {
            Step::MakeCode => "makecode",
            Step::Encode => "encode",
            Step::Decode => "decode",
        }
    }
}

impl std::fmt::Display for Step {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}

/// Those whose bytes we know, in the order in which the page offers them.
pub static ASSIGNMENTS: [Assignment; 6] = [
    Assignment::WASHINGTON,
    Assignment::WASHINGTON_NO_EOF,
    Assignment::BOSTON,
    Assignment::BOSTON_JAR,
    Assignment::BELLEVUE,
    Assignment::HZIP,
];

impl Assignment {
    pub const WASHINGTON: Assignment = Assignment {
        name: "washington",
        words: "Washington, with an EOF (.code and .short)",
        encoded: FileKind::Short { name: "The file", code: None },
        has_eof: true,
        tie_rule: TieRule::Java,
        steps: &Step::ALL,
    };
    pub const WASHINGTON_NO_EOF: Assignment = Assignment {
        name: "washington-no-eof",
        words: "Washington, with no EOF (.code and .short)",
        has_eof: false,
        ..Self::WASHINGTON
    };
    pub const BOSTON: Assignment = Assignment {
        name: "boston",
        words: "Boston College, as the handout says (.zip)",
        encoded: FileKind::Zip,
        has_eof: false,
        tie_rule: TieRule::Fifo,
        steps: &[Step::Encode, Step::Decode],
    };
    pub const BOSTON_JAR: Assignment = Assignment {
        name: "boston-jar",
        words: "Boston College, as Huff.jar does it (.zip)",
        tie_rule: TieRule::Jar,
        ..Self::BOSTON
    };
    pub const BELLEVUE: Assignment = Assignment {
        name: "bellevue",
        words: "Bellevue College (a string of 0 and 1)",
        encoded: FileKind::BitString,
        has_eof: true,
        tie_rule: TieRule::Java,
        steps: &[Step::Encode, Step::Decode],
    };
    pub const HZIP: Assignment = Assignment {
        name: "hzip",
        words: "HuffmanEncode and HuffmanDecode (.hzip)",
        encoded: FileKind::Hzip,
        has_eof: false,
        ..Self::BELLEVUE
    };
    pub const OWN_FORMAT: Assignment = Assignment {
        name: "own",
        words: "Any other course (a format of its own)",
        encoded: FileKind::Own { first_size: None },
        ..Self::HZIP
    };

    pub fn washington(with_eof: bool) -> &'static Assignment {
        if with_eof { &Assignment::WASHINGTON } else { &Assignment::WASHINGTON_NO_EOF }
    }

    /// Its words without the files.
    pub fn title(&self) -> &'static str {
        self.words.split(" (").next().unwrap_or(self.words)
    }

    /// Whether the code is kept in a file of its own.
    pub fn has_code_file(&self) -> bool {
        self.steps.contains(&Step::MakeCode)
    }

    /// Whether we can read and write its encoded files. If not, only a round trip shows that one is right.
    pub fn has_known_format(&self) -> bool {
        !matches!(self.encoded, FileKind::Own { .. })
    }

    /// Whether its decoder builds the tree from the text again, and so reads only its own encoder's bits.
    pub fn decodes_from_counts(&self) -> bool {
        self.encoded == FileKind::BitString
    }

    /// What passes unless staff say otherwise. Only the jars insist on one tie rule.
    pub fn rules(&self) -> Rules {
        Rules { ties: Some(self.tie_rule).filter(|&rule| rule == TieRule::Jar), ..Rules::default() }
    }

    /// What the output of `step` is judged as. A `.short` file is read with `code`.
    pub fn kind<'a>(&self, step: Step, code: &'a Code) -> FileKind<'a> {
        match (step, self.encoded) {
            (Step::MakeCode, _) => FileKind::Code,
            (Step::Encode, FileKind::Short { name, .. }) => {
                FileKind::Short { name, code: Some(code) }
            }
            (Step::Encode, encoded) => encoded,
            (Step::Decode, _) => FileKind::Decoded,
        }
    }

    pub fn extension(&self, step: Step) -> &'static str {
        match self.kind(step, &Code::default()) {
            FileKind::Code => "code",
            FileKind::Short { .. } => "short",
            FileKind::Zip => "zip",
            FileKind::Hzip => "hzip",
            FileKind::BitString => "bits",
            FileKind::Own { .. } => "huf",
            FileKind::Decoded => "new",
        }
    }
}
