//! A zip or tar file, read in place. No name in it ever reaches the file system from here.

mod budget;
mod member;
mod tar_file;
mod zip_file;

use std::io::{Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use zip::ZipReadOptions;

pub use self::budget::{Budget, MAX_UNPACKED_BYTES};
use self::member::{Member, Storage};
pub use self::member::{NodeKind, Seekable};

/// How the archives that cannot be opened begin.
const UNSUPPORTED: [(&[u8], &str); 5] = [
    (b"Rar!", "rar"),
    (b"7z\xBC\xAF", "7z"),
    (b"BZh", "bzip2"),
    (b"\xFD7zXZ", "xz"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
];
const TAR_MARK_OFFSET: usize = 257;
pub const HEAD_BYTES: u64 = 512;

pub struct Archive {
    file: Mutex<Box<dyn Seekable>>,
    /// In order of their paths, so that a folder is a range of them.
    pub members: Vec<Member>,
}

/// Whether a file that begins so is an archive, of a kind that can be opened or of another.
pub fn has_signature(head: &[u8]) -> bool {
    let marks = UNSUPPORTED.iter().map(|&(mark, _)| mark).chain([&b"PK\x03\x04"[..], b"\x1F\x8B"]);
    is_tar(head) || marks.into_iter().any(|mark| head.starts_with(mark))
}

fn is_tar(head: &[u8]) -> bool {
    head.get(TAR_MARK_OFFSET..).is_some_and(|mark| mark.starts_with(b"ustar"))
}

impl Archive {
    /// The content tells the kind of archive, since students rename them.
    pub fn open(mut file: Box<dyn Seekable>, budget: &mut Budget) -> Result<Archive> {
        let mut head = Vec::new();
        file.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        file.rewind()?;
        let unsupported = UNSUPPORTED.iter().find(|(mark, _)| head.starts_with(mark));
        let mut unpacked_bytes = 0;
        let mut members = if is_tar(&head) {
            tar_file::members(&mut file, budget)?
        } else if head.starts_with(b"\x1F\x8B") {
            (file, unpacked_bytes) = tar_file::gunzipped(file, budget)?;
            tar_file::members(&mut file, budget)
                .context("it is a gzip file with no usable tar file in it")?
        } else if let Some((_, kind)) = unsupported {
            bail!(
                "it is a {kind} archive, and only zip, tar and tar.gz can be opened; unpack it first"
            )
        } else {
            zip_file::members(&mut file, budget)?
        };
        // Links can make a tar file's members more than the file itself.
        let declared = members.iter().fold(0, |sum: u64, member| sum.saturating_add(member.size));
        budget.reserve(declared.saturating_sub(unpacked_bytes))?;
        members.retain(|member| !member.path.is_empty());
        members.sort_by(|one, other| one.path.cmp(&other.path));
        Ok(Archive { file: Mutex::new(file), members })
    }

    /// The first `most` bytes of a member. Its checksum is verified if that is all of it.
    pub fn read(&self, member: &Member, most: u64) -> Result<Vec<u8>> {
        let file = &mut *self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = Vec::new();
        match &member.storage {
            Storage::Zipped(entry) => {
                let content = (**entry).as_ref().with_reader(file, ZipReadOptions::new())?;
                content.take(most.min(member.size.saturating_add(1))).read_to_end(&mut bytes)?;
                ensure!(bytes.len() as u64 <= member.size, "it is longer than its archive says");
            }
            &Storage::Plain(offset) => {
                let wanted = most.min(member.size);
                file.seek(SeekFrom::Start(offset))?;
                file.take(wanted).read_to_end(&mut bytes)?;
                ensure!(bytes.len() as u64 == wanted, "its archive is cut short");
            }
        }
        Ok(bytes)
    }
}
