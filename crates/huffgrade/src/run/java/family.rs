//! The ways in which the courses' programs are started.

use std::path::Path;

use crate::find::names::{copy_number, folded};
use crate::run::task::{FileFormat, STEM, Step, Task};

pub struct Family {
    format: FileFormat,
    has_faulty_driver: bool,
    pub mains: [Main; 2],
}

/// In `argument` and `answers`, a word that begins with a dot is our file with that extension.
pub struct Main {
    pub step: Step,
    pub class: &'static str,
    pub argument: Option<&'static str>,
    pub answers: &'static [&'static str],
}

pub static FAMILIES: [Family; 3] = [
    Family {
        format: FileFormat::Short,
        has_faulty_driver: false,
        mains: [
            Main {
                step: Step::MakeCode,
                class: "MakeCode",
                argument: None,
                answers: &[".txt", ".code"],
            },
            Main {
                step: Step::Decode,
                class: "Decode",
                argument: None,
                answers: &[".short", ".code", ".new"],
            },
        ],
    },
    Family {
        format: FileFormat::ShortNoEof,
        has_faulty_driver: true,
        mains: [
            Main {
                step: Step::MakeCode,
                class: "HuffmanCompressor",
                argument: None,
                answers: &[".txt", "1"],
            },
            Main {
                step: Step::Decode,
                class: "HuffmanCompressor",
                argument: None,
                answers: &[".txt", "3", "y"],
            },
        ],
    },
    Family {
        format: FileFormat::Zip,
        has_faulty_driver: false,
        mains: [
            Main { step: Step::Encode, class: "Huff", argument: Some(".txt"), answers: &[] },
            Main { step: Step::Decode, class: "Puff", argument: Some(".zip"), answers: &[] },
        ],
    },
];

impl Family {
    /// `no_eof` says that `MakeCode` is an edition without the EOF.
    pub fn task(&self, no_eof: bool) -> Task {
        let format = if no_eof && self.format == FileFormat::Short {
            FileFormat::ShortNoEof
        } else {
            self.format
        };
        let steps = self.mains.iter().map(|main| main.step).collect();
        Task { assignment: None, format, steps, has_faulty_driver: self.has_faulty_driver }
    }
}

/// Whether a file is the source of a class that some assignment asks for.
pub fn is_asked_for(path: &Path) -> bool {
    let classes = FAMILIES.iter().flat_map(|family| &family.mains).map(|main| main.class);
    let mut names = classes.map(|class| format!("{}.java", class.to_lowercase()));
    names.any(|name| copy_number(&folded(path), &name).is_some())
}

pub fn filled(word: &str) -> String {
    if word.starts_with('.') { format!("{STEM}{word}") } else { word.into() }
}
