//! The members of a tar file, which may be inside a gzip file.

use std::cell::Cell;
use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use anyhow::{Result, anyhow};
use flate2::bufread::GzDecoder;
use tar::EntryType;

use super::budget::Budget;
use super::member::{Member, NodeKind, Seekable, Storage, parts_of};
use huffman_words::saved;

/// A longer tar file is unpacked into a temporary file that has no name.
const MAX_BYTES_IN_MEMORY: usize = 32 << 20;

/// Even an empty one takes the time to set up a decoder.
const COST_OF_A_GZIP_MEMBER: u64 = 4 << 10;
/// For one entry, with its long names and extended attributes.
const MAX_HEADER_BYTES: u64 = 1 << 20;

pub fn members(file: &mut Box<dyn Seekable>, budget: &mut Budget) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    // A hard link names an earlier file, and has its offset and size.
    let mut files = HashMap::new();
    let left = &Cell::new(MAX_HEADER_BYTES);
    for entry in tar::Archive::new(LimitedReader { file, left }).entries_with_seek()? {
        // The library's words may quote the file.
        let entry = entry.map_err(|_| anyhow!("a header is damaged, or far too long"))?;
        let header_bytes = MAX_HEADER_BYTES - left.replace(MAX_HEADER_BYTES);
        budget.spend(header_bytes)?;
        budget.list(&entry.path_bytes())?;
        let path = parts_of(&saved::decoded(&entry.path_bytes()));
        let own_content = (entry.raw_file_position(), entry.size());
        let linked = || files.get(&parts_of(&saved::decoded(&entry.link_name_bytes()?))).copied();
        let entry_type = entry.header().entry_type();
        let (kind, (offset, size)) = match entry_type {
            EntryType::XGlobalHeader => continue,
            EntryType::Regular | EntryType::Continuous => (NodeKind::File, own_content),
            EntryType::Link => match linked() {
                Some(content) => (NodeKind::File, content),
                None => (NodeKind::Link, own_content),
            },
            EntryType::Symlink => (NodeKind::Link, own_content),
            EntryType::Directory => (NodeKind::Folder, own_content),
            _ => (NodeKind::Other, own_content),
        };
        files.insert(path.clone(), (offset, size));
        let link = if entry_type.is_symlink() { entry.link_name_bytes() } else { None };
        let link = link.map(|link| saved::decoded(&link));
        members.push(Member { path, kind, size, link, storage: Storage::Plain(offset) });
    }
    Ok(members)
}

/// Keeps the library from reading a header of any length into memory. It seeks past all content.
struct LimitedReader<'a> {
    file: &'a mut Box<dyn Seekable>,
    left: &'a Cell<u64>,
}

impl Read for LimitedReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.left
            .set(self.left.get().checked_sub(count as u64).ok_or(io::ErrorKind::FileTooLarge)?);
        Ok(count)
    }
}

impl Seek for LimitedReader<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

/// What a gzip file holds, and its length. It has to be unpacked whole.
pub fn gunzipped(file: impl Read, budget: &mut Budget) -> Result<(Box<dyn Seekable>, u64)> {
    let mut file = BufReader::new(file);
    let mut unpacked = tempfile::spooled_tempfile(MAX_BYTES_IN_MEMORY);
    // There may be several members, and macOS pads the last with zeros.
    while file.fill_buf()?.first() == Some(&0x1F) {
        let before = unpacked.stream_position()?;
        let copied =
            io::copy(&mut GzDecoder::new(&mut file).take(budget.bytes_left() + 1), &mut unpacked);
        budget.spend(unpacked.stream_position()? - before + COST_OF_A_GZIP_MEMBER)?;
        copied?;
    }
    let length = unpacked.stream_position()?;
    unpacked.rewind()?;
    Ok((Box::new(unpacked), length))
}
