//! Ctrl-C and its kin: say so, and leave no temporary file behind.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use crate::remove::remove_all;
use crate::{platform, terminal};

static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static PARTIAL_OUTPUT: Mutex<Option<String>> = Mutex::new(None);

/// Names the output that has been given a part which cannot be taken back, or says that none has.
pub(crate) fn set_partial_output(name: Option<&str>) {
    *PARTIAL_OUTPUT.lock().unwrap_or_else(PoisonError::into_inner) = name.map(Into::into);
}

/// Starts watching. That takes a thread, so a job that is over in a moment does without.
pub(crate) fn watch() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        platform::on_interrupt(|| {
            let files = temporary_files();
            files.iter().for_each(|file| remove_all(file));
            match &*PARTIAL_OUTPUT.lock().unwrap_or_else(PoisonError::into_inner) {
                Some(name) => terminal::note(format_args!("interrupted; {name} holds only a part")),
                None => terminal::note("interrupted; no unfinished file was kept"),
            }
            // Holding the lock to the end keeps any new file from appearing.
            std::mem::forget(files);
        });
    });
}

/// The files to remove on an interrupt, which waits while this is held.
pub(crate) fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}
