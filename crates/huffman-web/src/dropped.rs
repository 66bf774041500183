//! A file that the student has given to the page.

use std::path::Path;

use huffman_core::format::{Format, sniff};

const SNIFFED_BYTES: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Text,
    Code,
    Short,
    Zip,
    Hzip,
    BitString,
    /// An ordinary zip or gzip file.
    Archive,
}

pub struct Dropped {
    /// Safe to print.
    pub name: String,
    pub kind: Kind,
    pub bytes: Vec<u8>,
}

impl Dropped {
    /// The name tells its kind where it can, since the damage may be in the first bytes.
    pub fn new(name: &str, bytes: Vec<u8>) -> Dropped {
        let lower = name.to_lowercase();
        let extension = Path::new(&lower).extension().and_then(|extension| extension.to_str());
        let kind = match (extension, sniff(&bytes[..bytes.len().min(SNIFFED_BYTES)])) {
            _ if lower.ends_with(".code") || lower.ends_with(".code.txt") => Kind::Code,
            (Some("txt"), _) => Kind::Text,
            (Some("short"), _) => Kind::Short,
            (Some("bits"), _) => Kind::BitString,
            (_, Format::Pkzip | Format::Gzip) => Kind::Archive,
            (Some("zip"), _) | (_, Format::Zip) => Kind::Zip,
            (Some("hzip"), _) | (Some("huff"), Format::Hzip) => Kind::Hzip,
            (_, Format::CodeFile) => Kind::Code,
            _ => Kind::Text,
        };
        Dropped { name: huffman_words::shown(name.as_ref()), kind, bytes }
    }

    /// Its name up to the first dot.
    pub fn stem(&self) -> &str {
        self.name.split('.').next().unwrap_or_default()
    }
}

/// Whether this is more likely a message in bits than a text.
pub fn is_bit_string(text: &str) -> bool {
    let mut digits = text.chars().filter(|found| !found.is_whitespace()).peekable();
    digits.peek().is_some() && digits.all(|found| matches!(found, '0' | '1'))
}
