//! The assignments: what students hand in for each, and how its steps are started.
//!
//! An assignment is one entry of [`FAMILIES`]. Its drivers are in the folder of its name in `drivers`.

use std::path::Path;

use huffman_judge::{Assignment, Step};

use super::source::copy_of_class;
use crate::run::{STEM, Task};

pub struct Family {
    /// For `--family`.
    pub name: &'static str,
    assignment: &'static Assignment,
    has_faulty_driver: bool,
    /// What students hand in.
    pub classes: &'static [&'static str],
    /// What students' code needs, and only the staff can supply.
    pub staff_classes: &'static [&'static str],
    pub steps: [JavaStep; 2],
}

pub struct JavaStep {
    pub step: Step,
    /// The student's class that does the work.
    pub class: &'static str,
    /// What it must have. These also tell the families apart.
    pub signatures: &'static [&'static str],
    /// The classes that can start it. The first that is there is used.
    pub mains: &'static [Main],
}

/// In `arguments` and `answers`, a word that begins with a dot is our file with that extension.
pub struct Main {
    pub class: &'static str,
    pub arguments: &'static [&'static str],
    pub answers: &'static [&'static str],
    /// Our own source of it, for when neither the staff nor the student has one.
    pub driver: Option<&'static str>,
}

/// One of our drivers that takes its files as arguments.
macro_rules! driver {
    ($folder:literal, $class:literal, $arguments:expr) => {
        Main {
            class: $class,
            arguments: &$arguments,
            answers: &[],
            driver: Some(include_str!(concat!("drivers/", $folder, "/", $class, ".java"))),
        }
    };
}

pub static FAMILIES: [Family; 6] = [
    Family {
        name: "washington",
        assignment: &Assignment::WASHINGTON,
        has_faulty_driver: false,
        classes: &["HuffmanTree", "HuffmanNode"],
        staff_classes: &[],
        steps: [
            JavaStep {
                step: Step::MakeCode,
                class: "HuffmanTree",
                signatures: &["HuffmanTree(int[] counts)", "void write(PrintStream output)"],
                mains: &[Main {
                    answers: &[".txt", ".code"],
                    ..driver!("washington", "MakeCode", [])
                }],
            },
            JavaStep {
                step: Step::Decode,
                class: "HuffmanTree",
                signatures: &[
                    "HuffmanTree(Scanner input)",
                    "void decode(BitInputStream input, PrintStream output, int eof)",
                ],
                mains: &[Main {
                    answers: &[".short", ".code", ".new"],
                    ..driver!("washington", "Decode", [])
                }],
            },
        ],
    },
    Family {
        name: "washington-no-eof",
        assignment: &Assignment::WASHINGTON_NO_EOF,
        has_faulty_driver: true,
        classes: &["HuffmanCode"],
        staff_classes: &[],
        steps: [
            SAVE_A_CODE,
            JavaStep {
                step: Step::Decode,
                class: "HuffmanCode",
                signatures: &[
                    "HuffmanCode(Scanner input)",
                    "void translate(BitInputStream input, PrintStream output)",
                ],
                mains: &[
                    compressor(&[".txt", "3", "y"]),
                    driver!("washington-no-eof", "HuffgradeTranslate", [".short", ".code", ".new"]),
                ],
            },
        ],
    },
    Family {
        name: "washington-scanner",
        assignment: &Assignment::WASHINGTON_NO_EOF,
        has_faulty_driver: true,
        classes: &["HuffmanCode"],
        staff_classes: &[],
        steps: [
            SAVE_A_CODE,
            JavaStep {
                step: Step::Decode,
                class: "HuffmanCode",
                signatures: &[
                    "HuffmanCode(Scanner input)",
                    "void translate(Scanner input, PrintStream output)",
                ],
                mains: &[driver!(
                    "washington-scanner",
                    "HuffgradeTranslate",
                    [".short", ".code", ".new"]
                )],
            },
        ],
    },
    Family {
        name: "boston",
        assignment: &Assignment::BOSTON,
        has_faulty_driver: false,
        classes: &["Huff", "Puff"],
        staff_classes: &["BinaryIn", "BinaryOut", "FileIO", "FileIOC"],
        steps: [
            JavaStep {
                step: Step::Encode,
                class: "Huff",
                signatures: &[],
                mains: &[Main { class: "Huff", arguments: &[".txt"], answers: &[], driver: None }],
            },
            JavaStep {
                step: Step::Decode,
                class: "Puff",
                signatures: &[],
                mains: &[Main { class: "Puff", arguments: &[".zip"], answers: &[], driver: None }],
            },
        ],
    },
    Family {
        name: "bellevue",
        assignment: &Assignment::BELLEVUE,
        has_faulty_driver: false,
        classes: &["HuffmanTree", "HuffmanNode"],
        staff_classes: &[],
        steps: [
            JavaStep {
                step: Step::Encode,
                class: "HuffmanTree",
                signatures: &[GET_COUNTS, TREE_OF_COUNTS, COMPRESS],
                mains: &[driver!("bellevue", "HuffgradeCompress", [".txt", ".bits"])],
            },
            JavaStep {
                step: Step::Decode,
                class: "HuffmanTree",
                signatures: &[GET_COUNTS, TREE_OF_COUNTS, COMPRESS, DECOMPRESS],
                mains: &[driver!("bellevue", "HuffgradeDecompress", [".txt", ".bits", ".new"])],
            },
        ],
    },
    Family {
        name: "hzip",
        assignment: &Assignment::HZIP,
        has_faulty_driver: false,
        classes: &["HuffmanEncode", "HuffmanDecode"],
        staff_classes: &[],
        steps: [
            JavaStep {
                step: Step::Encode,
                class: "HuffmanEncode",
                signatures: &[
                    "HuffmanEncode(String textFile)",
                    "void encodeByteStream()",
                    "void writeToFile(String encodedFile)",
                ],
                mains: &[driver!("hzip", "HuffgradeEncode", [".txt", ".hzip"])],
            },
            JavaStep {
                step: Step::Decode,
                class: "HuffmanDecode",
                signatures: &[
                    "HuffmanDecode(String encodedFile)",
                    "void readFromFile(String outputFile)",
                ],
                mains: &[driver!("hzip", "HuffgradeDecode", [".hzip", ".new"])],
            },
        ],
    },
];

