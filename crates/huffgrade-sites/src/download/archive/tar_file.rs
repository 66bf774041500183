//! The members of a tar file, which may be inside a gzip file.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Seek};

use anyhow::{Result, ensure};
use flate2::bufread::GzDecoder;
use tar::EntryType;

use super::member::{Member, NodeKind, Seekable, Storage, parts_of};
use crate::saved;

/// A longer tar file is unpacked into a temporary file that has no name.
const MAX_BYTES_IN_MEMORY: usize = 32 << 20;

pub fn members(file: &mut Box<dyn Seekable>) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    // A hard link names an earlier file, and has its offset and size.
    let mut files = HashMap::new();
    for entry in tar::Archive::new(file).entries_with_seek()? {
        let entry = entry?;
        let path = parts_of(&saved::text(&entry.path_bytes()));
        let own_content = (entry.raw_file_position(), entry.size());
        let linked = || files.get(&parts_of(&saved::text(&entry.link_name_bytes()?))).copied();
        let (kind, (offset, size)) = match entry.header().entry_type() {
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
        members.push(Member { path, kind, size, storage: Storage::Plain(offset) });
    }
    Ok(members)
}

/// What a gzip file holds, if that is at most `max_bytes`.
pub fn gunzipped(file: impl Read, max_bytes: u64) -> Result<Box<dyn Seekable>> {
    let (mut file, mut room) = (BufReader::new(file), max_bytes + 1);
    let mut unpacked = tempfile::spooled_tempfile(MAX_BYTES_IN_MEMORY);
    // There may be several members, and macOS pads the last with zeros.
    while file.fill_buf()?.first() == Some(&0x1F) {
        room -= io::copy(&mut GzDecoder::new(&mut file).take(room), &mut unpacked)?;
        ensure!(room > 0, "it unpacks to more than the limit of {} MiB", max_bytes >> 20);
    }
    unpacked.rewind()?;
    Ok(Box::new(unpacked))
}
