//! What kind of file something is: by its content, and by its name where the content cannot tell.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use huffman_core::format::{Format, code_file, hzip, sniff, zip};

/// Enough to tell kinds apart, and to hold any binary header.
pub(crate) const HEAD_BYTES: u64 = 16 << 10;

/// A shorter `.short` file can read as text by chance.
const MIN_SURE_TEXT_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    /// A program's source, which only its name tells from a text.
    Source,
    Code,
    Short,
    /// What `huff` writes, with the extension of its format.
    Compressed(&'static str),
    /// A file of another program, with the words for it.
    Foreign(&'static str),
}

const ARCHIVE: Kind = Kind::Foreign("a zip archive or an office document");
const PICTURE: Kind = Kind::Foreign("a picture");
const PROGRAM: Kind = Kind::Foreign("a compiled program");
const OTHER_COMPRESSOR: Kind = Kind::Foreign("a file of another compressor");

const SIGNATURES: [(&[u8], Kind); 13] = [
    (b"\x1F\x8B\x08", Kind::Compressed("gz")),
    (b"PK\x03\x04", ARCHIVE),
    (b"PK\x05\x06", ARCHIVE),
    (b"%PDF-", Kind::Foreign("a PDF document")),
    (b"\x89PNG", PICTURE),
    (b"\xFF\xD8\xFF", PICTURE),
    (b"GIF89a", PICTURE),
    (b"\xCA\xFE\xBA\xBE", PROGRAM),
    (b"\x7FELF", PROGRAM),
    (b"\xFD7zXZ", OTHER_COMPRESSOR),
    (b"\x28\xB5\x2F\xFD", OTHER_COMPRESSOR),
    (b"7z\xBC\xAF", OTHER_COMPRESSOR),
    (b"Rar!\x1A", OTHER_COMPRESSOR),
];

impl Kind {
    /// The kind of the file at `path`. None if it is empty, or if its kind is unsure.
    pub fn of_file(path: &Path) -> Option<Kind> {
        match File::open(path).and_then(head_of) {
            Ok(head) => Kind::of(&head, path),
            Err(_) => Kind::by_name(path).filter(|_| path.metadata().is_ok_and(|m| m.len() > 0)),
        }
    }

    /// As [`Kind::of_file`], for a file that begins with `head`.
    pub fn of(head: &[u8], path: &Path) -> Option<Kind> {
        if head.is_empty() {
            return None;
        }
        match (Kind::by_content(head), Kind::by_name(path)) {
            (Some(Kind::Text), Some(Kind::Source)) => Some(Kind::Source),
            (Some(kind), _) | (None, Some(kind)) => Some(kind),
            (None, None) => Kind::by_weak_signs(head, path),
        }
    }

    /// The kind that `head` shows beyond doubt. A `.short` file has no mark, so it is never that.
    pub fn by_content(head: &[u8]) -> Option<Kind> {
        if let Some(&(_, kind)) = SIGNATURES.iter().find(|(start, _)| head.starts_with(start)) {
            return Some(kind);
        }
        match sniff(head) {
            Format::CodeFile => Some(Kind::Code),
            Format::Zip if zip::Header::read(head, &mut Vec::new()).is_ok() => {
                Some(Kind::Compressed("zip"))
            }
            Format::Hzip if is_hzip(head) => Some(Kind::Compressed("hzip")),
            format => is_surely_text(head, format).then_some(Kind::Text),
        }
    }

    pub fn by_name(path: &Path) -> Option<Kind> {
        Some(match path.extension()?.to_ascii_lowercase().to_str()? {
            "txt" | "new" | "md" | "csv" | "tsv" | "tex" => Kind::Text,
            "java" | "c" | "h" | "cc" | "cpp" | "hpp" | "cs" | "go" | "js" | "ts" | "kt" | "py"
            | "rs" | "scala" | "swift" | "hs" | "ml" | "rb" | "sh" => Kind::Source,
            "code" => Kind::Code,
            "short" => Kind::Short,
            "zip" => Kind::Compressed("zip"),
            "hzip" => Kind::Compressed("hzip"),
            "gz" | "tgz" => Kind::Compressed("gz"),
            "pdf" | "doc" | "docx" | "xlsx" | "odt" | "rtf" => Kind::Foreign("a document"),
            "png" | "jpg" | "jpeg" | "gif" | "bmp" => PICTURE,
            "class" | "jar" | "exe" => PROGRAM,
            _ => return None,
        })
    }

    /// For a file that is too short or too odd for [`Kind::by_content`], and whose name says nothing.
    fn by_weak_signs(head: &[u8], path: &Path) -> Option<Kind> {
        if !is_readable(head, sniff(head)) {
            None
        } else if code_file::parse(head).is_ok() {
            Some(Kind::Code)
        } else {
            let is_one_long_line = head.len() >= MIN_SURE_TEXT_BYTES && path.extension().is_some();
            let is_text = has_line_end(head) || is_one_long_line;
            (is_text && !is_mostly_digits(head)).then_some(Kind::Text)
        }
    }

    /// Whether the two are one kind. The formats of `huff` count as one.
    pub fn is_like(self, other: Kind) -> bool {
        self == other || matches!((self, other), (Kind::Compressed(_), Kind::Compressed(_)))
    }

    /// The extension that the tools give a file of this kind.
    pub fn extension(self) -> &'static str {
        match self {
            Kind::Code => "code",
            Kind::Short => "short",
            Kind::Compressed(extension) => extension,
            Kind::Text | Kind::Source | Kind::Foreign(_) => "new",
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Kind::Text => "a text",
            Kind::Source => "a program's source",
            Kind::Code => "a code file",
            Kind::Short => "a .short file",
            Kind::Compressed("zip") => "a 0x0BC0 .zip file",
            Kind::Compressed("hzip") => "an .hzip file",
            Kind::Compressed(_) => "a gzip file",
            Kind::Foreign(words) => words,
        }
    }
}

