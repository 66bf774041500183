//! Files and descriptors.

use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{AtFlags, CWD};

/// Whether [`is_readable_soon`] can tell.
pub(crate) const CAN_POLL: bool = true;

/// The same for every name and link of a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u64, u64);

pub(crate) fn id_of(file: &File) -> Option<FileId> {
    file.metadata().ok().map(|metadata| FileId(metadata.dev(), metadata.ino()))
}

pub(crate) fn id_at(path: &Path) -> Option<FileId> {
    path.metadata().ok().map(|metadata| FileId(metadata.dev(), metadata.ino()))
}

pub(crate) fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

/// Standard input as a file, which can be measured and perhaps rewound.
pub(crate) fn stdin_file() -> Option<File> {
    io::stdin().as_fd().try_clone_to_owned().ok().map(File::from)
}

/// Standard output as a file, without the search for line ends that `Stdout` makes.
pub(crate) fn stdout_file() -> Option<File> {
    io::stdout().as_fd().try_clone_to_owned().ok().map(File::from)
}

/// A copy of an open descriptor, which shares its offset and its way of appending.
pub(crate) fn descriptor_file(number: i32) -> Option<File> {
    filedescriptor::FileDescriptor::dup(&number).ok()?.as_file().ok()
}

/// Waits a moment for something to read.
pub(crate) fn is_readable_soon(file: &File) -> bool {
    let moment = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
    poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&moment)) != Ok(0)
}

/// Options for a new file that has `mode` under the umask.
pub(crate) fn new_file_options(mode: u32) -> OpenOptions {
    let mut options = File::options();
    options.read(true).write(true).mode(mode);
    options
}

/// A file in `folder` with no name yet, of which even SIGKILL leaves nothing.
#[cfg(target_os = "linux")]
pub(crate) fn create_unnamed(folder: &Path, mut options: OpenOptions) -> Option<File> {
    let file = options.custom_flags(rustix::fs::OFlags::TMPFILE.bits() as i32).open(folder).ok()?;
    descriptor_path(&file).exists().then_some(file)
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn create_unnamed(_folder: &Path, _options: OpenOptions) -> Option<File> {
    None
}

/// Gives a file from [`create_unnamed`] a name that is still free.
pub(crate) fn give_name(file: &File, path: &Path) -> io::Result<()> {
    Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

/// Takes room on the disk for the first `len` bytes of `file`, holes included, and changes none.
#[cfg(target_os = "linux")]
pub(crate) fn reserve(file: &File, len: u64) -> io::Result<()> {
    use rustix::io::Errno;
    match rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, 0, len) {
        Err(error @ (Errno::NOSPC | Errno::DQUOT)) => Err(error.into()),
        // Not every file system can do it, and none does for a length of 0.
        _ => Ok(()),
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn reserve(_file: &File, _len: u64) -> io::Result<()> {
    Ok(())
}

/// Waits until the names in a folder are on the disk.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(folder)?.sync_all()
}
