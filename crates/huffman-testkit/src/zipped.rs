//! Zip files, as course sites and students make them.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// A zip file of these names and contents.
pub fn zipped<Name: AsRef<str>, Content: AsRef<[u8]>>(files: &[(Name, Content)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_level(Some(1));
    for (name, content) in files {
        zip.start_file(name.as_ref(), options).expect("a new name");
        zip.write_all(content.as_ref()).expect("room in memory");
    }
    zip.finish().expect("room in memory").into_inner()
}
