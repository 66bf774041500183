//! Grading several submissions at a time, with a progress bar.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use huffman_cli::Progress;

const REDRAW: Duration = Duration::from_millis(100);

/// The result of `work` for each item, in the items' order. The first error ends the rest.
pub fn map<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let (next, (sender, finished)) = (AtomicUsize::new(0), mpsc::channel());
    let (mut results, mut progress) = (Vec::new(), Progress::of_items());
    thread::scope(|scope| {
        for sender in vec![sender; jobs.min(items.len())] {
            let (next, work) = (&next, &work);
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(result) = items.get(index).map(work) else { break };
                    if result.is_err() {
                        next.store(items.len(), Ordering::Relaxed);
                    }
                    sender.send((index, result)).expect("the receiver outlives the scope");
                }
            });
        }
        loop {
            match finished.recv_timeout(REDRAW) {
                Err(RecvTimeoutError::Disconnected) => break,
                result => results.extend(result),
            }
            progress.update("grading", results.len() as u64, Some(items.len() as u64));
        }
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
