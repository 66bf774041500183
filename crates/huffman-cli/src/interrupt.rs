//! Ctrl-C: say so, and leave no temporary file behind.

use std::fs;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use crate::{platform, terminal};

static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Starts watching. That takes a thread, so a job that is over in a moment does without.
pub(crate) fn watch() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        platform::on_interrupt(|| {
            let files = temporary_files();
            for file in files.iter() {
                let _ = fs::remove_file(file);
            }
            terminal::note("interrupted; no unfinished file was kept");
            // Holding the lock to the end keeps any new file from appearing.
            std::mem::forget(files);
        });
    });
}

/// The files to remove on an interrupt, which waits while this is held.
pub(crate) fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}
