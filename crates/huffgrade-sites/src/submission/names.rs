//! File names as browsers, file managers and course sites change them.

use std::ffi::OsStr;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

/// Canvas numbers copies up to `-7`, and gives later ones a UUID.
const FIRST_COPY_WITH_UUID: u64 = 8;

/// What archivers, file managers and version control leave in a folder.
pub fn is_clutter(name: &OsStr) -> bool {
    ["__MACOSX", ".git", ".DS_Store", "Thumbs.db", "desktop.ini"].iter().any(|known| name == *known)
        || name.as_encoded_bytes().starts_with(b"._")
}

/// The name without its extension, if that is an archive's. Not all of these can be opened.
pub fn archive_stem(name: &str) -> Option<&str> {
    const EXTENSIONS: [&str; 13] = [
        ".zip", ".tar", ".tar.gz", ".tgz", ".gz", ".rar", ".7z", ".tar.bz2", ".tbz2", ".bz2",
        ".tar.xz", ".txz", ".tar.zst",
    ];
    EXTENSIONS.iter().find_map(|extension| {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(extension.len())?)?;
        end.eq_ignore_ascii_case(extension).then_some(stem)
    })
}

/// In small or capital letters.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The last part of a path, in lower case and [`composed`].
pub fn folded(path: &Path) -> String {
    composed(&path.file_name().unwrap_or_default().to_string_lossy()).to_lowercase()
}

/// A Mac stores `é` as two characters, and other systems as one.
pub fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// Whether a file is of a kind that is never work, such as a sheet of grades or a picture.
pub fn is_document(path: &Path) -> bool {
    const EXTENSIONS: [&str; 17] = [
        "csv", "tsv", "xls", "xlsx", "ods", "doc", "docx", "pdf", "md", "html", "json", "yml",
        "log", "png", "jpg", "jpeg", "txt",
    ];
    // An editor may have added .txt to the name of real work.
    let name = folded(path);
    let has_second_extension = name.strip_suffix(".txt").is_some_and(|stem| stem.contains('.'));
    !has_second_extension && EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

/// Which copy of `wanted` a file is, if it is one: 0 for `x.code` and `x.code.txt`, 1 for
/// `x-1.code`, `x (1).code` and `x copy.code`, and so on. Both names are [`folded`].
pub fn copy_number(name: &str, wanted: &str) -> Option<u64> {
    let (stem, extension) = wanted.rfind('.').map_or((wanted, ""), |dot| wanted.split_at(dot));
    let rest = name.strip_prefix(stem)?;
    // A site numbers `x.code.txt` before its last extension.
    let as_text = rest.strip_suffix(".txt").and_then(|rest| rest.split_once(extension));
    match (rest.strip_suffix(extension), as_text) {
        (Some(marks), _) => count_marks(marks),
        (None, Some((marks, more))) => count_marks(marks)?.checked_add(count_marks(more)?),
        (None, None) => None,
    }
}

/// `X.java` for `X-1.java` and `X (1).java`.
pub fn without_copy_marks(name: &str) -> String {
    let (stem, extension) = name.find('.').map_or((name, ""), |dot| name.split_at(dot));
    let mut starts = stem.char_indices().skip(1).map(|(at, _)| at);
    let start = starts.find(|&at| count_marks(&stem[at..].to_lowercase()).is_some());
    [&stem[..start.unwrap_or(stem.len())], extension].concat()
}

/// Adds up marks such as `-2`, ` (1)`, ` copy 3` and ` - Copy`, if there is nothing else.
fn count_marks(mut marks: &str) -> Option<u64> {
    fn number(text: &str) -> Option<(u64, &str)> {
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        Some((text[..digits].parse().ok()?, &text[digits..]))
    }
    let mut copies: u64 = 0;
    while !marks.is_empty() {
        let after = |prefixes: &[&str]| prefixes.iter().find_map(|mark| marks.strip_prefix(mark));
        let (more, rest) = if let Some(rest) = after(&[" copy", " - copy", " (copy)"]) {
            rest.strip_prefix(' ').and_then(number).unwrap_or((1, rest))
        } else if let Some(rest) = after(&[" (", "("]) {
            number(rest).and_then(|(more, rest)| Some((more, rest.strip_prefix(')')?)))?
        } else if let Some(rest) = after(&["-"]).and_then(after_uuid) {
            (FIRST_COPY_WITH_UUID, rest)
        } else {
            number(after(&["-"])?)?
        };
        (copies, marks) = (copies.checked_add(more)?, rest);
    }
    Some(copies)
}

/// What follows the UUID that `text` begins with.
fn after_uuid(text: &str) -> Option<&str> {
    let (uuid, rest) = text.split_at_checked(36)?;
    let is_hex = uuid.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit());
    (is_hex && uuid.split('-').map(str::len).eq([8, 4, 4, 4, 12])).then_some(rest)
}

/// The index of the name in `wanted` that `name` is a copy of. Where both `x.code` and `x-1.code`
/// are wanted, a file belongs to the longer.
pub fn best_match(name: &str, wanted: &[String]) -> Option<usize> {
    let matching = (0..wanted.len()).rev().filter(|&at| copy_number(name, &wanted[at]).is_some());
    matching.max_by_key(|&at| wanted[at].len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_are_numbered_and_other_files_are_not() {
        for (name, number) in [
            ("x.code", Some(0)),
            ("x.code.txt", Some(0)),
            ("x.code-2.txt", Some(2)),
            ("x-10.code", Some(10)),
            ("x (1).code", Some(1)),
            ("x (1)-1.code", Some(2)),
            ("x copy.code", Some(1)),
            ("x copy 3.code", Some(3)),
            ("x - copy (2).code", Some(3)),
            ("x-1b4e28ba-2fa1-11d2-883f-0016d3cca427.code", Some(8)),
            ("x-1b4e28ba-2fa1.code", None),
            ("x2.code", None),
            ("x-old.code", None),
            ("x (1.code", None),
            ("x.txt", None),
            ("x.code.bak", None),
        ] {
            assert_eq!(copy_number(name, "x.code"), number, "{name}");
        }
        let wanted = ["x.code".into(), "x-1.code".into()];
        let found = ["x-1.code", "x-1-1.code", "x-2.code"].map(|name| best_match(name, &wanted));
        assert_eq!(found, [Some(1), Some(1), Some(0)]);
    }
}
