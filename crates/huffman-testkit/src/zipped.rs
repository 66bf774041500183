//! Archives, as course sites and students make them.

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

/// A zip file in which each of these contents has the same name, as appending to one gives.
pub fn zipped_with_twins(name: &str, contents: &[&[u8]]) -> Vec<u8> {
    let stand_in = |number: usize| format!("{number:~>0$}", name.len());
    let mut zip = zipped(&Vec::from_iter((0..).map(stand_in).zip(contents)));
    for stand_in in (0..contents.len()).map(stand_in) {
        while let Some(at) = zip.windows(name.len()).position(|found| found == stand_in.as_bytes())
        {
            zip[at..][..name.len()].copy_from_slice(name.as_bytes());
        }
    }
    zip
}

/// A tar file of these names and contents.
pub fn tarred<Name: AsRef<str>, Content: AsRef<[u8]>>(files: &[(Name, Content)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, content) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.as_ref().len() as u64);
        tar.append_data(&mut header, name.as_ref(), content.as_ref()).expect("a plain name");
    }
    tar.into_inner().expect("room in memory")
}

/// A gzip file of `content`.
pub fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(content).and_then(|()| gzip.finish()).expect("room in memory")
}