pub(crate) fn head_of(file: impl Read) -> std::io::Result<Vec<u8>> {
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

/// A `.short` file can begin with twelve zeros too, but only the `.hzip` of no text ends there.
fn is_hzip(head: &[u8]) -> bool {
    hzip::Header::read(head, &mut Vec::new())
        .is_ok_and(|header| header.text_length() > 0 || header.size() == head.len() as u64)
}

/// Lines of words. Digits may be a broken code file, or a student's bits written as characters.
fn is_surely_text(head: &[u8], format: Format) -> bool {
    head.len() >= MIN_SURE_TEXT_BYTES
        && is_readable(head, format)
        && has_line_end(head)
        && !is_mostly_digits(head)
}

/// Text in any encoding has next to no control bytes, and compressed data one in ten.
fn is_readable(head: &[u8], format: Format) -> bool {
    let controls = head.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    let is_long_enough_to_tell = head.len() >= 4 * MIN_SURE_TEXT_BYTES;
    format == Format::Text || (is_long_enough_to_tell && controls * 200 <= head.len())
}

fn has_line_end(head: &[u8]) -> bool {
    head.contains(&b'\n') || head.contains(&b'\r')
}

fn is_mostly_digits(head: &[u8]) -> bool {
    let visible = head.iter().filter(|&&byte| byte > b' ').count();
    head.iter().filter(|byte| byte.is_ascii_digit()).count() * 2 > visible
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_decides_and_then_the_name() {
        let prose = "It was a dark night, and the lamp was out.\n".repeat(4);
        let utf16 = Vec::from_iter(prose.encode_utf16().flat_map(u16::to_le_bytes));
        let cyrillic_1251 = b"\xEF\xF0\xE8\xE2\xE5\xF2 \xEC\xE8\xF0\n".repeat(20);
        let broken_code = "a\n0101\nb\n0100\nc\n011\n".repeat(4);
        for (content, name, kind) in [
            (prose.as_bytes(), "notes.code", Some(Kind::Text)),
            (prose.as_bytes(), "Tree.JAVA", Some(Kind::Source)),
            (&utf16, "notes", Some(Kind::Text)),
            (&cyrillic_1251, "notes", Some(Kind::Text)),
            (b"97\n0\n98\n1\n", "story.txt", Some(Kind::Code)),
            (b"256\n\n", "out", Some(Kind::Code)),
            (broken_code.as_bytes(), "mine.code", Some(Kind::Code)),
            (b"42\n", "answer.txt", Some(Kind::Text)),
            (b"hi\n", "note", Some(Kind::Text)),
            (b"hi\n", "tiny.short", Some(Kind::Short)),
            (&[0; 40], "one-symbol.short", Some(Kind::Short)),
            (&[0; 12], "out", Some(Kind::Compressed("hzip"))),
            (b"\x89PNG\r\n", "out", Some(PICTURE)),
            (b"\x93\x01\xF7", "out", None),
            (b"", "story.txt", None),
        ] {
            assert_eq!(Kind::of(content, Path::new(name)), kind, "{name}: {content:?}");
        }
    }
}
