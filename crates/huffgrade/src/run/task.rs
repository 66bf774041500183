//! What a class is asked for, and what its files are called.

use huffman_core::Code;
use huffman_judge::FileKind;
use serde::{Deserialize, Serialize};

/// Every file has this stem, because some programs have it built in.
pub const STEM: &str = "hamlet";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FileFormat {
    Short,
    ShortNoEof,
    Zip,
    Hzip,
    /// Any that the student likes, so only their own decoder can read it.
    Own,
    /// A string of 0 and 1 that only its own program can read.
    #[serde(skip)]
    BitString,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[value(rename_all = "lower")]
pub enum Step {
    MakeCode,
    Encode,
    Decode,
}

/// This decides the rows that each student gets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Task {
    /// The name of its Java family. A recipe has none.
    pub assignment: Option<&'static str>,
    pub format: FileFormat,
    pub steps: Vec<Step>,
    /// Whether it is one that `HuffmanCompressor` drives, whose faults are not the student's.
    pub has_faulty_driver: bool,
}

impl Step {
    pub const ALL: [Step; 3] = [Step::MakeCode, Step::Encode, Step::Decode];

    pub fn name(self) -> &'static str {
        match self {
            Step::MakeCode => "makecode",
            Step::Encode => "encode",
            Step::Decode => "decode",
        }
    }
}

impl FileFormat {
    pub fn has_code_file(self) -> bool {
        matches!(self, FileFormat::Short | FileFormat::ShortNoEof)
    }

    /// Whether our own code for a text has an EOF.
    pub fn has_eof(self) -> bool {
        matches!(self, FileFormat::Short | FileFormat::BitString)
    }

    /// What the judge is to take the output of `step` for. A `.short` file is read with `code`.
    pub fn kind(self, step: Step, code: &Code) -> FileKind<'_> {
        match (step, self) {
            (Step::MakeCode, _) => FileKind::Code,
            (Step::Decode, _) => FileKind::Decoded,
            (Step::Encode, FileFormat::Zip) => FileKind::Zip,
            (Step::Encode, FileFormat::Hzip) => FileKind::Hzip,
            (Step::Encode, FileFormat::BitString) => FileKind::BitString,
            (Step::Encode, FileFormat::Own) => FileKind::Own { first_size: None },
            (Step::Encode, _) => FileKind::Short { name: "The file", code: Some(code) },
        }
    }

    /// The extension of what `step` writes.
    pub fn extension(self, step: Step) -> &'static str {
        match (step, self) {
            (Step::MakeCode, _) => "code",
            (Step::Decode, _) => "new",
            (Step::Encode, FileFormat::Zip) => "zip",
            (Step::Encode, FileFormat::Hzip) => "hzip",
            (Step::Encode, FileFormat::BitString) => "bits",
            (Step::Encode, FileFormat::Own) => "huf",
            (Step::Encode, _) => "short",
        }
    }

    pub fn file_name(self, step: Step) -> String {
        format!("{STEM}.{}", self.extension(step))
    }
}

pub fn text_name() -> String {
    format!("{STEM}.txt")
}