const SAVE_A_CODE: JavaStep = JavaStep {
    step: Step::MakeCode,
    class: "HuffmanCode",
    signatures: &["HuffmanCode(int[] counts)", "void save(PrintStream output)"],
    mains: &[
        compressor(&[".txt", "1"]),
        driver!("washington-no-eof", "HuffgradeSave", [".txt", ".code"]),
    ],
};
const GET_COUNTS: &str =
    "static Map<Character, Integer> HuffmanNode.getCounts(FileInputStream input)";
const TREE_OF_COUNTS: &str = "HuffmanTree(Map<Character, Integer> counts)";
const COMPRESS: &str = "StringBuilder compress(InputStream input)";
const DECOMPRESS: &str = "StringBuilder decompress(StringBuilder bits)";

/// The course's own driver, which has a menu for all the steps.
const fn compressor(answers: &'static [&'static str]) -> Main {
    Main { class: "HuffmanCompressor", arguments: &[], answers, driver: None }
}

/// Our own sources of the classes that read and write a format's bits.
pub fn bit_streams(assignment: &'static Assignment) -> &'static [(&'static str, &'static str)] {
    const OUTPUT: &str = include_str!("drivers/washington/BitOutputStream.java");
    const INPUT: &str = include_str!("drivers/washington/BitInputStream.java");
    const NO_EOF_INPUT: &str = include_str!("drivers/washington-no-eof/BitInputStream.java");
    match (assignment.has_code_file(), assignment.has_eof) {
        (true, true) => &[("BitInputStream", INPUT), ("BitOutputStream", OUTPUT)],
        (true, false) => &[("BitInputStream", NO_EOF_INPUT), ("BitOutputStream", OUTPUT)],
        (false, _) => &[],
    }
}

impl Family {
    pub fn named(name: &str) -> Option<&'static Family> {
        FAMILIES.iter().find(|family| family.name == name)
    }

    /// `no_eof` says that `MakeCode` is an edition without the EOF.
    pub fn task(&self, no_eof: bool, wanted: &[Step]) -> Task {
        let is_other_edition = no_eof && self.assignment == &Assignment::WASHINGTON;
        let assignment =
            if is_other_edition { Assignment::washington(false) } else { self.assignment };
        let steps = self.steps.iter().map(|own| own.step).filter(|step| wanted.contains(step));
        let (family, has_faulty_driver) = (Some(self.name), self.has_faulty_driver);
        Task { family, has_faulty_driver, ..Task::new(assignment, steps.collect()) }
    }

    /// The classes that students hand in, without those that only other steps than `wanted` need.
    pub fn classes_for(&self, wanted: &[Step]) -> impl Iterator<Item = &'static str> {
        let is_needed = move |class: &&str| {
            let is_a_steps = self.steps.iter().any(|step| step.class == *class);
            let mut graded = self.steps.iter().filter(|step| wanted.contains(&step.step));
            graded.any(|step| step.class == *class || !is_a_steps)
        };
        self.classes.iter().copied().filter(is_needed)
    }

    pub fn mains(&self) -> impl Iterator<Item = &'static Main> {
        self.steps.iter().flat_map(|step| step.mains)
    }

    /// Whether a class is the course's, and so never the student's own work.
    pub fn is_supplied(&self, class: &str) -> bool {
        let is_driver =
            self.mains().any(|main| main.class == class) && !self.classes.contains(&class);
        let is_stream = bit_streams(self.assignment).iter().any(|(stream, _)| *stream == class);
        is_driver || is_stream || self.staff_classes.contains(&class)
    }
}

/// Whether a file is the source of a class that some assignment asks for.
pub fn is_asked_for(path: &Path) -> bool {
    let mut classes = FAMILIES.iter().flat_map(|family| family.classes);
    classes.any(|class| copy_of_class(path, class).is_some())
}

pub fn filled(word: &str) -> String {
    if word.starts_with('.') { format!("{STEM}{word}") } else { word.into() }
}
