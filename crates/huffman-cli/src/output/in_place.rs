//! Changing a file's content without changing which file it is.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom};
use std::time::{Duration, Instant};

use crate::platform;

/// Long enough for another command's copy. A program that waits for us may hold the lock for good.
const MAX_WAIT: Duration = Duration::from_secs(60);

/// Waits until no other command is writing `file`, and keeps them out until it is closed.
pub(super) fn lock(file: &File) -> io::Result<()> {
    let start = Instant::now();
    // On a file system without locks the copy goes ahead.
    while let Err(TryLockError::WouldBlock) = file.try_lock() {
        if start.elapsed() > MAX_WAIT {
            return Err(io::Error::other("another program keeps it locked; name another output"));
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    Ok(())
}

/// Gets all the room first, so that a full disk leaves the old content whole. Where room cannot
/// be reserved, writing the part beyond the old end does that for any file without holes.
pub(super) fn copy_over(new: &mut File, old: &mut File) -> io::Result<()> {
    let (new_len, old_len) = (new.metadata()?.len(), old.metadata()?.len());
    let reserved = platform::reserve(old, new_len);
    let mut copy = |start: u64, end: u64| {
        new.seek(SeekFrom::Start(start)).and(old.seek(SeekFrom::Start(start)))?;
        io::copy(&mut new.take(end.saturating_sub(start)), old)
    };
    match reserved.and_then(|()| copy(old_len, new_len)) {
        Ok(_) => copy(0, old_len).and_then(|_| old.set_len(new_len)),
        Err(error) => old.set_len(old_len).and(Err(error)),
    }
}
