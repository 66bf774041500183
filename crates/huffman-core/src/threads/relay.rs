//! Threads that take blocks in turn.
//!
//! Each thread reads a block, prepares it, waits until all earlier blocks are committed, and
//! commits its own. So one thread reads while another codes or writes, a block stays in the cache
//! of one core, and results and errors come in input order whatever the number of threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{hint, thread};

use super::blocks::{Block, Blocks};
use crate::Result;

/// A turn usually comes sooner than a sleeping thread wakes, so a thread waits this long awake.
/// Yielding instead would cost it a whole time slice for each block on a busy machine.
const SPIN: Duration = Duration::from_micros(50);
const STOPPED: u64 = u64::MAX;

/// Whether a commit wants further blocks. Those that threads have already read still come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    More,
    Enough,
}

/// Calls `prepare` on each block, on any thread, and then `commit`, in order, until it fails.
/// `Worker` is a thread's own state, which carries what was prepared to the commit.
/// The calling thread uses `worker`.
#[inline]
pub(crate) fn relay<'a, Worker: Default>(
    mut blocks: Blocks<'a>,
    threads: usize,
    worker: &mut Worker,
    prepare: impl Fn(&mut Worker, &Block<'a>) + Sync,
    mut commit: impl FnMut(&mut Worker, &Block<'a>) -> Result<Flow> + Send,
) -> Result<()> {
    let mut block = Block::default();
    while threads == 1 || !blocks.is_long() {
        blocks.read(&mut block, || true)?;
        prepare(worker, &block);
        if commit(worker, &block)? == Flow::Enough || block.is_last {
            return Ok(());
        }
    }
    on_threads(blocks, threads, (worker, block), prepare, commit)
}

#[inline(never)]
fn on_threads<'a, Worker: Default>(
    blocks: Blocks<'a>,
    threads: usize,
    (worker, block): (&mut Worker, Block<'a>),
    prepare: impl Fn(&mut Worker, &Block<'a>) + Sync,
    commit: impl FnMut(&mut Worker, &Block<'a>) -> Result<Flow> + Send,
) -> Result<()> {
    let input = Mutex::new(Some((blocks, 0)));
    let output = Mutex::new((commit, Ok(())));
    let (turns, enough) = (Turns::default(), AtomicBool::new(false));
    let take = |block: &mut Block<'a>| {
        let mut input = lock(&input);
        let (blocks, next) =
            input.as_mut().filter(|_| !turns.stopped() && !enough.load(Ordering::Relaxed))?;
        let (number, read) = (*next, blocks.read(block, || !turns.stopped()));
        *next += 1;
        if read.is_err() || block.is_last {
            *input = None;
        }
        Some((number, read))
    };
    let work = |worker: &mut Worker, mut block: Block<'a>| {
        let _stop_others = StopOnPanic(&turns);
        block.in_parallel = true;
        while let Some((number, read)) = take(&mut block) {
            if read.is_ok() {
                prepare(worker, &block);
            }
            if !turns.wait_for(number) {
                return;
            }
            let (commit, result) = &mut *lock(&output);
            *result = read.and_then(|()| commit(worker, &block)).map(|flow| {
                enough.fetch_or(flow == Flow::Enough, Ordering::Relaxed);
            });
            turns.pass_to(if result.is_ok() { number + 1 } else { STOPPED });
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // Where the system refuses a thread, the others do its share.
            if thread::Builder::new()
                .spawn_scoped(scope, || work(&mut Worker::default(), Block::default()))
                .is_err()
            {
                break;
            }
        }
        work(worker, block);
    });
    output.into_inner().unwrap_or_else(PoisonError::into_inner).1
}

/// The number of the block that may be committed now. It only ever rises.
#[derive(Default)]
struct Turns {
    current: AtomicU64,
    sleepers: Mutex<usize>,
    changed: Condvar,
}

impl Turns {
    fn stopped(&self) -> bool {
        self.current.load(Ordering::Acquire) == STOPPED
    }

    /// Returns false if the relay stopped before that turn.
    fn wait_for(&self, number: u64) -> bool {
        let too_early = || self.current.load(Ordering::Acquire) < number;
        // Only a thread that has company waits, so a system without threads needs no clock.
        let mut start = None;
        while too_early() && start.get_or_insert_with(Instant::now).elapsed() < SPIN {
            hint::spin_loop();
        }
        if too_early() {
            let mut sleepers = lock(&self.sleepers);
            *sleepers += 1;
            *self
                .changed
                .wait_while(sleepers, |_| too_early())
                .unwrap_or_else(PoisonError::into_inner) -= 1;
        }
        !self.stopped()
    }

    fn pass_to(&self, number: u64) {
        self.current.fetch_max(number, Ordering::Release);
        if *lock(&self.sleepers) > 0 {
            self.changed.notify_all();
        }
    }
}

/// A caller's reader or writer may panic, and the other threads must not wait for ever then.
struct StopOnPanic<'a>(&'a Turns);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.pass_to(STOPPED);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
