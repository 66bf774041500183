//! A file that the student has given to the page.

use huffman_core::Code;
use huffman_core::format::{Format, code_file, sniff};
use huffman_judge::WrongTree;

const SNIFFED_BYTES: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Text,
    Code,
    Short,
    Zip,
    Hzip,
    BitString,
    /// What a decoder wrote.
    Decoded,
    /// A source or a compiled class, which the page does not run.
    Program,
    /// An ordinary zip or gzip file.
    Archive,
    /// Nothing says what it is for, so it is not used until the student says.
    Other,
}

#[derive(Clone)]
pub struct Dropped {
    /// With the folders that it was dropped in. Safe to print.
    pub name: String,
    pub kind: Kind,
    pub bytes: Vec<u8>,
}

impl Kind {
    pub fn of_extension(extension: &str) -> Kind {
        match extension {
            "txt" => Kind::Text,
            "code" => Kind::Code,
            "short" => Kind::Short,
            "zip" => Kind::Zip,
            "hzip" | "huff" => Kind::Hzip,
            "bits" => Kind::BitString,
            "new" => Kind::Decoded,
            "java" | "class" | "jar" | "c" | "cc" | "cpp" | "h" | "o" | "py" | "pyc" => {
                Kind::Program
            }
            _ => Kind::Other,
        }
    }
}

impl Dropped {
    /// The name tells its kind where it can, since the damage may be in the first bytes.
    pub fn new(name: &str, bytes: Vec<u8>) -> Dropped {
        let lower = name.to_lowercase();
        // Editors and browsers add `.txt` to what they save.
        let named = match (kind_in(&lower), lower.strip_suffix(".txt").map(kind_in)) {
            (_, Some(inner @ (Kind::Code | Kind::Decoded | Kind::BitString))) => inner,
            (outer, _) => outer,
        };
        let kind = match (named, sniff(&bytes[..bytes.len().min(SNIFFED_BYTES)])) {
            (Kind::Zip | Kind::Hzip | Kind::Other, Format::Pkzip | Format::Gzip) => Kind::Archive,
            (Kind::Hzip | Kind::Other, Format::Zip) => Kind::Zip,
            (Kind::Hzip, found) if found != Format::Hzip && lower.ends_with(".huff") => Kind::Other,
            (Kind::Other, Format::CodeFile) => Kind::Code,
            (named, _) => named,
        };
        Dropped { name: huffman_words::printable(name.as_bytes()), kind, bytes }
    }

    pub fn folder(&self) -> &str {
        self.name.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    pub fn own_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    /// Its own name without its extension, and without any of ours before that.
    pub fn stem(&self) -> &str {
        let name = self.own_name();
        let mut stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        while !matches!(kind_in(&stem.to_lowercase()), Kind::Other | Kind::Program) {
            stem = stem.rsplit_once('.').map_or("", |(stem, _)| stem);
        }
        stem
    }

    pub fn has_stem_of(&self, other: &Dropped) -> bool {
        self.stem().to_lowercase() == other.stem().to_lowercase()
    }

    /// Its code, if it has one that is small enough to draw.
    pub fn drawable_code(&self) -> Option<Code> {
        code_file::parse(&self.bytes).ok().filter(|code| code.len() <= WrongTree::MAX_LEAVES)
    }

    /// What a file that is not used was taken for.
    pub fn what_it_seems(&self) -> &'static str {
        if self.kind == Kind::Archive {
            "an ordinary archive. Unpack it, and add the files in it"
        } else {
            "a file of no assignment, since a text's name ends in .txt"
        }
    }
}

fn kind_in(name: &str) -> Kind {
    name.rsplit_once('.').map_or(Kind::Other, |(_, extension)| Kind::of_extension(extension))
}
