//! The name of a compressed file, and the way back.

use std::path::{Path, PathBuf};

use crate::args::Container;

/// `f.txt` becomes `f.zip` or `f.hzip`. Any other name, `f.TXT` too, gains `.huff`.
/// For gzip every name gains `.gz`.
pub fn compressed(text: &Path, container: Container) -> PathBuf {
    let is_gzip = container == Container::Gzip;
    if !is_gzip && text.extension().is_some_and(|extension| extension == "txt") {
        return text.with_extension(container.extension());
    }
    let mut name = text.as_os_str().to_owned();
    name.push(if is_gzip { ".gz" } else { ".huff" });
    name.into()
}

pub fn decompressed(file: &Path) -> Option<PathBuf> {
    match file.extension()?.to_ascii_lowercase().to_str()? {
        "zip" | "hzip" => Some(file.with_extension("txt")),
        "huff" | "gz" => Some(file.with_file_name(file.file_stem()?)),
        "tgz" => Some(file.with_extension("tar")),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_survives_a_round_trip() {
        for (text, file) in [
            ("f.txt", "f.zip"),
            ("a.txt/v1.2.txt", "a.txt/v1.2.zip"),
            ("f.TXT", "f.TXT.huff"),
            ("f.zip", "f.zip.huff"),
            ("f.huff", "f.huff.huff"),
            ("README", "README.huff"),
            (".txt", ".txt.huff"),
            ("f.", "f..huff"),
            ("f..txt", "f..zip"),
        ] {
            assert_eq!(compressed(Path::new(text), Container::Zip), Path::new(file));
            assert_eq!(decompressed(Path::new(file)).unwrap(), Path::new(text));
        }
    }
}
