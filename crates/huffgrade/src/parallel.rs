//! Grading several students at once.

use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use huffman_cli::Progress;
use rayon::prelude::*;

/// The result of `work` for each item, with a progress bar. The first error ends the rest.
pub fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let progress = Mutex::new((Progress::of_items(), 0));
    let work_and_count = |item| {
        let result = work(item);
        let (bar, done) = &mut *progress.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        bar.update("grading", *done, Some(items.len() as u64));
        result
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.min(items.len()).max(1)).build()?;
    // One at a time, so that a slow student holds up nobody else.
    pool.install(|| items.par_iter().with_max_len(1).map(work_and_count).collect())
}
