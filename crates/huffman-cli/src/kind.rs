//! What kind of file something is. Its content decides, and its name only where that has two readings.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use huffman_core::format::{Format, code_file, sniff};
use huffman_core::inspect::{HzipHeader, ZipHeader};
use infer::MatcherType;

/// Enough to tell kinds apart, and to hold any binary header.
const HEAD_BYTES: u64 = 16 << 10;

const SOURCE_EXTENSIONS: [&str; 19] = [
    "java", "c", "h", "cc", "cpp", "hpp", "cs", "go", "js", "ts", "kt", "py", "rs", "scala",
    "swift", "hs", "ml", "rb", "sh",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Empty,
    Text,
    /// A text with the name and the look of a program.
    Source,
    Code,
    /// What `huff` writes.
    Compressed(Format),
    /// A file of another program, with its usual extension.
    Foreign(&'static str),
    /// Anything else. A `.short` file has no mark, so it is one of these.
    Unknown,
}

impl Kind {
    /// The kind of the file at `path`.
    pub fn of_file(path: &Path) -> io::Result<Kind> {
        File::open(path).and_then(head_of).map(|head| Kind::of(&head, path))
    }

    /// The kind of a file that begins with `head`.
    pub fn of(head: &[u8], path: &Path) -> Kind {
        let format = sniff(head);
        let is_text = format == Format::Text || is_eight_bit_text(head);
        match format {
            Format::Empty => return Kind::Empty,
            Format::CodeFile => return Kind::Code,
            _ if has_whole_header(head, format) => return Kind::Compressed(format),
            _ => {}
        }
        // A text may begin as a bitmap does, with "BM", and a PDF may have only text.
        let is_known = |known: &infer::Type| {
            !is_text
                || (is_named(path, known.extension()) && known.matcher_type() != MatcherType::Text)
        };
        match infer::get(head).filter(is_known) {
            Some(known) => Kind::Foreign(known.extension()),
            None if !is_text => Kind::Unknown,
            None if is_odd_code(head, path) => Kind::Code,
            None if is_named_as_source(path) && could_be_source(head) => Kind::Source,
            None => Kind::Text,
        }
    }

    /// Such as "a code file".
    pub fn words(self) -> String {
        match self {
            Kind::Empty => "an empty file".into(),
            Kind::Text => "plain text".into(),
            Kind::Source => "a program's source".into(),
            Kind::Code => "a code file".into(),
            Kind::Compressed(Format::Zip) => "a 0x0BC0 .zip file".into(),
            Kind::Compressed(Format::Hzip) => "an .hzip file".into(),
            Kind::Compressed(_) => "a gzip file".into(),
            Kind::Foreign("zip") => "an ordinary PKZIP archive".into(),
            Kind::Foreign(extension) => format!("a .{extension} file"),
            Kind::Unknown => "a binary file".into(),
        }
    }
}

/// Whether `path` has this extension, in any case.
pub fn is_named(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(crate) fn head_of(file: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD_BYTES as usize);
    file.take(HEAD_BYTES).read_to_end(&mut head).map(|_| head)
}

/// Whether a text could be a program: a tenth of its lines or more have signs that prose lacks.
pub(crate) fn could_be_source(head: &[u8]) -> bool {
    let lines = || head.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    let has_sign = |line: &&[u8]| {
        line.iter().any(|byte| b"{}=#".contains(byte)) || line.trim_ascii().ends_with(b")")
    };
    lines().filter(has_sign).count() * 10 >= lines().count()
}

fn is_named_as_source(path: &Path) -> bool {
    SOURCE_EXTENSIONS.iter().any(|extension| is_named(path, extension))
}

fn has_whole_header(head: &[u8], format: Format) -> bool {
    match format {
        Format::Gzip => head.get(2).is_none_or(|&method| method == 8),
        Format::Zip => ZipHeader::read(head).is_ok(),
        // A `.short` file can begin with twelve zeros too, but only the `.hzip` of no text ends there.
        Format::Hzip => HzipHeader::read(head)
            .is_ok_and(|header| header.text_length() > 0 || header.size() == head.len() as u64),
        _ => false,
    }
}

/// Text in a code page has next to no control bytes, and compressed data one in ten. A few
/// compressed bytes may have none by chance, but half of them are above 127.
fn is_eight_bit_text(head: &[u8]) -> bool {
    let count = |is_counted: fn(&&u8) -> bool| head.iter().filter(is_counted).count();
    count(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)) * 200 <= head.len()
        && (head.len() >= 128 || count(|byte| !byte.is_ascii()) * 4 <= head.len())
}

/// The two lines of a code of one symbol, or a student's broken code: mostly digits, and named so.
fn is_odd_code(head: &[u8], path: &Path) -> bool {
    let count = |is_counted: fn(&&u8) -> bool| head.iter().filter(is_counted).count();
    let is_mostly_digits = count(|byte| byte.is_ascii_digit()) * 2 > count(|&&byte| byte > b' ');
    let has_one_entry = || count(|&&byte| byte == b'\n') == 2 && code_file::parse(head).is_ok();
    is_mostly_digits && (is_named(path, "code") || has_one_entry())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_decides_and_a_name_only_between_its_readings() {
        let prose = "It was a dark night, and the lamp was out.\n".repeat(4);
        let marked = format!("\u{FEFF}{prose}");
        let utf16 = Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes));
        let cyrillic_1251 = b"\xEF\xF0\xE8\xE2\xE5\xF2 \xEC\xE8\xF0\n".repeat(20);
        let broken_code = "a\n0101\nb\n0100\nc\n011\n".repeat(4);
        for (content, name, kind) in [
            (prose.as_bytes(), "notes.code", Kind::Text),
            (b"class Tree {}\n", "Tree.JAVA", Kind::Source),
            (&utf16, "notes", Kind::Text),
            (&cyrillic_1251, "notes", Kind::Text),
            (b"caf\xE9 au lait", "notes", Kind::Text),
            (b"97\n0\n98\n1\n", "story.txt", Kind::Code),
            (b"256\n\n", "out", Kind::Code),
            (broken_code.as_bytes(), "mine.code", Kind::Code),
            (b"42\n", "answer", Kind::Text),
            (b"BMW sold more cars\n", "note", Kind::Text),
            (b"{\\rtf1 Hello}", "note.rtf", Kind::Foreign("rtf")),
            (&[0; 40], "one-symbol.short", Kind::Unknown),
            (&[0; 12], "out", Kind::Compressed(Format::Hzip)),
            (b"\x89PNG\r\n\x1A\n\0\0", "out", Kind::Foreign("png")),
            (b"\x93\x01\xF7", "out.txt", Kind::Unknown),
            (b"", "story.txt", Kind::Empty),
        ] {
            assert_eq!(Kind::of(content, Path::new(name)), kind, "{name}: {content:?}");
        }
    }
}
